"""The files of the monthly study: its optional inputs, and a plan in ERCOT's layout. Needs no database."""

import calendar
import re
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from ercotas.core.errors import BadInput, Problem
from ercotas.core.market_time import MARKET_ZONE
from ercotas.core.tabular import Column, Row, Source, Table, cells, open_sheets, read_table, write_csv
from ercotas.core.tabular.columns import find_header
from requirements.rules.method import HOURS, LARGEST_MW
from requirements.rules.periods import hour_list, month_period
from requirements.rules.regulation import DIRECTIONS

T = TypeVar("T")
Amounts = dict[tuple[int, str], Decimal]  # By hour ending and direction.
PLAN_HEADER = ("DeliveryDate", "HourEnding", "AncillaryType", "Quantity", "DSTFlag")
PLAN_TYPES = {"reg_down": "REGDN", "reg_up": "REGUP", "rrs": "RRS", "non_spin": "NSPIN"}
_MONTH_NUMBERS = {
    name.upper(): n
    for names in (calendar.month_name, calendar.month_abbr)
    for n, name in enumerate(names)
    if n
}


def hour_ending(cell: object) -> int:
    match = re.fullmatch(r"(?:HE ?)?(\d\d?)(?:\.0+|(?::00){1,2})?", cells.code(cell))
    if not match or int(match[1]) not in HOURS:
        raise ValueError("This must be an hour ending from 1 to 24.")
    return int(match[1])


def year_month(cell: object) -> date:
    """`2010-06`, `6/2010`, `June 2010`, or the month's first day, which is how a spreadsheet keeps it."""
    text = cells.code(cell)
    if match := re.fullmatch(r"(\d{4})[-/](\d\d?)", text):
        text = f"{match[1]}-{match[2]}-1"
    elif match := re.fullmatch(r"(\d\d?)[-/](\d{4})", text):
        text = f"{match[2]}-{match[1]}-1"
    elif re.fullmatch(r"[A-Z]+[- ](\d\d){1,2}", text):
        text = f"1 {text}"
    try:
        if (day := cells.date(text)).day == 1:
            return day
    except ValueError:
        pass
    raise ValueError("This is not a month. Write it as 2010-06.")


def month_number(cell: object) -> int:
    text = cells.code(cell)
    number = int(float(text)) if re.fullmatch(r"\d\d?(\.0+)?", text) else _MONTH_NUMBERS.get(text, 0)
    if not 1 <= number <= 12:
        raise ValueError("This must be a month's name, or its number from 1 to 12.")
    return number


def _percent(minimum: int | None, maximum: int) -> Callable[[object], Decimal]:
    number = cells.number(minimum=minimum, maximum=maximum)
    return lambda cell: number(cells.text(cell).removesuffix("%"))


_megawatts = cells.number(minimum=0, maximum=LARGEST_MW)
_per_1000 = cells.number(minimum=-1000, maximum=1000)
_HOUR = Column("hour_ending", hour_ending, aliases=("HE",))
_MONTH = Column("month", year_month, required=False)
REQUIREMENT_COLUMNS = (
    _MONTH,
    _HOUR,
    Column("reg_up", _megawatts),
    Column("reg_down", _megawatts, aliases=("REGDN",)),
)
CPS1_COLUMNS = (
    _MONTH,
    _HOUR,
    Column("cps1", _percent(None, 200), aliases=("cps1_score", "cps1_percent", "score")),
)
EXHAUSTION_COLUMNS = (
    _MONTH,
    _HOUR,
    Column("exhaustion", _percent(0, 100), aliases=("exhaustion_rate", "exhaustion_percent", "rate")),
)
WIND_TABLE_COLUMNS = (
    Column("month", month_number),
    _HOUR,
    Column("reg_up", _per_1000, aliases=("up",)),
    Column("reg_down", _per_1000, aliases=("down", "REGDN")),
)
PLAN_COLUMNS = (
    Column("DeliveryDate", cells.date),
    Column("HourEnding", hour_ending),
    Column("AncillaryType", cells.code),
    Column("Quantity", _megawatts),
)


def read_requirements(source: Source) -> dict[date | None, Amounts]:
    """Regulation by month, from our layout or ERCOT's. The month is None if the file names none."""
    headers = (find_header(sheet, PLAN_COLUMNS) for sheet in open_sheets(source))
    if any(header and len(header.missing) < 2 for header in headers):
        return _read_plan(source)
    rows = _read_hours(source, REQUIREMENT_COLUMNS)
    return {month: _both_directions(hours) for month, hours in rows.items()}


def read_cps1(source: Source) -> dict[date | None, dict[int, Decimal]]:
    """Percentages by month of the study and hour ending."""
    return _read_percentages(source, CPS1_COLUMNS, doubted_up_to=Decimal(2))


def read_exhaustion(source: Source) -> dict[date | None, dict[int, Decimal]]:
    """Percentages by month of the study and hour ending."""
    return _read_percentages(source, EXHAUSTION_COLUMNS, doubted_up_to=Decimal("0.1"))


