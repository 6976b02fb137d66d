"""Tables out, as CSV and xlsx. Text stays text in both."""

import datetime as dt
import io
import math
import numbers
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from ercotas.core.errors import Refusal
from ercotas.core.tabular import formulas

Rows = Iterable[Sequence[object]]

# Excel splits at semicolons or tabs in some countries, which could start a formula in the middle of a cell.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
_XLSX_ROWS = 1_048_576
_XLSX_CHARACTERS = 32_767


def _as_number(value: object) -> Decimal | None:
    if isinstance(value, Decimal):
        return value
    if isinstance(value, numbers.Integral):
        return None if isinstance(value, bool) else Decimal(int(value))
    return Decimal(repr(float(value))) if isinstance(value, numbers.Real) else None


def _as_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dt.date | dt.time):
        return value.isoformat()
    if (number := _as_number(value)) is not None:
        return "" if number.is_nan() else f"{number if number else number.copy_abs():f}"
    return str(value)


def _csv_cell(value: object) -> str:
    text = formulas.guard(value if type(value) is str else _as_text(value))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def write_csv(header: Sequence[str], rows: Rows) -> str:
    return "".join(",".join(map(_csv_cell, row)) + "\n" for part in ([header], rows) for row in part)


def write_xlsx(sheets: Mapping[str, tuple[Sequence[str], Rows]]) -> bytes:
    import xlsxwriter

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        writer = _SheetWriter(book)
        for name, (header, rows) in sheets.items():
            writer.add(name, header, rows)
    return out.getvalue()


def _legal_name(name: str, taken: Collection[str]) -> str:
    base = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", name)[:31].strip("' ") or "Sheet"
    legal, copy = base, 1
    while legal.lower() in taken or legal.lower() == "history":  # Excel keeps that name for itself.
        copy += 1
        legal = f"{base[:25]} ({copy})"
    return legal


class _SheetWriter:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.formats: dict[str, Any] = {}
        self.bold = book.add_format({"bold": True})

    def add(self, name: str, header: Sequence[str], rows: Rows) -> None:
        sheet = self.book.add_worksheet(
            _legal_name(name, {each.name.lower() for each in self.book.worksheets()})
        )
        sheet.freeze_panes(1, 0)
        widths = {}
        for place, title in enumerate(header):
            sheet.write_string(0, place, str(title), self.bold)
            widths[place] = len(str(title))
        for index, row in enumerate(rows, 1):
            if index >= _XLSX_ROWS:
                raise Refusal("The table has more rows than a worksheet can hold. Export it as CSV.")
            for place, value in enumerate(row):
                if text := _as_text(value):
                    self._write(sheet, index, place, value, text)
                    widths[place] = max(widths.get(place, 0), len(text))
        for place, width in widths.items():
            sheet.set_column(place, place, min(width + 2, 60))

    def _write(self, sheet: Any, index: int, place: int, value: object, text: str) -> None:
        number = _as_number(value)
        if number is not None and math.isfinite(number):
            places = min(len(text.partition(".")[2]), 15) if isinstance(value, Decimal) else 0
            sheet.write_number(
                index, place, float(number), self._format("0." + "0" * places) if places else None
            )
        elif isinstance(value, dt.date) and value.year > 1900 and not getattr(value, "tzinfo", None):
            pattern = "yyyy-mm-dd hh:mm:ss" if isinstance(value, dt.datetime) else "yyyy-mm-dd"
            sheet.write_datetime(index, place, value, self._format(pattern))
        elif len(text) > _XLSX_CHARACTERS:
            raise Refusal("A text is longer than a worksheet's cell can hold. Export the table as CSV.")
        elif text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own rich-text markup, and write it unescaped.
            sheet.write_rich_string(index, place, text[:1], text[1:2], text[2:])
        else:
            sheet.write_string(index, place, text)

    def _format(self, pattern: str) -> Any:
        if pattern not in self.formats:
            self.formats[pattern] = self.book.add_format({"num_format": pattern})
        return self.formats[pattern]
