"""Typed rows out of a file or a web grid, with every problem and its place."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import Any

from ercotas.core.errors import BadInput, Problem
from ercotas.core.tabular import cells, dates, formulas, limits, stray_rows
from ercotas.core.tabular.columns import Column, Header, find_header
from ercotas.core.tabular.notation import Notation
from ercotas.core.tabular.opening import open_sheets
from ercotas.core.tabular.sheet import Sheet
from ercotas.core.tabular.source import Source, file_fault

_SHEET_ERROR = re.compile(r"#(?:N/A|UNCALCULATED|NAME\?|(?:DIV/0|REF|VALUE|NUM|NULL|SPILL|CALC)!)")
_SLASH_DATE = re.compile(r"(\d\d?)[-/](\d\d?)[-/]\d\d")
_THOUSANDS = re.compile(r"[-($]*[1-9]\d{0,2}")
_UNITS = re.compile(r"\d{3}(?:\.\d+)?\)?")
_PUSHED_OUT = re.compile(r"[-\d.]+|yes|no|y|n|true|false", re.IGNORECASE)


@dataclass(slots=True)
class Row:
    number: int
    file: str
    raw: dict[str, str] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    bad: set[str] = field(default_factory=set)

    @property
    def ok(self) -> bool:
        return not self.bad

    def __getitem__(self, name: str) -> Any:
        return self.values[name]


@dataclass
class Table:
    rows: list[Row] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def complain(self, row: Row, column: str, message: str) -> None:
        self.problems.append(Problem(message, row.number, column, row.raw.get(column, ""), row.file))

    def raise_problems(self) -> None:
        if self.problems:
            raise BadInput(sorted(self.problems, key=lambda problem: (problem.file, problem.row or 0)))


def read_table(source: Source, columns: Sequence[Column]) -> Table:
    """The rows of every sheet that has the columns. Only a fault of the whole file raises."""
    table = Table()
    for header in _headers(source, columns):
        _read_sheet(table, header, columns)
    return table


def read_sheet(table: Table, sheet: Sheet, columns: Sequence[Column]) -> None:
    """Add one sheet's rows to `table`, for an upload whose sheets have different layouts."""
    header = find_header(sheet, columns)
    if header is None:
        raise file_fault(sheet.name, f"No header in the first {limits.HEAD_ROWS} rows.")
    if problems := header.faults(columns):
        raise BadInput(problems)
    _read_sheet(table, header, columns)


def parse_records(records: Iterable[Mapping[str, str]], columns: Sequence[Column]) -> Table:
    """The same for a web grid. Wholly blank records are skipped, but keep their numbers."""
    table = Table()
    typed = {n: record for n, record in enumerate(records, 1) if any(map(cells.text, record.values()))}
    table.rows = [Row(number, "") for number in typed]
    for column in columns:
        # A key that a record lacks is an absent column, which is not the same as an empty cell.
        _fill_default(table.rows, column)
        rows = [row for row in table.rows if column.required or column.name in typed[row.number]]
        _fill(
            table, rows, column, [cells.text(typed[row.number].get(column.name)) for row in rows], Notation()
        )
    return table


def _headers(source: Source, columns: Sequence[Column]) -> list[Header]:
    found = [header for sheet in open_sheets(source) if (header := find_header(sheet, columns))]
    found = [header for header in found if not header.sheet.hidden] or found
    required = [column.name for column in columns if column.required]
    if not found:
        message = (
            f"No header in the first {limits.HEAD_ROWS} rows. It needs the columns {', '.join(required)}."
        )
        raise file_fault(source.name, message)
    # A sheet that lacks just one of many columns was meant to be read: passing over it would lose its rows.
    slack = 1 if len(required) > 3 else 0
    headers = [header for header in found if len(header.missing) <= slack]
    headers = headers or [min(found, key=lambda header: len(header.missing))]
    if problems := [problem for header in headers for problem in header.faults(columns)]:
        raise BadInput(problems)
    return headers


def _data_lines(header: Header) -> Iterator[tuple[int, list[Any]]]:
    """Rows under the header, without blank ones and the header's own repeats in joined files."""
    titles = header.sheet.head[header.number - 1]
    for number, line in enumerate(islice(header.sheet, header.number, None), header.number + 1):
        if line != titles and any(map(cells.text, line)):
            yield number, line


def _read_sheet(table: Table, header: Header, columns: Sequence[Column]) -> None:
    sheet = header.sheet
    room = limits.TABLE_ROWS - len(table.rows)
    lines = dict(islice(_data_lines(header), room + 1))
    if len(lines) > room:
        raise file_fault(sheet.name, f"The table is over the limit of {limits.TABLE_ROWS:,} rows. Split it.")
    rows = [Row(number, sheet.name) for number in lines]
    table.rows += rows
    shifted = _shifted(header, lines) if sheet.delimiter else set()
    for row in rows:
        if row.number in shifted:
            _refuse_shifted(table, row, header, lines[row.number], columns)
    rows = [row for row in rows if row.ok]
    sound = [lines[row.number] for row in rows]
    for column in columns:
        if column.name not in header.places:
            _fill_default(rows, column)
            continue
        [place] = header.places[column.name]
        texts = [cells.text(line[place]) if place < len(line) else "" for line in sound]
        _fill(table, rows, column, map(formulas.unguard, texts) if sheet.delimiter else texts, sheet.notation)
        _doubt_day_order(table, rows, column.name, sheet.notation)
    _name_stray_rows(table, rows, lines)


