"""A grid's time columns, parsed into wall-clock times, offsets and repeated-hour marks."""

import re
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from ercotas.core.tabular import cells
from ercotas.marketdata.layouts.clock import HOUR, Labels, Times
from ercotas.marketdata.layouts.grid import Grid
from ercotas.marketdata.layouts.shapes import DayAndHour, Spellings, Stamps

_STAMP = np.dtype([("wall", "datetime64[s]"), ("offset", "timedelta64[s]"), ("repeated", bool)])
_HOUR_LABEL = np.dtype([("after_midnight", "timedelta64[s]"), ("repeated", bool)])
_REPEATED = re.compile(r" ?(?:\*|\(?DST\)?)$", re.IGNORECASE)
_HOUR = re.compile(r"(?:HE ?)?(\d\d?)(?::?([0-5]\d)(?::00)?|\.0+)?(?: ?([AP])M)?")
_SLASH_DATE = r"^\s*(\d\d?)[-/](\d\d?)[-/]\d\d"
_ISO_LENGTH = len("2024-11-03T01:00:00")
# Forms that pandas reads just as the cell parser does. The first two may have an offset after them.
_FORMATS = (
    "%Y-%m-%dT%H:%M:%S",
    "%Y-%m-%d %H:%M:%S",
    "%Y-%m-%dT%H:%M",
    "%Y-%m-%d %H:%M",
    "%m/%d/%Y %H:%M",
    "%m/%d/%y %H:%M",
    "%m/%d/%Y %H:%M:%S",
    "%m/%d/%Y %I:%M:%S %p",
)
_EARLIEST, _LATEST = np.datetime64("1900-01-01"), np.datetime64("2201-01-01")


def read_labels(grid: Grid, time: Stamps | DayAndHour, flag_column: Spellings) -> tuple[Labels, int]:
    """Each row's label, and the column to name when one cannot be placed."""
    if isinstance(time, Stamps):
        column = grid.column(time.column)
        stamps = _stamps(grid, column)
        _doubt_day_order(grid, column)
        labels = Labels(stamps["wall"], stamps["offset"], stamps["repeated"], ending=time.ending)
    else:
        column = grid.column(time.hour)
        labels = _days_and_hours(grid, grid.column(time.day), column, ending=time.ending)
    if (flag := grid.find(flag_column)) is not None:
        flags = grid.parse(flag, cells.boolean, otherwise=False, dtype=bool, blank=True)
        labels = replace(labels, repeated=labels.repeated | flags, flagged=bool(grid.raw(flag).notna().any()))
    return labels, column


def _stamp(text: str) -> tuple[datetime, timedelta | None, bool]:
    text, marks = _REPEATED.subn("", text)
    stamp = cells.timestamp(text)
    return stamp.replace(tzinfo=None), stamp.utcoffset(), bool(marks)


def _stamps(grid: Grid, column: int) -> np.ndarray:
    stamps = np.full(len(grid), np.array((None, None, False), _STAMP))
    texts = grid.raw(column).astype(str).fillna("")
    if form := _format_of(texts):
        if form in _FORMATS[:2]:
            plain = texts.to_numpy()
            walls = pd.to_datetime([text[:_ISO_LENGTH] for text in plain], format=form, errors="coerce")
            codes, tails = pd.factorize(np.array([text[_ISO_LENGTH:] for text in plain], dtype=object))
            stamps = np.array([_tail(tail) for tail in tails], _STAMP)[codes]
            stamps["wall"] = np.where(np.isnat(stamps["wall"]), stamps["wall"], walls.to_numpy())
        else:
            stamps["wall"] = pd.to_datetime(texts, format=form, errors="coerce").to_numpy()
    rest = np.flatnonzero(~((stamps["wall"] >= _EARLIEST) & (stamps["wall"] < _LATEST)))
    stamps[rest] = grid.parse(column, _stamp, otherwise=(None, None, False), dtype=_STAMP, rows=rest)
    return stamps


