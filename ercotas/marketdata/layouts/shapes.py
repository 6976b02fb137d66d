"""The terms in which a layout is declared: where its times are, and where its values."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from zoneinfo import ZoneInfo

from ercotas.core.market_time import MARKET_ZONE
from ercotas.core.tabular import normalise
from ercotas.marketdata import catalogue

Spellings = tuple[str, ...]
REPEATED_HOUR_FLAG: Spellings = ("Repeated Hour Flag", "DSTFlag")


@dataclass(frozen=True)
class Stamps:
    """One column of dates with times, which start their intervals unless `ending`."""

    column: Spellings
    ending: bool = False

    @property
    def required(self) -> list[Spellings]:
        return [self.column]


@dataclass(frozen=True)
class DayAndHour:
    """A column of operating days and one of hours, which end their intervals if `ending`."""

    day: Spellings
    hour: Spellings
    ending: bool = True

    @property
    def required(self) -> list[Spellings]:
        return [self.day, self.hour]


@dataclass(frozen=True)
class DayRows:
    """A row per day and kind, with a column of MWh for each interval, headed by the time at which it ends."""

    day: Spellings

    @property
    def required(self) -> list[Spellings]:
        return [self.day]


@dataclass(frozen=True)
class Wide:
    """A column per series. `series` maps headers to series; without it, the headers are the series' names."""

    series: Mapping[str, str] | None = None

    def name_for(self, header: str) -> str | None:
        if self.series is not None:
            return next(
                (name for known, name in self.series.items() if header_key(known) == header_key(header)), None
            )
        name = re.sub(r"[\W_]+", "_", header.lower().replace("%", "_percent_")).strip("_")
        return name if catalogue.is_name(name) else None


@dataclass(frozen=True)
class Long:
    """A row per value. `series` maps the codes of the `kind` column to series."""

    kind: Spellings
    value: Spellings
    series: Mapping[str, str]


@dataclass(frozen=True)
class Sums:
    """The columns that add up to each series. Where one of them is blank, the sum is missing."""

    series: Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Layout:
    title: str
    time: Stamps | DayAndHour | DayRows
    values: Wide | Long | Sums
    minutes: int | None = None  # None: the file's own step
    zone: ZoneInfo | None = MARKET_ZONE  # None: the layout belongs to no place
    flag: Spellings = REPEATED_HOUR_FLAG
    marks: Spellings = ()  # further columns that the header must have
    late_minutes: int = 0  # how much later than its stamp an interval really is
    # A series that the layout only repeats from elsewhere gives way to one of a lower rank. The default is 0.
    ranks: Mapping[str, int] = field(default_factory=dict)
    note: str = ""

    @property
    def required(self) -> list[Spellings]:
        required = self.time.required + [(mark,) for mark in self.marks]
        if isinstance(self.values, Sums):
            required += [(column,) for columns in self.values.series.values() for column in columns]
        elif isinstance(self.values, Long):
            required += [self.values.kind, self.values.value]
        return required

    def describe(self) -> str:
        columns = list(dict.fromkeys(spellings[0] for spellings in self.required))
        if isinstance(self.values, Wide) and not self.marks:
            examples = list(self.values.series or ["load", "price_rrs"])[:2]
            columns.append(f"a column such as {' or '.join(examples)}")
        return ", ".join(columns)

    def matches(self, headers: Sequence[str]) -> bool:
        present = {header_key(title) for title in titles(headers)}
        if not all(present.intersection(map(header_key, spellings)) for spellings in self.required):
            return False
        return not isinstance(self.values, Wide) or any(map(self.values.name_for, headers))


def header_key(header: str) -> str:
    """What two spellings of a header share. `% Installed Wind Capacity` is not `Installed Wind Capacity`."""
    return normalise(header.replace("%", "percent"))


def titles(headers: Sequence[str]) -> list[str]:
    """What each column is called. One without a header is called by its place."""
    return [header or f"Column {number}" for number, header in enumerate(headers, 1)]
