"""The one place where a file's time labels become UTC interval starts.

Every form of label is first brought to a wall-clock time and a "repeated hour" mark. Only the few rows
at a clock change then need any thought, so the cost per row stays that of array arithmetic.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ercotas.core.market_time import day_hours

Times = NDArray[np.datetime64]
Mask = NDArray[np.bool_]
HOUR = np.timedelta64(60, "m")
NEVER = np.datetime64("NaT", "s")
STEPS = (60, 30, 15, 10, 5, 1)


@dataclass(frozen=True)
class Labels:
    """Each row's time as its file gives it. `wall` is NaT where that could not be read."""

    wall: Times
    offset: NDArray[np.timedelta64]  # from UTC; NaT where the label has none
    repeated: Mask  # marked as the second, standard-time, occurrence
    ending: bool = False  # labels give the end of the interval
    flagged: bool = False  # the file has a flag column, so an unmarked row is a first occurrence
    day: Times | None = None  # the operating day, if it has a column; its hours may then run 1–25

    def take(self, rows: Mask) -> "Labels":
        day = None if self.day is None else self.day[rows]
        arrays = self.wall[rows], self.offset[rows], self.repeated[rows]
        return Labels(*arrays, self.ending, self.flagged, day)


@dataclass
class Placed:
    """UTC starts, NaT for a row that has none. `faults` pairs each message with its rows' positions."""

    starts: Times
    faults: list[tuple[str, NDArray[np.intp]]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def refuse(self, rows: Mask | NDArray[np.intp], message: str) -> None:
        positions = np.arange(len(self.starts))[rows]
        if len(positions):
            self.faults.append((message, positions))
            self.starts[positions] = NEVER


def infer_minutes(labels: Labels) -> int:
    """The step of a file: the longest usual step that fits its commonest distance between rows."""
    instants = np.where(np.isnat(labels.offset), labels.wall, labels.wall - labels.offset)
    seconds = np.sort(instants[~np.isnat(instants)].astype("datetime64[s]").astype(np.int64))
    distances = np.diff(seconds)
    distances = distances[distances > 0]
    commonest = pd.Series(distances if len(distances) else seconds).mode()
    return next((step for step in STEPS if len(commonest) and commonest[0] % (step * 60) == 0), STEPS[0])


def place(labels: Labels, values: NDArray[np.float64], *, minutes: int, zone: ZoneInfo) -> Placed:
    """Find each row's UTC start. `values` (a row per label) tells a repeated hour from a repeated row."""
    step = np.timedelta64(minutes, "m")
    wall, repeated = labels.wall.copy(), labels.repeated.copy()
    placed = Placed(wall - labels.offset - (step if labels.ending else 0 * step))
    local = np.isnat(labels.offset) & ~np.isnat(wall)
    if local.any():
        wall[~local] = NEVER
        if labels.day is not None:
            local &= ~_renumber(wall, repeated, labels.day, zone, placed)
        if labels.ending:
            _use_outgoing_clock(wall, zone, flagged=labels.flagged or bool(repeated.any()))
            wall -= step
        _localise(wall, repeated, local, values, labels.flagged, zone, placed)
    off_step = ~np.isnat(placed.starts) & (placed.starts.astype(np.int64) % (minutes * 60) != 0)
    placed.refuse(off_step, f"This time does not fall on the file's {minutes}-minute step.")
    return placed


def place_instants(labels: Labels, values: NDArray[np.float64], *, zone: ZoneInfo) -> Placed:
    """The same for readings taken at any moment. With no step to go by, a doubtful time is refused."""
    wall, repeated = labels.wall.copy(), labels.repeated.copy()
    placed = Placed(wall - labels.offset)
    local = np.isnat(labels.offset)
    wall[~local] = NEVER
    _localise(wall, repeated, local, values, labels.flagged, zone, placed)
    if not labels.flagged:
        twice = _to_utc(wall, zone, daylight=False) > _to_utc(wall, zone, daylight=True)
        placed.refuse(
            twice & ~np.isin(wall, wall[repeated]),
            "This time came twice, as the clocks went back. Give its UTC offset, or add a DSTFlag column.",
        )
    return placed


def _to_utc(wall: Times, zone: ZoneInfo, *, daylight: bool) -> Times:
    index = pd.DatetimeIndex(wall).tz_localize(
        zone, ambiguous=np.full(len(wall), daylight), nonexistent="NaT"
    )
    return index.tz_convert(None).to_numpy().astype("datetime64[s]")


def _clock_changes(wall: Times, zone: ZoneInfo) -> Iterator[tuple[Any, Any]]:
    """For each change on the labels' days, the time of it by the outgoing clock and by the incoming one."""
    days = pd.unique(wall[~np.isnat(wall)].astype("datetime64[D]").astype(np.int64)).astype("datetime64[D]")
    lengths = _to_utc((days + 24 * HOUR).astype(days.dtype), zone, daylight=True) - _to_utc(
        days, zone, daylight=True
    )
    for day in days[lengths != 24 * HOUR]:
        endings = [hour.hour_ending for hour in day_hours(day.item(), zone)]
        for ending, following in pairwise(endings):
            if following != ending + 1:
                yield day + ending * HOUR, day + (following - 1) * HOUR


def _renumber(wall: Times, repeated: Mask, day: Times, zone: ZoneInfo, placed: Placed) -> Mask:
    """Relabel clock-change days whose hours are counted 1–25 or 1–23. Returns the rows refused."""
    numbers = (wall - day) / HOUR
    refused = numbers > 24
    for outgoing, _ in _clock_changes(day, zone):
        that_day = outgoing.astype("datetime64[D]")
        hours = day_hours(that_day.item(), zone)
        rows = np.flatnonzero((day == that_day) & np.isin(numbers, range(1, len(hours) + 1)))
        seen = set(numbers[day == that_day])
        counted = 25 in seen and not repeated[rows][numbers[rows] != 3].any()
        if counted if len(hours) == 25 else seen == set(range(1, 24)):
            for row in rows:
                hour = hours[int(numbers[row]) - 1]
                wall[row], repeated[row] = that_day + hour.hour_ending * HOUR, hour.repeated
            refused[rows] = False
    placed.refuse(
        refused, "Only the autumn clock-change day can have an hour 25, with its hours numbered 1–25."
    )
    wall[refused] = NEVER
    return refused


def _use_outgoing_clock(ends: Times, zone: ZoneInfo, *, flagged: bool) -> None:
    """The interval that ends as the clocks change is ERCOT's 02:00; some files call it 03:00 or 01:00."""
    for outgoing, incoming in _clock_changes(ends, zone):
        by_outgoing, by_incoming = np.flatnonzero(ends == outgoing), np.flatnonzero(ends == incoming)
        if incoming > outgoing and not len(by_outgoing):
            ends[by_incoming] = outgoing
        elif incoming < outgoing and not flagged and len(by_incoming) == 2 * len(by_outgoing):
            ends[by_incoming[1::2] if _direction(ends) >= 0 else by_incoming[::2]] = outgoing


def _direction(wall: Times) -> int:
    """1 if the rows run forwards in time, -1 if backwards, 0 if they are in no order."""
    moves = np.sign(np.diff(wall[~np.isnat(wall)].astype(np.int64)))
    lean = moves.sum() / np.count_nonzero(moves) if moves.any() else 1
    return int(np.sign(lean)) if abs(lean) >= 0.5 else 0


def _localise(
    wall: Times,
    repeated: Mask,
    local: Mask,
    values: NDArray[np.float64],
    flagged: bool,
    zone: ZoneInfo,
    placed: Placed,
) -> None:
    first, second = _to_utc(wall, zone, daylight=True), _to_utc(wall, zone, daylight=False)
    twice = local & (second > first)
    misflagged = local & repeated & ~twice
    unordered = [] if flagged else _mark_by_row_order(wall, repeated, twice, values)
    placed.starts[local] = np.where(repeated, second, first)[local]

    # Some files keep a blank row for the hour that spring skips.
    skipped = local & np.isnat(first) & ~np.isnan(values).all(axis=1)
    placed.refuse(skipped, f"This time does not exist in {zone.key}: the clocks went forward.")
    placed.refuse(misflagged, f"This row is marked as the repeated hour, but {zone.key} has none then.")
    placed.refuse(
        np.array(unordered, dtype=np.intp),
        "This hour occurs twice, and with no flag and the rows out of time order it cannot be placed.",
    )
    lone = twice & ~np.isin(wall, wall[twice & repeated])
    placed.notes += [
        f"The repeated hour of {day} is given once. It is read as the first; the second stays missing."
        for day in np.unique(wall[lone].astype("datetime64[D]"))
    ]


def _mark_by_row_order(wall: Times, repeated: Mask, twice: Mask, values: NDArray[np.float64]) -> list[int]:
    """Mark second occurrences where only their order shows them. Returns rows whose order shows nothing."""
    unordered: list[int] = []
    direction = _direction(wall) if twice.any() else 1
    for time in np.unique(wall[twice]):
        rows = np.flatnonzero(wall == time)[:: direction or 1]
        if repeated[rows].any():
            continue
        differs = np.array([not np.array_equal(values[row], values[rows[0]], equal_nan=True) for row in rows])
        if differs.any():
            repeated[rows[differs]] = True
            unordered += [] if direction else list(rows)
        # Equal rows are both hours, unless the hours beside them come just as often.
        elif len(rows) > max(1, min(np.sum(wall == time - HOUR), np.sum(wall == time + HOUR))):
            repeated[rows[-1]] = True
    return unordered