def _format_of(texts: pd.Series) -> str | None:
    for form in _FORMATS:
        sample = texts[:5].str[:_ISO_LENGTH] if form in _FORMATS[:2] else texts[:5]
        if pd.to_datetime(sample, format=form, errors="coerce").notna().any():
            return form
    return None


def _tail(tail: str) -> tuple[datetime | None, timedelta | None, bool]:
    """What follows the seconds of an ISO stamp. With no time in the result, the cell parser must judge it."""
    try:
        wall, offset, repeated = _stamp(f"2000-01-01T01:00:00{tail}")
    except ValueError:
        return None, None, False
    unchanged = wall.isoformat() == "2000-01-01T01:00:00" and "m" not in tail.lower()
    return wall if unchanged else None, offset, repeated


def hour_label(text: str) -> tuple[timedelta, bool]:
    text, marks = _REPEATED.subn("", cells.code(text))
    match = _HOUR.fullmatch(text)
    if not match or int(match[1]) > (12 if match[3] else 25):
        raise ValueError("This is not an hour ending. Write 1 to 24, or 01:00 to 24:00.")
    hour = int(match[1]) % 12 + 12 * (match[3] == "P") if match[3] else int(match[1])
    return timedelta(hours=hour, minutes=int(match[2] or 0)), bool(marks)


def read_days(grid: Grid, column: int) -> Times:
    _doubt_day_order(grid, column)
    return grid.parse(column, cells.date, otherwise=None, dtype="datetime64[s]")


def _days_and_hours(grid: Grid, day_column: int, hour_column: int, *, ending: bool) -> Labels:
    days = read_days(grid, day_column)
    hours = grid.parse(hour_column, hour_label, otherwise=(None, False), dtype=_HOUR_LABEL)
    wall = days + hours["after_midnight"]
    offset = np.full(len(grid), None, "timedelta64[s]")
    if not ending:
        late = np.flatnonzero(wall - days >= 24 * HOUR)
        grid.refuse(late, hour_column, "No interval starts at hour 24. These hours may end their intervals.")
        wall[late] = None
        return Labels(wall, offset, hours["repeated"])
    _doubt_hour_zero(grid, hour_column, wall, days)
    # A spreadsheet may turn 24:00 into 00:00 and keep the date, which would move the hour back a day.
    wrapped = np.flatnonzero((wall[1:] == days[1:]) & (wall[:-1] == days[1:] + 23 * HOUR)) + 1
    wrapped = wrapped[wall[np.maximum(wrapped - 2, 0)] <= wall[wrapped - 1]]
    message = (
        "Midnight follows hour 23 under the same date. Write it as 24:00, or give it the next day's date."
    )
    grid.refuse(wrapped, hour_column, message)
    wall[wrapped] = None
    return Labels(wall, offset, hours["repeated"], ending=True, day=days)


def _doubt_hour_zero(grid: Grid, column: int, wall: Times, days: Times) -> None:
    """Hour 0 may end the day before. But a file that opens with it, and closes no day, counts beginnings."""
    known = wall[~np.isnat(wall)]
    zero, full = wall == days, wall - days >= 24 * HOUR
    if zero.any() and not full.any() and known.min() in wall[zero] and known.max() not in wall[zero]:
        message = (
            "The hours run from 0, so they look like hours beginning, not ending. "
            "Number them 1 to 24, or map the columns and say that times start their intervals."
        )
        grid.refuse(np.flatnonzero(wall == known.min()), column, message)


def _doubt_day_order(grid: Grid, column: int) -> None:
    """Where decimals take commas, 01/02/2024 is usually 1 February. A day past the 12th proves US order."""
    if grid.notation.decimal_comma:
        month, day = grid.raw(column).astype(str).str.extract(_SLASH_DATE).to_numpy(dtype=float).T
        if not (day > 12).any() and not (month > 12).any():
            message = "The day and the month could be either way round. Write year-month-day."
            grid.refuse(np.flatnonzero(np.abs(month - day) > 0), column, message)