def _shifted(header: Header, lines: Mapping[int, list[str]]) -> set[int]:
    """The rows that a stray delimiter has made wider than the header, putting cells out of place."""
    width = len(header.titles)
    named = max(place for place, title in enumerate(header.titles, 1) if title)
    wide = {number: line for number, line in lines.items() if len(line) > width or any(line[named:])}
    shifted = {number for number, line in wide.items() if any(map(str.strip, line[width:]))}
    if header.sheet.delimiter != ",":
        return shifted
    # An unquoted 1,234 may push only an empty cell off the end. That looks like a harmless trailing comma,
    # which it is taken for only if all rows are equally wide and some could not have been split.
    split = {
        number
        for number, line in wide.items()
        if any(_THOUSANDS.fullmatch(left) and _UNITS.fullmatch(right) for left, right in pairwise(line))
    }
    widths = {len(line) for line in lines.values()}
    if len(widths) == 1 and (len(split) < len(lines) or widths == {width}):
        # A spreadsheet pads the header when it saves a split row again, so look for what was pushed out.
        split = {number for number in split if _PUSHED_OUT.fullmatch(lines[number][named])}
    return shifted | split


def _refuse_shifted(
    table: Table, row: Row, header: Header, line: list[str], columns: Sequence[Column]
) -> None:
    for column in columns:
        places = header.places.get(column.name)
        row.raw[column.name] = cells.text(line[places[0]]) if places else ""
        row.values[column.name] = None
        row.bad.add(column.name)
    advice = "Write 1234 for 1,234, and put" if header.sheet.delimiter == "," else "Put"
    message = (
        f"The row has more cells than the header has columns. "
        f"{advice} text that holds {header.sheet.delimiter!r} in quotation marks."
    )
    table.complain(row, "", message)


def _fill_default(rows: Iterable[Row], column: Column) -> None:
    for row in rows:
        row.raw[column.name] = ""
        row.values[column.name] = column.default


def _fill(
    table: Table, rows: Sequence[Row], column: Column, texts: Iterable[str], notation: Notation
) -> None:
    name = column.name
    parsed: dict[str, tuple[str, Any, str | None]] = {}  # Most columns repeat a few values.
    for row, text in zip(rows, texts, strict=True):
        if text not in parsed:
            parsed[text] = _parse(text, column, notation)
        row.raw[name], row.values[name], message = parsed[text]
        if message is not None:
            row.bad.add(name)
            table.complain(row, name, message)
    if len(table.problems) > limits.TABLE_PROBLEMS:
        message = f"Reading stopped after {limits.TABLE_PROBLEMS:,} problems. The first hundred follow."
        raise BadInput([Problem(message), *table.problems[:100]])


def _parse(text: str, column: Column, notation: Notation) -> tuple[str, Any, str | None]:
    """The text to show, the value, and the problem if there is one."""
    if not text:
        return (text, column.default, None) if column.blank else (text, None, "This must not be empty.")
    if _SHEET_ERROR.fullmatch(text):
        return text, None, "The spreadsheet's formula gave no value here. Mend it, or type the value."
    try:
        if column.parse not in (cells.text, cells.code):
            text = notation.plain(text)
        return text, column.parse(text), None
    except ValueError as error:
        return text, None, str(error)


def _doubt_day_order(table: Table, rows: Sequence[Row], name: str, notation: Notation) -> None:
    """01/02/2024 is 2 January, unless another row puts its day first or decimals take commas.

    Beside decimal commas, a day past the 12th proves US order.
    """
    dated = [row for row in rows if isinstance(row[name], dt.date)]
    if not dated:
        return
    written = {row.raw[name] for row in rows}
    proves_us = any(int(match[2]) > 12 for match in map(_SLASH_DATE.match, written) if match)
    if any(map(dates.proves_day_first, written)):
        message = dates.DAY_FIRST
    elif notation.decimal_comma and not proves_us:
        message = "The day and the month could be either way round. Write year-month-day."
    else:
        return
    for row in dated:
        if dates.is_reversible(row.raw[name]):
            row.values[name] = None
            row.bad.add(name)
            table.complain(row, name, message)


def _name_stray_rows(table: Table, rows: Sequence[Row], lines: Mapping[int, list[Any]]) -> None:
    """One sentence for a row of units or of totals, in place of a complaint about each of its cells."""
    for row in (*rows[:1], *rows[1:][-1:]):
        if not row.ok and (message := stray_rows.explain(lines[row.number], is_first=row is rows[0])):
            place = (row.file, row.number)
            table.problems = [each for each in table.problems if (each.file, each.row) != place]
            table.complain(row, "", message)
