"""A user's account of a layout that is not known: where its times are, and which columns make each series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from ercotas.core.errors import BadInput, Problem
from ercotas.core.tabular import Sheet, cells
from ercotas.marketdata import catalogue
from ercotas.marketdata.layouts.shapes import REPEATED_HOUR_FLAG, DayAndHour, Layout, Stamps, Sums, header_key

NAME_RULE = (
    "A series' name starts with load, wind, solar, price or reg, in lower case with underscores: "
    "load, wind_west, wind_speed_amarillo."
)
EXAMPLE = "time=Stamp,stamps=end,load=North+South"


def zone_named(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        message = "Unknown time zone. Give a name such as America/Chicago or UTC."
        raise BadInput([Problem(message, value=name)]) from None


def sample(sheet: Sheet, *, rows: int) -> tuple[list[str], list[list[str]]]:
    """A sheet's likely header, which is the widest row above the first figures, and its first rows."""
    head = [row for row in ([cells.text(cell) for cell in row] for row in sheet.head) if any(row)]
    data = next((at for at, row in enumerate(head) if at and sum(map(_is_figure, row)) >= 2), 1)
    above = head[:data] or [[]]
    header = max(reversed(above), key=lambda row: sum(map(bool, row)))
    while header and not header[-1]:
        header.pop()
    return header, [(row + [""] * len(header))[: len(header)] for row in head[data : data + rows]]


def _is_figure(cell: str) -> bool:
    return cell.lstrip("-$(.")[:1].isdigit()


@dataclass(frozen=True)
class ColumnMapping:
    """Every field is plain JSON. With `hour`, the `time` column holds the day."""

    time: str
    ending: bool
    series: Mapping[str, Sequence[str]]
    hour: str = ""
    flag: str = ""
    zone: str = ""
    name: str = ""
    header: Sequence[str] = ()

    @classmethod
    def parse(cls, text: str) -> "ColumnMapping":
        """Read the form that commands take, such as EXAMPLE."""
        pairs = [[side.strip() for side in item.partition("=")[::2]] for item in text.split(",")]
        given = dict(pairs)
        faults = ["Give each key once."] if len(given) < len(pairs) else []
        time, stamps, hour, flag, zone = (
            given.pop(key, "") for key in ("time", "stamps", "hour", "flag", "zone")
        )
        if not time or stamps not in ("start", "end") or not given:
            faults.append(f"A mapping needs time, stamps (start or end) and a series, as in {EXAMPLE}.")
        series = {name: [column.strip() for column in added.split("+")] for name, added in given.items()}
        for name, columns in series.items():
            if not catalogue.is_name(name):
                faults.append(f"{name!r} is neither a key nor a series. {NAME_RULE}")
            elif not all(columns) or len(set(map(header_key, columns))) < len(columns):
                faults.append(f"Name the columns of {name}, each once.")
        if faults:
            raise BadInput(Problem(fault, value=text) for fault in faults)
        return cls(time, stamps == "end", series, hour, flag, zone)

    def __str__(self) -> str:
        keys = {"time": self.time, "hour": self.hour, "stamps": "end" if self.ending else "start"}
        keys |= {"flag": self.flag, "zone": self.zone}
        keys |= {name: "+".join(columns) for name, columns in self.series.items()}
        return ", ".join(f"{key}={value}" for key, value in keys.items() if value)

    def has_header(self, headers: Sequence[str]) -> bool:
        return {header_key(one) for one in headers if one} == {header_key(one) for one in self.header if one}

    def layout(self) -> Layout:
        return Layout(
            self.name,
            DayAndHour((self.time,), (self.hour,), self.ending)
            if self.hour
            else Stamps((self.time,), self.ending),
            Sums(self.series),
            zone=zone_named(self.zone) if self.zone else None,
            flag=(self.flag,) if self.flag else REPEATED_HOUR_FLAG,
            marks=(self.flag,) if self.flag else (),
            note=f"Read by the mapping {self.name + ': ' if self.name else ''}{self}.",
        )
