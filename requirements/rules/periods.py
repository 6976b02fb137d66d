"""The stretches of time that a study looks at, and how much of each has data."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from fractions import Fraction
from zoneinfo import ZoneInfo

from ercotas.core import wording
from ercotas.core.errors import Refusal
from ercotas.core.market_time import MarketHour, day_hours, day_start
from ercotas.core.money import round_down
from requirements.rules.arithmetic import exact
from requirements.rules.method import Method

LEAD = timedelta(minutes=5)


@dataclass(frozen=True)
class Period:
    """Whole local days. `end` is exclusive."""

    name: str
    first_day: date
    last_day: date
    zone: ZoneInfo

    @property
    def start(self) -> datetime:
        return day_start(self.first_day, self.zone)

    @property
    def end(self) -> datetime:
        return day_start(self.last_day + timedelta(days=1), self.zone)

    @property
    def read_from(self) -> datetime:
        """Where to start reading series: the period's first change needs the sample before it."""
        return self.start - LEAD

    @property
    def hours(self) -> list[MarketHour]:
        days = (self.first_day + timedelta(days=n) for n in range((self.last_day - self.first_day).days + 1))
        return [hour for day in days for hour in day_hours(day, self.zone)]

    def __str__(self) -> str:
        return f"{wording.day(self.first_day)} to {wording.day(self.last_day)}"


@dataclass(frozen=True)
class Exclusion:
    """A stretch that staff distrust. Every interval that it touches is a gap. No `series` means all."""

    start: datetime
    end: datetime
    series: str = ""


@dataclass(frozen=True)
class Coverage:
    """`percent` is rounded down, so that a period with a gap never shows 100."""

    subject: str
    period: str
    dates: str
    series: tuple[str, ...]
    minutes: int
    expected: int
    present: int
    excluded: int
    gaps: dict[str, int]  # The intervals that each series lacks.
    percent: float
    status: str  # good, low (a warning) or refused

    def __str__(self) -> str:
        excluded = f", after excluding {self.excluded:,}" if self.excluded else ""
        gaps = "; ".join(f"{name} lacks {count:,}" for name, count in self.gaps.items())
        return (
            f"{self.subject} covers {self.percent:g}% of {self.dates} "
            f"({self.present:,} of {self.expected:,} intervals of {self.minutes} minutes{excluded}"
            f"{'; ' if gaps else ''}{gaps})."
        )


def month_period(month: date, zone: ZoneInfo, name: str = "The month") -> Period:
    first = month.replace(day=1)
    return Period(name, first, (first + timedelta(days=31)).replace(day=1) - timedelta(days=1), zone)


def year_before(month: date) -> date:
    return date(month.year - 1, month.month, 1)


def study_periods(month: date, as_of: date, zone: ZoneInfo, method: Method) -> tuple[Period, Period]:
    """The same month a year before, and the days before the as-of date."""
    first, last = as_of - timedelta(days=method.recent_days), as_of - timedelta(days=1)
    earlier = month_period(year_before(month), zone, "Same month a year before")
    return earlier, Period(f"Last {wording.count(method.recent_days, 'day')}", first, last, zone)


def grade(present: int, expected: int, method: Method) -> tuple[float, str]:
    """A Coverage's percent and status."""
    percent = Fraction(100 * present, expected)
    status = "low" if percent < exact(method.warn_coverage_percent) else "good"
    if not present or percent < exact(method.refuse_coverage_percent):
        status = "refused"
    return float(round_down(percent)), status


def check_hours(subject: str, missing: list[int]) -> None:
    """Good coverage can still lack one hour of every day, which must not come out as 0 MW."""
    if missing:
        raise Refusal(f"{subject} is missing for {hour_list(missing)}.")


def hour_list(hours: list[int]) -> str:
    return "HE " + ", ".join(map(str, hours))
