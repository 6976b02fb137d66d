"""Market watch: three years of registrations, two deployments and the study day's exposure. All synthetic."""

import random
from datetime import timedelta
from decimal import Decimal

from ercotas.core import clock
from ercotas.core.market_time import day_start
from ercotas.core.tabular import Source, write_csv
from ercotas.demo.people import Bidder, Cast
from ercotas.demo.running import finish
from procurement.rrs.models import Day
from procurement.rrs.services import deployments, exposures, registrations

MONTHS = 36


def load(cast: Cast) -> None:
    upload = registrations.check(user=cast.staff, source=_registrations(cast))
    registrations.save(user=cast.staff, upload=upload)
    _deploy(cast, cast.bidders[0], days_ago=9, requested_mw=120, armed_mw=1480)
    _deploy(cast, cast.bidders[1], days_ago=2, requested_mw=260, armed_mw=1810, sags_at_minute=24)
    finish(exposures.start(user=cast.staff, day=Day.objects.filter(is_study=True).earliest("date")))


def _registrations(cast: Cast) -> Source:
    rng, today = random.Random("registrations"), clock.today()
    months = [
        (today.replace(day=15) - timedelta(days=round(30.44 * n))).replace(day=1) for n in range(MONTHS)
    ]
    rows = []
    for site in (site for bidder in cast.bidders for site in bidder.sites):
        if site.mw >= 2 and not any(word in site.name for word in ("generator", "diesel", "thermostat")):
            age = rng.randrange(MONTHS)
            rows.append((site.code, months[age], round(site.mw, 1)))
            if age and rng.random() < 0.08:
                rows.append((site.code, months[rng.randrange(age)], Decimal(0)))
    return Source.from_text(
        write_csv(("resource", "effective_date", "mw"), rows), "synthetic-registrations.csv"
    )


def _deploy(
    cast: Cast, bidder: Bidder, *, days_ago: int, requested_mw: int, armed_mw: int, sags_at_minute: int = 99
) -> None:
    start = day_start(clock.today() - timedelta(days=days_ago)) + timedelta(hours=16, minutes=20)
    deployment = deployments.record(
        user=cast.staff,
        provider=bidder.provider,
        instructed_at=start,
        ended_at=start + timedelta(minutes=40),
        requested_mw=Decimal(requested_mw),
        declared_mw=Decimal(requested_mw + 30),
        load_limit_mw=Decimal(1150),
    )
    rng, rows = random.Random(days_ago), []
    for minute in (step / 2 for step in range(-10, 91)):
        share = max(0, min(minute / 6, 1, (44 - minute) / 4)) * (0.8 if minute >= sags_at_minute else 1.1)
        mw = requested_mw * share * rng.uniform(0.98, 1.02)
        rows.append(((start + timedelta(minutes=minute)).isoformat(), f"{mw:.1f}", f"{armed_mw - mw:.1f}"))
    source = Source.from_text(
        write_csv(("time", "delivered_mw", "armed_mw"), rows), "synthetic-telemetry.csv"
    )
    upload = deployments.check_telemetry(user=cast.staff, deployment=deployment, source=source)
    deployments.save_telemetry(user=cast.staff, deployment=deployment, upload=upload)
