"""Everything besides the series that a study of one month uses, as plain JSON that it can keep."""

from datetime import date, timedelta
from typing import Any, TypedDict
from zoneinfo import ZoneInfo

from ercotas.core.market_time import day_start
from ercotas.marketdata import store
from requirements.models import InstalledWind, LargestUnit, Method, Plan
from requirements.rules.periods import month_period, study_periods, year_before
from requirements.rules.regulation import installed_wind_from
from requirements.services import series, uploads

Hours = dict[str, dict[str, Any]]  # Named values by hour ending, which JSON keeps as text.


class Inputs(TypedDict):
    method: dict[str, Any]
    prior: Hours
    prior_source: str
    own_regulation: Hours  # For Non-Spin to subtract, if Regulation cannot be worked out.
    cps1: Hours
    exhaustion: Hours
    wind_table: Hours
    reserve: Hours
    installed_wind: list[float] | None  # At the as-of date, and a year before.
    largest_unit_mw: int | None
    exclusions: list[dict[str, str]]


TITLES = {
    "method": "the method",
    "prior": "last year's requirement",
    "own_regulation": "this month's Regulation on record",
    "cps1": "the CPS1 scores",
    "exhaustion": "the exhaustion rates",
    "wind_table": "the wind table",
    "reserve": "the Responsive Reserve amounts",
    "installed_wind": "installed wind",
    "largest_unit_mw": "the largest unit",
    "exclusions": "the excluded stretches",
}


def gather(*, month: date, as_of: date, zone: ZoneInfo, method: Method, version: int) -> Inputs:
    prior, prior_source = regulation_on_record(year_before(month))
    rules = method.rules()
    return {
        "method": rules.to_json(),
        "prior": prior,
        "prior_source": prior_source,
        "own_regulation": _hours(uploads.EARLIER, month),
        "cps1": _hours(uploads.CPS1, month),
        "exhaustion": _hours(uploads.EXHAUSTION, month),
        "wind_table": _hours(uploads.WIND_TABLE, month.month),
        "reserve": _hours(uploads.RESERVE, month),
        "installed_wind": _installed_wind(month, as_of, zone, version),
        "largest_unit_mw": _in_force(LargestUnit, month),
        "exclusions": series.exclusions(study_periods(month, as_of, zone, rules)),
    }


def regulation_on_record(month: date) -> tuple[Hours, str]:
    """A month's published plan, or else what staff have uploaded for it; and which it is."""
    if plan := Plan.objects.in_force().brief().filter(month=month).first():
        down = plan.mw("reg_down")
        return {
            str(hour): {"reg_up": up, "reg_down": down[hour]} for hour, up in plan.mw("reg_up").items()
        }, str(plan)
    hours = _hours(uploads.EARLIER, month)
    return hours, f"Uploaded for {month:%B %Y}" if hours else ""


def _hours(kind: uploads.Kind, month: date | int) -> Hours:
    return {
        str(row.hour_ending): {
            name: value if value is None or isinstance(value, int) else float(value)
            for name, value in uploads.values_of(kind, row).items()
        }
        for row in kind.model.objects.filter(month=month)
    }


def _in_force(model: type[InstalledWind | LargestUnit], day: date) -> int | None:
    return model.objects.filter(from_date__lte=day).values_list("mw", flat=True).first()


def _installed_wind(month: date, as_of: date, zone: ZoneInfo, version: int) -> list[float] | None:
    """Typed figures come first, if they reach back to both dates."""
    earlier = month_period(year_before(month), zone)
    now, then = _in_force(InstalledWind, as_of), _in_force(InstalledWind, earlier.last_day)
    if now is not None and then is not None:
        return [now, then]
    end = day_start(as_of + timedelta(days=1), zone)
    capacity = store.read("wind_capacity", min(earlier.start, end), max(earlier.end, end), version=version)
    found = installed_wind_from(capacity, earlier, as_of)
    return [found.as_of_mw, found.year_before_mw] if found else None
