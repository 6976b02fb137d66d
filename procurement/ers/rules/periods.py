"""Holidays, and which time period each hour of a term belongs to. Last days are included."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from datetime import date, datetime, timedelta

from dateutil.relativedelta import MO, TH, relativedelta

from ercotas.core.errors import Refusal
from ercotas.core.market_time import day_hours
from procurement.ers.rules.rulebooks import Days, PeriodRule

_HOURS_ENDING = range(1, 25)
_DAY_KINDS: dict[Days, str] = {"business": "business days", "weekend": "weekends and holidays"}
_SATURDAY, _SUNDAY = 5, 6


def _observed(day: date, name: str) -> tuple[date, str]:
    shift = {_SATURDAY: -1, _SUNDAY: 1}.get(day.weekday(), 0)
    return day + timedelta(days=shift), f"{name} (observed)" if shift else name


def _holidays_of(year: int, mlk_day: bool) -> Iterator[tuple[date, str]]:
    thanksgiving = date(year, 11, 1) + relativedelta(weekday=TH(4))
    yield _observed(date(year, 1, 1), "New Year's Day")
    if mlk_day:
        yield date(year, 1, 1) + relativedelta(weekday=MO(3)), "Martin Luther King Jr. Day"
    yield date(year, 5, 31) + relativedelta(weekday=MO(-1)), "Memorial Day"
    yield _observed(date(year, 7, 4), "Independence Day")
    yield date(year, 9, 1) + relativedelta(weekday=MO(1)), "Labor Day"
    yield thanksgiving, "Thanksgiving"
    yield thanksgiving + timedelta(days=1), "Friday after Thanksgiving"
    yield date(year, 12, 24), "Christmas Eve"
    yield _observed(date(year, 12, 25), "Christmas Day")


def holidays(start: date, end: date, *, mlk_day: bool) -> dict[date, str]:
    """The standard holidays from `start` to `end` inclusive, in date order."""
    # One year further, because a New Year's Day on a Saturday is observed in December.
    years = range(start.year, end.year + 2)
    return {day: name for year in years for day, name in _holidays_of(year, mlk_day) if start <= day <= end}


def _days(start: date, last_day: date) -> list[date]:
    if last_day < start:
        raise Refusal(f"The last day, {last_day}, is before the first, {start}.")
    return [start + timedelta(days=offset) for offset in range((last_day - start).days + 1)]


def _kind(day: date, holidays: Container[date]) -> Days:
    return "weekend" if day.weekday() >= _SATURDAY or day in holidays else "business"


def business_days(start: date, last_day: date, holidays: Container[date]) -> int:
    return sum(_kind(day, holidays) == "business" for day in _days(start, last_day))


def _claims(periods: Sequence[PeriodRule], kind: Days, hour_ending: int) -> tuple[str, ...]:
    covering = [p for p in periods if p.enabled and p.first_he <= hour_ending <= p.last_he]
    named = tuple(p.code for p in covering if p.days == kind)
    return named or tuple(p.code for p in covering if p.days == "other")


def _coverage_faults(periods: Sequence[PeriodRule]) -> Iterator[str]:
    for kind, days in _DAY_KINDS.items():
        claimed: dict[tuple[str, ...], list[str]] = {}
        for hour_ending in _HOURS_ENDING:
            claimed.setdefault(_claims(periods, kind, hour_ending), []).append(str(hour_ending))
        for codes, hours in claimed.items():
            if len(codes) != 1:
                fault = f"{' and '.join(codes)} overlap in" if codes else "No period covers"
                yield f"{fault} HE {', '.join(hours)} on {days}."


def check_periods(periods: Sequence[PeriodRule]) -> None:
    """Refuse a set-up unless every hour belongs to exactly one enabled period."""
    counts = Counter(period.code for period in periods)
    faults = [f"{count} periods are called {code}." for code, count in counts.items() if count > 1]
    faults += [
        f"{p.code} runs from HE {p.first_he} to HE {p.last_he}, but its hours must rise within 1 to 24."
        for p in periods
        if not 1 <= p.first_he <= p.last_he <= 24
    ]
    if faults := faults or list(_coverage_faults(periods)):
        raise Refusal(" ".join(faults))


def hour_starts(
    start: date, last_day: date, periods: Sequence[PeriodRule], holidays: Container[date]
) -> dict[str, list[datetime]]:
    """The UTC start of every hour of each enabled period, in time order."""
    check_periods(periods)
    owner = {(kind, hour): _claims(periods, kind, hour)[0] for kind in _DAY_KINDS for hour in _HOURS_ENDING}
    starts: dict[str, list[datetime]] = {period.code: [] for period in periods if period.enabled}
    for day in _days(start, last_day):
        kind = _kind(day, holidays)
        for hour in day_hours(day):
            starts[owner[kind, hour.hour_ending]].append(hour.start_utc)
    return starts


def period_hours(
    start: date, last_day: date, periods: Sequence[PeriodRule], holidays: Container[date]
) -> dict[str, int]:
    return {code: len(starts) for code, starts in hour_starts(start, last_day, periods, holidays).items()}
