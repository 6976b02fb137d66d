"""The `date` and `hour_ending` columns of the RRS files, however they spell a clock-change day."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence
from enum import Enum, auto

from ercotas.core.market_time import HOUR, day_hours
from ercotas.core.tabular import Column, Row, Table, cells
from ercotas.marketdata.layouts.labels import hour_label

DAY = dt.timedelta(days=1)


class Numbering(Enum):
    CLOCK = auto()
    COUNTED = auto()  # 1–25 or 1–23
    ROW_ORDER = auto()  # Hour 2 comes twice, unmarked.


def _date(cell: object) -> dt.date:
    date = cells.date(cell)
    if not 1900 < date.year < 2200:
        raise ValueError("The year must be between 1901 and 2199.")
    return date


def _hour(cell: object) -> tuple[int, bool]:
    text = cells.text(cell)
    after_midnight, repeated = hour_label(str(cells.integer(text)) if "E+" in text.upper() else text)
    if after_midnight % HOUR:
        raise ValueError("Reserve is bought by the whole hour. Write 1 to 24, or 01:00 to 24:00.")
    return after_midnight // HOUR, repeated


TIME_COLUMNS = (
    Column("date", _date, aliases=("delivery date", "operating day", "operating date")),
    Column("hour_ending", _hour, aliases=("HE",)),
    Column(
        "repeated_hour",
        cells.boolean,
        required=False,
        blank=True,
        default=False,
        aliases=("repeated hour flag", "DST flag"),
    ),
)


def place_hours(
    table: Table, key: Sequence[str] = (), like: Mapping[dt.date, Numbering] | None = None
) -> dict[dt.date, Numbering]:
    """Give each row `hour`, a label such as "17" or "2*", or put the fault on the table.

    `key` names the columns that tell one hour's rows apart. `like` is how a companion file numbers its
    days, which decides for a file with too few hours to show its own numbering.
    """
    days: dict[dt.date, list[Row]] = defaultdict(list)
    for row in table.rows:
        row.values["hour"] = None
        if row.bad.isdisjoint(("date", "hour_ending", "repeated_hour")):
            number, marked = row["hour_ending"]
            row.values |= {"hour_ending": number, "repeated_hour": marked or row["repeated_hour"]}
            days[row["date"]].append(row)
    _move_midnights(table, days)
    return {date: _place_day(table, date, rows, key, (like or {}).get(date)) for date, rows in days.items()}


def _refuse(table: Table, row: Row, message: str) -> None:
    row.bad.add("hour_ending")
    table.complain(row, "hour_ending", message)


def _move_midnights(table: Table, days: dict[dt.date, list[Row]]) -> None:
    """00:00 ends the day before, unless the file seems to count hours from 0."""
    with_hours = {date for date, rows in days.items() if any(row["hour_ending"] for row in rows)}
    for date in sorted(days):
        midnights = [row for row in days[date] if not row["hour_ending"]]
        days[date] = [row for row in days[date] if row["hour_ending"]]
        for row in midnights:
            if date in with_hours and date - DAY not in with_hours:
                _refuse(table, row, "Hour 0 could begin this day or end it. Number the hours ending 1 to 24.")
            else:
                row.values |= {"date": date - DAY, "hour_ending": 24}
                days[date - DAY].append(row)


def _numbering(length: int, rows: list[Row], like: Numbering | None) -> Numbering:
    numbers = {row["hour_ending"] for row in rows}
    marked = {row["hour_ending"] for row in rows if row["repeated_hour"]}
    if length == 23 and 24 not in numbers and (len(numbers) == 23 or like is Numbering.COUNTED):
        return Numbering.COUNTED
    if length == 25 and marked <= {3} and (25 in numbers or like is Numbering.COUNTED):
        return Numbering.COUNTED
    return Numbering.CLOCK


def _place_day(
    table: Table, date: dt.date, rows: list[Row], key: Sequence[str], like: Numbering | None
) -> Numbering:
    hours = day_hours(date)
    numbering = _numbering(len(hours), rows, like)
    labels = {(hour.hour_ending, hour.repeated): hour.label for hour in hours}
    if numbering is Numbering.COUNTED:
        labels = {(n, mark): hour.label for n, hour in enumerate(hours, 1) for mark in (False, hour.repeated)}
    for row in rows:
        row.values["hour"] = labels.get((row["hour_ending"], row["repeated_hour"]))
        if row["hour"] is None and row["repeated_hour"]:
            _refuse(table, row, f"This is marked as the repeated hour, but it is not repeated on {date}.")
        elif row["hour"] is None:
            _refuse(table, row, f"{date} has {len(hours)} hours, and this is not one of them.")
    if len(hours) == 25 and numbering is Numbering.CLOCK and not any(row["repeated_hour"] for row in rows):
        return _by_row_order(table, [row for row in rows if row["hour"] == "2" and row.file], key, like)
    return numbering


def _by_row_order(table: Table, rows: list[Row], key: Sequence[str], like: Numbering | None) -> Numbering:
    """Order tells the two hours ending 2 apart only in a file, and if everything in them comes twice."""
    groups: dict[tuple[object, ...], list[Row]] = defaultdict(list)
    for row in rows:
        groups[tuple(row[name] for name in key)].append(row)
    if like is not Numbering.ROW_ORDER and all(len(group) == 1 for group in groups.values()):
        return Numbering.CLOCK
    for group in groups.values():
        if len(group) == 2:
            group[1].values["hour"] = "2*"
        else:
            for row in group:
                _refuse(table, row, "This day has two hours ending 2. Write the second as 2*.")
    return Numbering.ROW_ORDER
