"""The columns that a caller wants, and where a sheet has them."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ercotas.core.errors import Problem
from ercotas.core.tabular import cells
from ercotas.core.tabular.sheet import Sheet

# Only units that the product itself uses: `(kW)` must not be read as MW.
_UNIT = re.compile(
    r"[(\[](?:mw|h|hours|y/n|yes/no|optional|(?:\$|usd)(?:/mw[-/ ]?(?:h|hr|hour)?)?)[)\]]$", re.I
)


@dataclass(frozen=True)
class Column:
    """`required`: the header must be there. `blank`: an empty cell gives `default`, as no column does."""

    name: str
    parse: Callable[[Any], Any] = cells.text
    required: bool = True
    blank: bool = False
    default: Any = None
    aliases: Sequence[str] = ()


def normalise(header: object) -> str:
    """Only the letters and digits, in lower case: `Hour Ending`, `hour_ending` and `HourEnding` agree."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", cells.text(header)).casefold()))


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    number: int
    titles: list[str]
    places: dict[str, list[int]]
    missing: list[str]

    def faults(self, columns: Sequence[Column]) -> list[Problem]:
        taken = {place for places in self.places.values() for place in places}
        spare = {normalise(title): title for place, title in enumerate(self.titles) if place not in taken}
        problems = []
        for column in columns:
            places = self.places.get(column.name, [])
            alike = [] if places else difflib.get_close_matches(normalise(column.name), spare, 1, 0.85)
            if len(places) > 1:
                message = f"The header has this column {len(places)} times. Keep one."
            elif alike:
                # Even for an optional column: taking its default would silently drop what the user typed.
                message = f"The header has {spare[alike[0]]!r} but not this column. Correct the spelling."
            elif column.name in self.missing:
                message = "This column is missing from the header."
            else:
                continue
            problems.append(Problem(message, self.number, column.name, file=self.sheet.name))
        return problems


def find_header(sheet: Sheet, columns: Sequence[Column]) -> Header | None:
    """The first row of the head that comes closest to naming the columns, if any names one."""
    aliases = {normalise(alias): column.name for column in columns for alias in column.aliases}
    names = aliases | {normalise(column.name): column.name for column in columns}
    found = []
    for number, row in enumerate(sheet.head, 1):
        titles = [cells.text(cell) for cell in row]
        places: dict[str, list[int]] = {}
        for place, title in enumerate(titles):
            if title and (name := names.get(normalise(title)) or names.get(normalise(_UNIT.sub("", title)))):
                places.setdefault(name, []).append(place)
        if places:
            missing = [column.name for column in columns if column.required and column.name not in places]
            header = Header(sheet, number, titles, places, missing)
            if not missing and len(places) > 1:
                return header
            found.append(header)
    return min(found, key=lambda header: (len(header.missing), -len(header.places)), default=None)