def read_wind_table(source: Source) -> dict[int, Amounts]:
    """MW per 1000 MW of added wind, by month number."""
    return {
        month: _both_directions(hours) for month, hours in _read_hours(source, WIND_TABLE_COLUMNS).items()
    }


def for_month(found: Mapping[date | None, T], month: date, source: Source) -> T:
    """One month's part of what a reader found. A file that names no month serves for any."""
    for key in (month, None):
        if key in found:
            return found[key]
    held = ", ".join(f"{each:%Y-%m}" for each in sorted(filter(None, found)))
    raise BadInput([Problem(f"There are no rows for {month:%Y-%m}, only for {held}.", file=source.name)])


def plan_rows(
    month: date, plan: Mapping[str, Mapping[int, int]], zone: ZoneInfo = MARKET_ZONE
) -> list[tuple[str, str, str, int, str]]:
    """Rows under PLAN_HEADER. `plan` has MW by hour ending for any of the services in PLAN_TYPES."""
    return [
        (
            f"{hour.day:%m/%d/%Y}",
            f"{hour.hour_ending:02}:00",
            code,
            plan[service][hour.hour_ending],
            "NY"[hour.repeated],
        )
        for hour in month_period(month, zone).hours
        for service, code in PLAN_TYPES.items()
        if service in plan
    ]


def plan_csv(month: date, plan: Mapping[str, Mapping[int, int]], zone: ZoneInfo = MARKET_ZONE) -> str:
    return write_csv(PLAN_HEADER, plan_rows(month, plan, zone))


def _read_percentages(
    source: Source, columns: Sequence[Column], *, doubted_up_to: Decimal
) -> dict[date | None, dict[int, Decimal]]:
    months, name = _read_hours(source, columns, whole_days=False), columns[-1].name
    rows = [row for hours in months.values() for row in hours.values()]
    # A workbook's cell that shows 1.2% holds 0.012.
    if 0 < max(row[name] for row in rows) <= doubted_up_to and not any("%" in row.raw[name] for row in rows):
        message = (
            f"No value is above {doubted_up_to}, so these look like fractions. Write 1.5 for 1.5%, "
            "or if they are right, add % signs in a CSV file."
        )
        raise BadInput([Problem(message, column=name, file=source.name)])
    return {month: {hour: row[name] for hour, row in hours.items()} for month, hours in months.items()}


def _both_directions(hours: Mapping[int, Row]) -> Amounts:
    return {(hour, way): row[f"reg_{way}"] for hour, row in hours.items() for way in DIRECTIONS}


def _read_hours(
    source: Source, columns: Sequence[Column], *, whole_days: bool = True
) -> dict[Any, dict[int, Row]]:
    table = read_table(source, columns)
    months: dict[Any, dict[int, Row]] = {}
    placed = [row for row in table.rows if row.bad.isdisjoint(("month", "hour_ending"))]
    for row in placed:
        first = months.setdefault(row["month"], {}).setdefault(row["hour_ending"], row)
        if first is not row:
            table.complain(row, "hour_ending", f"This hour is already in row {first.number}.")
    if whole_days and len(placed) == len(table.rows):
        for month, hours in months.items():
            _check_whole_day(table, source, month, "row", list(hours))
    _finish(table, source, "The table has a header but no rows." if not table.rows else "")
    return months


def _read_plan(source: Source) -> dict[date | None, Amounts]:
    """A month has one figure for each hour, so its days must agree."""
    table = read_table(source, PLAN_COLUMNS)
    directions = {PLAN_TYPES[f"reg_{way}"]: way for way in DIRECTIONS}
    months: dict[date, dict[tuple[int, str], Row]] = {}
    for row in table.rows:
        if row.ok and (way := directions.get(row["AncillaryType"])):
            first = months.setdefault(row["DeliveryDate"].replace(day=1), {}).setdefault(
                (row["HourEnding"], way), row
            )
            if first["Quantity"] != row["Quantity"]:
                message = (
                    f"Row {first.number} has {first['Quantity']} MW for this month, hour and type. Keep one "
                    "figure."
                )
                table.complain(row, "Quantity", message)
    if not table.problems:
        for month, rows in months.items():
            for code, way in directions.items():
                _check_whole_day(
                    table, source, month, f"{code} row", [hour for hour, each in rows if each == way]
                )
    _finish(table, source, "" if months else "The plan has no REGUP or REGDN rows.")
    return {month: {key: row["Quantity"] for key, row in rows.items()} for month, rows in months.items()}


def _check_whole_day(
    table: Table, source: Source, month: date | int | None, what: str, hours: list[int]
) -> None:
    if lacking := [hour for hour in HOURS if hour not in hours]:
        name = f"{month:%Y-%m}" if isinstance(month, date) else f"month {month}"
        message = f"There is no {what} for {hour_list(lacking)}{f' of {name}' if month else ''}."
        table.problems.append(Problem(message, file=source.name))


def _finish(table: Table, source: Source, emptiness: str) -> None:
    table.raise_problems()
    if emptiness:
        raise BadInput([Problem(emptiness, file=source.name)])
