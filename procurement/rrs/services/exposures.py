"""Working out and keeping a cleared day's exposure to negative bids."""

from decimal import Decimal
from typing import Any

from ercotas.core import audit, runs, wording
from ercotas.core.errors import Refusal
from ercotas.core.models import Run, User
from ercotas.core.money import ZERO, dollars
from procurement.rrs.models import BidFloor, Clearing, Day, Exposure
from procurement.rrs.rules.exposure import Case, expose
from procurement.rrs.services import days


def start(*, user: User, day: Day, floor: Decimal | None = None, back_url: str = "") -> Run:
    """Only a closed book has a clearing, so nothing sealed is read. `floor` defaults to the day's."""
    clearing = Clearing.objects.filter(day=day).exclude(state="discarded").first()
    if clearing is None:
        raise Refusal(f"{day} has not been cleared.")
    if floor is None:
        floor = BidFloor.on(day.date) if clearing.floor is None else clearing.floor
    with audit.acting(user, "Start an exposure"):
        return runs.start_run(
            title=f"Work out the exposure of RRS {day}",
            handler=run_exposure,
            inputs={"clearing": clearing.pk, "floor": floor},
            user=user,
            back_url=back_url,
        )


def run_exposure(run: Run, progress: runs.Progress) -> runs.Outcome:
    clearing, floor = Clearing.objects.get(pk=run.inputs["clearing"]), Decimal(run.inputs["floor"])
    bids = list(days.book(clearing.day).values())
    progress(20, f"Read {wording.count(len(bids), 'bid')}.")
    hours = [result.terms() for result in clearing.results.select_related("hour")]
    lot = clearing.lot_mw.normalize()
    cases = expose(bids, hours, seed=clearing.seed, lot=lot, cleared_floor=clearing.floor, floor=floor)
    exposure = Exposure.objects.create(
        clearing=clearing,
        run=run,
        floor=floor,
        bids_under_floor=sum(bid.price < floor for bid in bids),
        lowest_bid=min((bid.price for bid in bids), default=None),
        loads_pay=cases["no_floor"].loads_pay,
        loads_pay_with_floor=cases["floor"].loads_pay,
        hours=_hours(cases),
        qses=[
            {"qse": qse} | {name: case.amounts.get(qse, ZERO) for name, case in cases.items()}
            for qse in sorted({bid.provider for bid in bids})
        ],
    )
    return runs.Outcome(headline(exposure), exposure.get_absolute_url(), {"exposure": exposure.pk})


def _hours(cases: dict[str, Case]) -> list[dict[str, Any]]:
    return [
        {
            "hour": hour.terms.hour,
            "added_mw": hour.terms.self_gen_mw - cases["cleared"].hours[index].terms.self_gen_mw,
            "load_mw": hour.load_mw,
            "gen_mw": hour.gen_mw,
            "set_by": hour.set_by,
        }
        | {name: case.hours[index].price for name, case in cases.items()}
        for index, hour in enumerate(cases["no_floor"].hours)
    ]


def headline(exposure: Exposure) -> str:
    if exposure.loads_pay:
        return f"Loads would pay {dollars(exposure.loads_pay)} on this day if they set the price."
    return "Loads would pay nothing on this day: no load would be bought at a negative price."
