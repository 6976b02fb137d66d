"""From files to series: recognise each sheet's layout, place its rows in time, and join the files."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

from ercotas.core.errors import BadInput, Problem
from ercotas.core.market_time import MARKET_ZONE
from ercotas.core.tabular import Sheet, Source, cells, open_sheets
from ercotas.marketdata.layouts.grid import Grid
from ercotas.marketdata.layouts.joining import join
from ercotas.marketdata.layouts.known import LAYOUTS
from ercotas.marketdata.layouts.mapping import ColumnMapping, zone_named
from ercotas.marketdata.layouts.parts import Part, read_parts
from ercotas.marketdata.layouts.shapes import Layout
from ercotas.marketdata.series import Series

UNRECOGNISED = (
    "No known layout was found. Give it an interval_start column and a column per series, such as load or "
    "price_rrs, or map its columns (in a command, with --map)."
)


@dataclass(frozen=True)
class Reading:
    series: list[Series]
    notes: list[str]


def read_series(
    sources: Iterable[Source],
    timezone: str | ZoneInfo | None = None,
    *,
    mapped: Mapping[Source, ColumnMapping] | None = None,
    saved: Sequence[ColumnMapping] = (),
) -> Reading:
    """Read every series in the files, or raise BadInput with every problem in all of them.

    `timezone` is that of labels without an offset, in place of the layout's own. A file in `mapped` is read
    by that mapping alone. Each of `saved` reads the sheets that have its header, ahead of any known layout.
    """
    zone = zone_named(timezone) if isinstance(timezone, str) else timezone
    problems: list[Problem] = []
    notes: list[str] = []
    grids: list[Grid] = []
    parts: dict[tuple[str, int], list[Part]] = defaultdict(list)
    for source in sources:
        try:
            for layout, grid in _open_grids(source, (mapped or {}).get(source), saved, notes):
                grids.append(grid)
                clock_zone = zone or layout.zone or MARKET_ZONE
                for part in read_parts(_placed(layout, zone), grid, clock_zone):
                    parts[part.name, part.minutes].append(part)
        except BadInput as error:
            problems += error.problems
    series = [join(parts[name], notes) for name in sorted(parts)]
    for grid in grids:
        problems += grid.problems()
        notes += [f"{grid.name}: {note}" for note in dict.fromkeys(grid.notes)]
    if problems or not series:
        raise BadInput(problems or [Problem("These files hold no values.")])
    return Reading(series, notes)


def unrecognised(source: Source, saved: Sequence[ColumnMapping]) -> Sheet | None:
    """The sheet that keeps a file from being read until its columns are mapped, if there is one."""
    sheets = open_sheets(source)
    others = [sheet for sheet in sheets if not _recognise(sheet, None, saved)]
    if len(others) < len(sheets):
        others = [sheet for sheet in others if sheet.text is not None]
    return max(others, key=lambda sheet: len(sheet.head), default=None)


def _placed(layout: Layout, zone: ZoneInfo | None) -> Layout:
    """The layout with the zone of its place. UTC or a fixed offset says how times are written, not where."""
    places = (one for one in (zone, layout.zone) if one and "/" in one.key and not one.key.startswith("Etc/"))
    return replace(layout, zone=next(places, None))


def _recognise(
    sheet: Sheet, chosen: ColumnMapping | None, saved: Sequence[ColumnMapping]
) -> tuple[Layout, int] | None:
    for index, row in enumerate(sheet.head):
        headers = [cells.text(cell) for cell in row]
        own = [chosen] if chosen else [mapping for mapping in saved if mapping.has_header(headers)]
        for layout in [mapping.layout() for mapping in own] or LAYOUTS:
            if any(headers) and layout.matches(headers):
                return layout, index
    return None


def _open_grids(
    source: Source, chosen: ColumnMapping | None, saved: Sequence[ColumnMapping], notes: list[str]
) -> Iterator[tuple[Layout, Grid]]:
    """A workbook's other sheets are passed over, but a text file that is not understood is an error."""
    sheets = [(sheet, _recognise(sheet, chosen, saved)) for sheet in open_sheets(source)]
    known = [(sheet, *found) for sheet, found in sheets if found]
    unknown = (
        f"No header has all the mapped columns: {chosen.layout().describe()}." if chosen else UNRECOGNISED
    )
    if not known:
        raise BadInput([Problem(unknown, file=source.name)])
    notes += dict.fromkeys(f"{source.name}: {layout.note}" for _, layout, _ in known if layout.note)
    for sheet, layout, index in known:
        yield layout, Grid(sheet, header_index=index)
    others = [sheet for sheet, found in sheets if not found]
    notes += [f"{sheet.name}: Not read, as it has no known layout." for sheet in others]
    if problems := [Problem(unknown, file=sheet.name) for sheet in others if sheet.text is not None]:
        raise BadInput(problems)
