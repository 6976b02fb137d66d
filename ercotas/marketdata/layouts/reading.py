"""From files to series: recognise each sheet's layout, place its rows in time, and join the files."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ercotas.core.errors import BadInput, Problem
from ercotas.core.tabular import Sheet, Source, cells, normalise, open_sheets
from ercotas.marketdata.layouts import clock
from ercotas.marketdata.layouts.grid import Grid
from ercotas.marketdata.layouts.known import LAYOUTS, Layout, Long, Wide
from ercotas.marketdata.layouts.labels import read_labels
from ercotas.marketdata.series import Series

UNRECOGNISED = "No known layout was found. " + " ".join(layout.describe() for layout in LAYOUTS)


@dataclass(frozen=True)
class Reading:
    series: list[Series]
    notes: list[str]


@dataclass(frozen=True)
class _Part:
    """The values that one column of one sheet gives a series, and the grid positions they came from."""

    name: str
    minutes: int
    starts: clock.Times
    values: NDArray[np.float64]
    grid: Grid
    column: int
    positions: NDArray[np.intp]


@dataclass(frozen=True)
class _Group:
    """Rows that share one run of time labels, and the series that each of their value columns holds."""

    rows: clock.Mask
    names: dict[int, str]


def read_series(sources: Iterable[Source], timezone: str | ZoneInfo | None = None) -> Reading:
    """Read every series in the files, or raise BadInput with every problem in all of them.

    `timezone` is that of labels without an offset, in place of the layout's own.
    """
    zone = _zone(timezone)
    problems: list[Problem] = []
    notes: list[str] = []
    grids: list[Grid] = []
    parts: dict[tuple[str, int], list[_Part]] = defaultdict(list)
    for source in sources:
        try:
            for layout, grid in _open_grids(source, notes):
                grids.append(grid)
                for part in _read_grid(layout, grid, zone or layout.zone):
                    parts[part.name, part.minutes].append(part)
        except BadInput as error:
            problems += error.problems
    series = [_join(parts[name], notes) for name in sorted(parts)]
    for grid in grids:
        problems += grid.problems()
        notes += [f"{grid.name}: {note}" for note in dict.fromkeys(grid.notes)]
    if problems or not series:
        raise BadInput(problems or [Problem("These files hold no values.")])
    return Reading(series, notes)


def _zone(timezone: str | ZoneInfo | None) -> ZoneInfo | None:
    try:
        return ZoneInfo(timezone) if isinstance(timezone, str) else timezone
    except (ZoneInfoNotFoundError, ValueError, OSError):
        message = "Unknown time zone. Give a name such as America/Chicago or UTC."
        raise BadInput([Problem(message, value=str(timezone))]) from None


def _recognise(sheet: Sheet) -> tuple[Layout, int] | None:
    for index, row in enumerate(sheet.head):
        headers = [cells.text(cell) for cell in row]
        for layout in LAYOUTS:
            if layout.matches(headers):
                return layout, index
    return None


def _open_grids(source: Source, notes: list[str]) -> Iterator[tuple[Layout, Grid]]:
    """A workbook's other sheets are passed over, but a text file that is not understood is an error."""
    sheets = [(sheet, _recognise(sheet)) for sheet in open_sheets(source)]
    for sheet, found in sheets:
        if found:
            yield found[0], Grid(sheet, header_index=found[1])
    if not any(found for _, found in sheets):
        raise BadInput([Problem(UNRECOGNISED, file=source.name)])
    others = [sheet for sheet, found in sheets if not found]
    notes += [f"{sheet.name}: Not read, as it has no known layout." for sheet in others]
    if problems := [Problem(UNRECOGNISED, file=sheet.name) for sheet in others if sheet.text is not None]:
        raise BadInput(problems)


