"""Delimited text: its encoding, its delimiter and its rows."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from ercotas.core.tabular import limits
from ercotas.core.tabular.notation import Notation, looks_numeric
from ercotas.core.tabular.sheet import Sheet
from ercotas.core.tabular.source import file_fault

# UTF-32 comes first because its mark begins with UTF-16's.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_DECLARED = re.compile(r'"?sep=([,;|\t])"?[,;\t]*\n', re.IGNORECASE)
# Bytes that it lacks, UTF-8's accents and punctuation, or whole words of another script.
_NOT_WINDOWS_1252 = re.compile(
    rb"[\x81\x8d\x8f\x90\x9d]|[\xc2\xc3][\x80-\xbf]|\xe2\x80|[\xa1-\xff]{4}|\x83.\x83"
)
_QUOTED = re.compile(r'"[^"]*"')
_NOT_A_TABLE = "This is not a table. Send CSV, TSV, xlsx or xls, or a zip of them."


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode(name: str, content: bytes) -> str:
    marked = _marked_encoding(content)
    try:
        return content.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        row = None if marked else content.count(b"\n", 0, error.start) + 1
    if not marked and b"\0" in content:
        raise file_fault(name, _NOT_A_TABLE)
    if marked or _NOT_WINDOWS_1252.search(content):
        raise file_fault(name, "The text is damaged, or in an unknown encoding. Save it as CSV UTF-8.", row)
    return content.decode("cp1252")


def _clean_text(name: str, content: bytes) -> str:
    # Joined files carry byte-order marks inside, and old DOS programs end a file with Ctrl-Z.
    text = _decode(name, content).replace("\ufeff", "").rstrip("\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.startswith("%PDF-") or len(_CONTROL.findall(text, 0, 2000)) > 3:
        raise file_fault(name, _NOT_A_TABLE)
    if (at := text.find("\0")) >= 0:
        row = text.count("\n", 0, at) + 1
        raise file_fault(name, "There is a NUL byte here: the file is damaged, or is not text.", row)
    return text if text.endswith("\n") else text + "\n"


def _guess_delimiter(text: str) -> str:
    """The mark that cuts the most cells out of lines of equal width."""
    if declared := _DECLARED.match(text):
        return declared[1]
    lines = _QUOTED.sub("", text[:50_000]).split("\n")[:200]

    def count(line: str, mark: str) -> int:
        if mark == "," and len(fields := re.split("[;\t|]", line)) > 1:
            return sum(field.count(",") for field in fields if not looks_numeric(field))
        return line.count(mark)

    def score(mark: str) -> int:
        return max(marks * n for marks, n in Counter(count(line, mark) for line in lines).items())

    return max(",\t;|", key=score)


class TextSheet(Sheet):
    def __init__(self, name: str, content: bytes) -> None:
        super().__init__(name)
        try:
            self._text = _clean_text(name, content)
        except MemoryError:  # One emoji makes Python hold the whole text at four bytes a character.
            raise file_fault(name, "The file is too big for the memory here. Split it.") from None
        self._delimiter = _guess_delimiter(self._text)
        rows = self._text.count("\n")
        if rows > limits.SHEET_ROWS:
            raise file_fault(name, f"The file is over the limit of {limits.SHEET_ROWS:,} rows. Split it.")
        if rows + self._text.count(self._delimiter) > limits.SHEET_CELLS:
            raise file_fault(name, f"The file is over the limit of {limits.SHEET_CELLS:,} cells. Split it.")

    @property
    def text(self) -> str:
        return self._text

    @property
    def delimiter(self) -> str:
        return self._delimiter

    @cached_property
    def notation(self) -> Notation:
        return Notation.of(self._text, self._delimiter)

    def __iter__(self) -> Iterator[list[str]]:
        lines: list[str] = []

        def remembered() -> Iterator[str]:
            # StringIO or splitlines would copy the whole text, just to show its head.
            start = 0
            while start < len(self._text):
                end = self._text.find("\n", start, start + limits.MB) + 1
                if not end:
                    raise file_fault(self.name, "The row is over the limit of 1 MB.", number)
                line, start = self._text[start:end], end
                lines.append(line)
                yield line

        number = 1
        try:
            for row in csv.reader(remembered(), delimiter=self._delimiter, skipinitialspace=True):
                if len(lines) > 1:
                    # A stray quote would swallow the rows after it, so a row of several lines must be exact.
                    next(csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True, strict=True))
                if len(row) > limits.SHEET_COLUMNS:
                    message = f"The row is over the limit of {limits.SHEET_COLUMNS:,} columns."
                    raise file_fault(self.name, message, number)
                lines.clear()
                yield row
                number += 1
        except csv.Error as error:
            message = 'A quotation mark (") opens here and is not closed.'
            if len(lines) == 1:
                message = f"A cell is over the limit of {csv.field_size_limit():,} characters."
            raise file_fault(self.name, message, number) from error
