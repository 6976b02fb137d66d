"""The layouts that are recognised by their headers. A new one is a declaration here."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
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
    """A column of operating days and one of hours ending."""

    day: Spellings
    hour_ending: Spellings

    @property
    def required(self) -> list[Spellings]:
        return [self.day, self.hour_ending]


@dataclass(frozen=True)
class Wide:
    """A column per series. `series` maps headers to series; without it, the headers are the series' names."""

    series: Mapping[str, str] | None = None

    def name_for(self, header: str) -> str | None:
        if self.series is not None:
            return next(
                (name for known, name in self.series.items() if normalise(known) == normalise(header)), None
            )
        name = re.sub(r"[\W_]+", "_", header.lower()).strip("_")
        return (
            name
            if len(name) <= catalogue.LONGEST_NAME and re.fullmatch(catalogue.NAME_PATTERN, name)
            else None
        )


@dataclass(frozen=True)
class Long:
    """A row per value. `series` maps the codes of the `kind` column to series."""

    kind: Spellings
    value: Spellings
    series: Mapping[str, str]


@dataclass(frozen=True)
class Layout:
    title: str
    time: Stamps | DayAndHour
    values: Wide | Long
    minutes: int | None = None  # None: the file's own step
    zone: ZoneInfo = MARKET_ZONE

    @property
    def required(self) -> list[Spellings]:
        long = [self.values.kind, self.values.value] if isinstance(self.values, Long) else []
        return self.time.required + long

    def describe(self) -> str:
        columns = [spellings[0] for spellings in self.required]
        if isinstance(self.values, Wide):
            columns.append(f"a column such as {' or '.join(self.values.series or ['load', 'price_rrs'])}")
        return f"{self.title}: {', '.join(columns)}."

    def matches(self, headers: Sequence[str]) -> bool:
        present = {normalise(header) for header in headers}
        if not all(present.intersection(map(normalise, spellings)) for spellings in self.required):
            return False
        return isinstance(self.values, Long) or any(map(self.values.name_for, headers))


SERVICE_CODES = {
    "REGUP": "price_reg_up",
    "REGDN": "price_reg_down",
    "RRS": "price_rrs",
    "NSPIN": "price_non_spin",
    "ECRS": "price_ecrs",
}
SERVICE_NAMES = {
    "Regulation Up": "price_reg_up",
    "Regulation Down": "price_reg_down",
    "Responsive Reserve Service": "price_rrs",
    "Non Spin": "price_non_spin",
}
DELIVERY_HOUR = DayAndHour(("Delivery Date",), ("Hour Ending",))

LAYOUTS = (
    Layout("ERCOT's day-ahead prices", DELIVERY_HOUR, Wide(SERVICE_CODES), minutes=60),
    Layout(
        "ERCOT's daily report of day-ahead prices",
        DELIVERY_HOUR,
        Long(("AncillaryType",), ("MCPC",), SERVICE_CODES | SERVICE_NAMES),
        minutes=60,
    ),
    Layout(
        "The long export of day-ahead prices",
        Stamps(("Date",)),
        Long(("ancillarytype",), ("mcpc",), SERVICE_CODES | SERVICE_NAMES),
        minutes=60,
    ),
    Layout("Any series", Stamps(("interval_start",)), Wide()),
)