def _read_grid(layout: Layout, grid: Grid, zone: ZoneInfo) -> Iterator[_Part]:
    labels, time_column = read_labels(grid, layout.time)
    minutes = layout.minutes or clock.infer_minutes(labels)
    groups = _long(layout.values, grid) if isinstance(layout.values, Long) else _wide(layout.values, grid)
    numbers = {column: grid.numbers(column) for column in {c for group in groups for c in group.names}}
    for group in groups:
        positions = np.flatnonzero(group.rows)
        values = np.column_stack([numbers[column][positions] for column in group.names])
        placed = clock.place(labels.take(group.rows), values, minutes=minutes, zone=zone)
        for message, rows in placed.faults:
            grid.refuse(positions[rows], time_column, message)
        grid.notes += placed.notes
        for (column, name), held in zip(group.names.items(), values.T, strict=True):
            kept = ~np.isnan(held) & ~np.isnat(placed.starts)
            if not kept.any():
                grid.notes.append(f"{name} is blank throughout.")
                continue
            starts = placed.starts[kept]
            step = minutes if layout.minutes else _own_step(starts, minutes)
            yield _Part(name, step, starts, held[kept], grid, column, positions[kept])
    if unread := grid.unread_headers():
        grid.notes.append(f"Columns not read: {', '.join(unread)}.")


def _own_step(starts: clock.Times, file_minutes: int) -> int:
    """An hourly series may share a file with finer ones, filled in on the hour only."""
    return 60 if len(starts) > 2 and not (starts.astype(np.int64) % 3600).any() else file_minutes


def _wide(layout: Wide, grid: Grid) -> list[_Group]:
    names = {column: name for column, header in enumerate(grid.headers) if (name := layout.name_for(header))}
    for column in names:
        grid.column([grid.headers[column]])  # refuses a doubled header
    return [_Group(np.ones(len(grid), dtype=bool), names)]


def _long(layout: Long, grid: Grid) -> list[_Group]:
    known = {normalise(code): name for code, name in layout.series.items()}

    def series_of(cell: str) -> str:
        if normalise(cell) not in known:
            raise ValueError(f"Expected one of: {', '.join(layout.series)}.")
        return known[normalise(cell)]

    names = grid.parse(grid.column(layout.kind), series_of, otherwise="", dtype=np.str_)
    value = grid.column(layout.value)
    return [_Group(names == name, {value: str(name)}) for name in np.unique(names) if name]


def _join(parts: list[_Part], notes: list[str]) -> Series:
    """Put a series' parts in time order. A value given twice must be the same both times."""
    starts = np.concatenate([part.starts for part in parts])
    order = np.argsort(starts, kind="stable")
    starts, values = starts[order], np.concatenate([part.values for part in parts])[order]
    first = np.append(True, starts[1:] != starts[:-1])
    name, minutes = parts[0].name, parts[0].minutes
    if not first.all():
        original = np.flatnonzero(first)[np.cumsum(first) - 1]
        clashes = values != values[original]
        _refuse_clashes(parts, order[clashes], order[original[clashes]])
        notes.append(
            f"{name}: {np.sum(~first):,} given more than once with the same value, and counted once."
        )
    index = pd.DatetimeIndex(starts[first], tz="UTC", name="start_utc")
    return Series(name, minutes, pd.Series(values[first], index=index, name=name))


def _refuse_clashes(parts: list[_Part], later: NDArray[np.intp], earlier: NDArray[np.intp]) -> None:
    offsets = np.cumsum([0] + [len(part.starts) for part in parts])

    def locate(index: int) -> tuple[_Part, int]:
        number = int(np.searchsorted(offsets, index, side="right")) - 1
        return parts[number], index - offsets[number]

    for (part, at), (other, other_at) in zip(map(locate, later), map(locate, earlier), strict=True):
        where = f"row {other.grid.row_number(other.positions[other_at])}"
        where += "" if other.grid is part.grid else f" of {other.grid.name}"
        message = f"The same interval has a different {part.name} ({other.values[other_at]:.15g}) in {where}."
        part.grid.refuse(part.positions[at : at + 1], part.column, message)
