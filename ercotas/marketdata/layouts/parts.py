"""From one sheet, whose layout is known, to the values that it gives each series."""

from collections.abc import Iterator
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from ercotas.core.errors import BadInput, Problem
from ercotas.core.tabular import normalise
from ercotas.marketdata.layouts import clock
from ercotas.marketdata.layouts.grid import Grid
from ercotas.marketdata.layouts.labels import hour_label, read_days, read_labels
from ercotas.marketdata.layouts.shapes import DayRows, Layout, Long, Sums, Wide

_DECIMALS = 9  # A sum is rounded to this many, to shed the noise of binary fractions.


@dataclass(frozen=True)
class Part:
    """The values that one sheet gives a series, and the grid positions they came from."""

    name: str
    minutes: int
    starts: clock.Times
    values: NDArray[np.float64]
    grid: Grid
    column: int
    positions: NDArray[np.intp]
    layout: Layout


@dataclass(frozen=True)
class _Group:
    """Rows that share one run of time labels, and the columns that add up to each of their series."""

    rows: clock.Mask
    columns: dict[str, list[int]]


def read_parts(layout: Layout, grid: Grid, zone: ZoneInfo) -> Iterator[Part]:
    if isinstance(layout.time, DayRows):
        yield from _day_rows(layout, layout.time, grid, zone)
        return
    labels, time_column = read_labels(grid, layout.time, layout.flag)
    minutes = layout.minutes or clock.infer_minutes(labels)
    groups = _groups(layout.values, grid)
    used = {column for group in groups for columns in group.columns.values() for column in columns}
    numbers = {column: grid.numbers(column) for column in used}
    for group in groups:
        positions = np.flatnonzero(group.rows)
        sums = [_add([numbers[at][positions] for at in columns]) for columns in group.columns.values()]
        placed = clock.place(labels.take(group.rows), np.array(sums).T, minutes=minutes, zone=zone)
        for message, rows in placed.faults:
            grid.refuse(positions[rows], time_column, message)
        grid.notes += placed.notes
        for (name, columns), held in zip(group.columns.items(), sums, strict=True):
            kept = ~np.isnan(held) & ~np.isnat(placed.starts)
            if not kept.any():
                grid.notes.append(f"{name} is blank throughout.")
                continue
            starts = placed.starts[kept] + np.timedelta64(layout.late_minutes, "m")
            step = minutes if layout.minutes else _own_step(starts, minutes)
            yield Part(name, step, starts, held[kept], grid, columns[0], positions[kept], layout)
    if unread := grid.unread_headers():
        grid.notes.append(f"Columns not read: {', '.join(unread)}.")


def _add(columns: list[NDArray[np.float64]]) -> NDArray[np.float64]:
    return columns[0] if len(columns) == 1 else np.sum(columns, axis=0).round(_DECIMALS)


def _own_step(starts: clock.Times, file_minutes: int) -> int:
    """An hourly series may share a file with finer ones, filled in on the hour only."""
    return 60 if len(starts) > 2 and not (starts.astype(np.int64) % 3600).any() else file_minutes


def _groups(values: Wide | Long | Sums, grid: Grid) -> list[_Group]:
    if isinstance(values, Long):
        return _long(values, grid)
    if isinstance(values, Sums):
        columns = {name: [grid.column([title]) for title in added] for name, added in values.series.items()}
    else:
        names = {header: name for header in grid.headers if (name := values.name_for(header))}
        # Asking for all of a series' headers at once refuses a doubled one.
        columns = {
            name: [grid.column([header for header in names if names[header] == name])]
            for name in names.values()
        }
    return [_Group(np.ones(len(grid), dtype=bool), columns)]


def _long(layout: Long, grid: Grid) -> list[_Group]:
    known = {normalise(code): name for code, name in layout.series.items()}

    def series_of(cell: str) -> str:
        if normalise(cell) not in known:
            raise ValueError(f"Expected one of: {', '.join(layout.series)}.")
        return known[normalise(cell)]

    names = grid.parse(grid.column(layout.kind), series_of, otherwise="", dtype=np.str_)
    value = grid.column(layout.value)
    return [_Group(names == name, {str(name): [value]}) for name in np.unique(names) if name]


def _day_rows(layout: Layout, time: DayRows, grid: Grid, zone: ZoneInfo) -> Iterator[Part]:
    assert isinstance(layout.values, Long)
    assert layout.minutes
    day_column = grid.column(time.day)
    days = read_days(grid, day_column)
    kinds = grid.parse(grid.column(layout.values.kind), normalise, otherwise="", dtype=np.str_)
    columns, ends, repeated = _interval_columns(grid)
    table = np.column_stack([grid.numbers(column) for column in columns]) * (60 // layout.minutes)
    for kind, name in layout.values.series.items():
        rows, at = np.nonzero((kinds == normalise(kind))[:, None] & ~np.isnan(table))
        wall, values = days[rows] + ends[at], table[rows, at]
        offset = np.full(len(wall), None, "timedelta64[s]")
        labels = clock.Labels(wall, offset, repeated[at], ending=True, flagged=True)
        placed = clock.place(labels, values[:, None], minutes=layout.minutes, zone=zone)
        for message, faulty in placed.faults:
            for cell in faulty:
                grid.refuse(rows[cell : cell + 1], columns[at[cell]], message)
        grid.notes += placed.notes
        if (kept := ~np.isnat(placed.starts)).any():
            starts = placed.starts[kept]
            yield Part(name, layout.minutes, starts, values[kept], grid, day_column, rows[kept], layout)


def _interval_columns(grid: Grid) -> tuple[list[int], NDArray[np.timedelta64], clock.Mask]:
    """The columns headed by a time: how long after midnight each ends, and whether it is a repeat."""
    columns = [column for column, header in enumerate(grid.headers) if header[:1].isdigit()]
    labels = []
    for column in columns:
        try:
            labels.append(hour_label(grid.headers[column]))
        except ValueError:
            message = "This header is not a time such as 0:15 or 01:15 (DST)."
            raise BadInput([Problem(message, column=grid.headers[column], file=grid.name)]) from None
    ends = np.array([end for end, _ in labels], "timedelta64[s]")
    ends[ends.astype(np.int64) == 0] = 24 * clock.HOUR
    return columns, ends, np.array([repeated for _, repeated in labels])
