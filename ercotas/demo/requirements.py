"""Synthetic inputs, published plans around today, a draft to review, and a backtest."""

import math
from collections.abc import Iterable
from datetime import date, timedelta

from ercotas.core import audit, clock
from ercotas.core.market_time import day_start
from ercotas.core.models import User
from ercotas.core.tabular import Source, write_csv
from ercotas.demo.people import Cast
from ercotas.demo.running import finish
from requirements.models import LargestUnit, Method, Plan
from requirements.rules.method import HOURS
from requirements.rules.periods import year_before
from requirements.services import backtests, plans, studies, uploads
from requirements.services.studies import MONTH

AHEAD = timedelta(days=10)


def published_months(today: date) -> list[date]:
    """Last month, this one, and the next if it begins within ten days."""
    this = today.replace(day=1)
    return sorted({this - MONTH, this, (today + AHEAD).replace(day=1)})


def load(cast: Cast) -> None:
    staff, today = cast.staff, clock.today()
    months = published_months(today)
    drafted, method = months[-1] + MONTH, Method.objects.get(is_default=True)
    _inputs(staff, [*months, drafted])
    for month in months:
        with clock.pretend(day_start(as_of := studies.usual_as_of(month, method)) + timedelta(hours=10)):
            plan = _study(staff, month, as_of, method)
            if month == months[1]:
                reason = "Synthetic example: a large unit is on test during the evening ramp."
                mw = plan.mw("reg_up")[18] + 100
                plans.override(user=staff, plan=plan, service="reg_up", hours=[18], mw=mw, reason=reason)
            plans.publish(user=staff, plan=plan)
    _study(staff, drafted, today, method)
    with audit.acting(staff, "Load the demo"):
        leaner = Method.objects.create(
            name="Leaner percentiles (demo)",
            regulation_percentile=95,
            deployment_percentile=95,
            prior_factor=0,
            non_spin_percentile=90,
        )
    finish(backtests.start_backtest(user=staff, first_month=months[0], methods=[leaner], published=True))


def _study(staff: User, month: date, as_of: date, method: Method) -> Plan:
    return Plan.objects.get(
        run=finish(studies.start_study(user=staff, month=month, as_of=as_of, method=method))
    )


def _inputs(staff: User, months: list[date]) -> None:
    def upload(kind: uploads.Kind, rows: Iterable[tuple[object, ...]]) -> None:
        header = ["month", "hour_ending", *(field.name for field in kind.fields)]
        source = Source.from_text(write_csv(header, list(rows)), f"synthetic-{kind.slug}.csv")
        uploads.save(user=staff, kind=kind, upload=uploads.check(user=staff, kind=kind, source=source))

    def wave(hour: int, peak: int, mean: int, size: int) -> int:
        return round(mean + size * math.cos(2 * math.pi * (hour - peak) / 24))

    hours = [(month, hour) for month in months for hour in HOURS]
    upload(
        uploads.EARLIER,
        [
            (year_before(m), h, wave(h, 12, 480 + 8 * m.month, 90), wave(h, 2, 500 + 8 * m.month, 90))
            for m, h in hours
        ],
    )
    upload(uploads.CPS1, [(m, h, {6: 96, 23: 88}.get(h, wave(h, 14, 140, 15))) for m, h in hours])
    upload(uploads.EXHAUSTION, [(m, h, "1.6" if h in (6, 7) else "0.4") for m, h in hours])
    upload(
        uploads.WIND_TABLE, [(n, h, wave(h, 9, 6, 3), wave(h, 21, 5, 3)) for n in range(1, 13) for h in HOURS]
    )
    with audit.acting(staff, "Load the demo"):
        LargestUnit.objects.create(from_date=year_before(months[0]), mw=1375)
