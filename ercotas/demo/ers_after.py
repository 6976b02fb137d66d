"""What follows an award in the demo: a correction, deployments, a renewal and settlement."""

import random
from datetime import date, timedelta

from ercotas.core import clock
from ercotas.core.tabular import Source, write_csv
from ercotas.demo.ers_auction import DAY, at
from ercotas.demo.people import Cast
from ercotas.demo.running import finish
from procurement.ers.models import Clearing, Settlement, Term
from procurement.ers.services import contracts, corrections, factors, renewals, settlements


def correct(cast: Cast, term: Term, day: date) -> None:
    with clock.pretend(at(day, 11)):
        reason = "A resource failed its qualification test, and should not have been cleared (synthetic)."
        run = finish(
            corrections.start_correction(user=cast.staff, term=term, reason=reason, excluded=["ALDER_MILL"])
        )
        corrections.publish(user=cast.staff, clearing=Clearing.objects.get(run=run))


def deploy(cast: Cast, term: Term, day: date, hours: int) -> None:
    with clock.pretend(at(day + DAY, 9)):
        contracts.log_deployment(
            user=cast.staff,
            term=term,
            services=["NWS-10", "NWS-30"],
            started_at=at(day, 14),
            ended_at=at(day, 14) + timedelta(hours=hours),
            note="Synthetic emergency",
        )


def exhaust_and_renew(cast: Cast, term: Term, day: date) -> None:
    """There is too little money to renew everyone, so the renewal goes only part of the way."""
    with clock.pretend(at(day - DAY, 10)):
        for bidder in cast.bidders[:4]:
            contracts.opt_in(
                user=bidder.user, term=term, resources=contracts.renewable_resources(term, bidder.provider)
            )
    deploy(cast, term, day, 7)
    deploy(cast, term, day + DAY, 5)
    with clock.pretend(at(day + 2 * DAY, 11)):
        renewals.renew(user=cast.staff, term=term, service="NWS-30", start_date=day + 3 * DAY)


def settle(cast: Cast, term: Term) -> None:
    rng = random.Random(term.name)
    rows = [
        (
            code,
            f"{rng.uniform(0.9, 1.04):.3f}",
            f"{rng.uniform(0.85, 1.1):.3f}",
            rng.choices(["1", "0.75"], [19, 1])[0],
        )
        for code in dict.fromkeys(due.resource for due in factors.dues(term))
    ]
    text = write_csv(["resource", "availability", "performance", "test_factor"], rows)
    with clock.pretend(at(term.last_date + 45 * DAY, 10)):
        run = finish(
            settlements.start_settlement(
                user=cast.staff, term=term, source=Source.from_text(text, "synthetic factors.csv")
            )
        )
        settlements.publish(user=cast.staff, settlement=Settlement.objects.get(run=run))
