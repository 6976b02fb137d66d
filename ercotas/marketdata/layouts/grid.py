"""The cells under a header, parsed a column at a time, and the problems found in them.

pandas takes the plain cells. Whatever it cannot take goes to the cell parsers, once per distinct value.
"""

import io
import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike, NDArray

from ercotas.core.errors import BadInput, Problem
from ercotas.core.tabular import Sheet, cells, dates, stray_rows
from ercotas.marketdata.layouts.shapes import header_key, titles

MOST_PROBLEMS = 5_000
_LARGEST = 1e15
_SPLIT_NUMBER = re.compile(r",[-($]*[1-9]\d{0,2},\d{3}(?:\.\d+)?\)?,")


class Grid:
    """Rows are addressed by position. Blank rows and repeats of the header have none."""

    def __init__(self, sheet: Sheet, *, header_index: int) -> None:
        self.name = sheet.name
        self.notation = sheet.notation
        self.headers = [cells.text(cell) for cell in sheet.head[header_index]]
        self.notes: list[str] = []
        self._header_row = header_index + 1
        self._problems: list[tuple[int, int, Problem]] = []
        self._unlisted = 0
        self._read: set[int] = set()
        frame = self._load_fast(sheet)
        self._frame = self._data_rows(self._load_slowly(sheet) if frame is None else frame, sheet)
        if not len(self) and not self._problems:
            raise BadInput([Problem("The file has no rows under its header.", file=self.name)])

    def __len__(self) -> int:
        return len(self._frame)

    def _load_fast(self, sheet: Sheet) -> pd.DataFrame | None:
        """None unless the sheet is text with one row a line, none of them wider than the first few."""
        widths = {len(row) for row in sheet.head[self._header_row :] if row}
        if sheet.text is None or len(widths) != 1:
            return None
        try:
            frame = pd.read_csv(
                io.BytesIO(sheet.text.encode()),
                sep=sheet.delimiter,
                names=range(max(len(self.headers), *widths)),
                skiprows=self._header_row,
                skip_blank_lines=False,
                skipinitialspace=True,
                keep_default_na=False,
                na_values=[""],
                dtype=object if self.notation.commas_allowed else None,
                low_memory=False,
            )
        except pd.errors.ParserError:
            return None
        return frame if len(frame) == sheet.text.count("\n") - self._header_row else None

    def _load_slowly(self, sheet: Sheet) -> pd.DataFrame:
        rows = list(islice(sheet, self._header_row, None))
        usual = max([len(self.headers), *(n for n, _ in Counter(map(len, filter(any, rows))).most_common(1))])
        for index, row in enumerate(rows):
            # An unquoted 1,234 may push nothing but an empty cell off the end of its row.
            if sheet.delimiter == "," and len(row) > usual and _SPLIT_NUMBER.search(",".join(row)):
                self._refuse_shifted(index)
                rows[index] = []
        width = len(self.headers)
        tidy: list[list[Any]] = [
            [cell if type(cell) is float else cells.text(cell) or None for cell in row] for row in rows
        ]
        # All that matters of the cells past the header is whether there are any.
        padding: list[Any] = [None] * width
        tidy = [[*(row + padding)[:width], next(filter(None, row[width:]), None)] for row in tidy]
        return pd.DataFrame(tidy, columns=range(width + 1), dtype=object)

    def _data_rows(self, frame: pd.DataFrame, sheet: Sheet) -> pd.DataFrame:
        titled = [column for column, header in enumerate(self.headers) if header]
        dropped = frame.isna().all(axis=1)
        if not any(frame[column].dtype.kind in "if" for column in titled):
            dropped |= frame[titled[0]] == self.headers[titled[0]]
        if sheet.delimiter:
            shifted = frame.iloc[:, len(self.headers) :].notna().any(axis=1)
            if sheet.delimiter == "," and titled[-1] + 1 < len(self.headers):
                # Under a header that ends in commas, a number in only some rows was pushed there.
                pushed = pd.to_numeric(frame[titled[-1] + 1], errors="coerce").notna()
                shifted |= pushed & (not pushed[~dropped].all())
            for index in np.flatnonzero(shifted):
                self._refuse_shifted(int(index))
            dropped |= shifted
        return frame[~dropped] if dropped.any() else frame

    def _refuse_shifted(self, index: int) -> None:
        message = "The row has more cells than the header has columns. Write 1234 for 1,234."
        row = self._header_row + 1 + index
        self._problems.append((row, 0, Problem(message, row, file=self.name)))

    def find(self, spellings: Sequence[str]) -> int | None:
        wanted = set(map(header_key, spellings))
        found = [
            column for column, header in enumerate(self.headers) if header and header_key(header) in wanted
        ]
        found = found or [at for at, title in enumerate(titles(self.headers)) if header_key(title) in wanted]
        if len(found) > 1:
            message = f"The header has this column {len(found)} times. Keep one."
            raise BadInput([Problem(message, self._header_row, self.headers[found[0]], file=self.name)])
        return found[0] if found else None

    def column(self, spellings: Sequence[str]) -> int:
        if (found := self.find(spellings)) is None:
            message = "This column is missing from the header."
            raise BadInput([Problem(message, self._header_row, spellings[0], file=self.name)])
        return found

    def raw(self, column: int) -> pd.Series:
        self._read.add(column)
        return self._frame[column]

    def parse(
        self,
        column: int,
        parser: Callable[[str], Any],
        *,
        otherwise: Any,
        dtype: DTypeLike,
        blank: bool = False,
        rows: NDArray[np.intp] | None = None,
    ) -> NDArray[Any]:
        """Parse the column, or some rows of it. A bad cell, or an allowed blank, gives `otherwise`."""
        rows = np.arange(len(self)) if rows is None else rows
        codes, distinct = pd.factorize(self.raw(column).iloc[rows])
        results, messages = [], {}
        texts = [*map(cells.text, distinct.tolist()), ""]
        for code, text in enumerate(texts):
            try:
                if not text and not blank:
                    raise ValueError("This must not be empty.")
                results.append(parser(text) if text else otherwise)
            except ValueError as error:
                results.append(otherwise)
                messages[code] = str(error)
        codes = codes % len(texts)  # pandas gives an empty cell the code -1
        for at in np.flatnonzero(np.isin(codes, list(messages))):
            self.refuse(rows[at : at + 1], column, messages[codes[at]])
        if any(map(dates.proves_day_first, texts)):
            reversible = [dates.is_reversible(cells.text(cell)) for cell in self.raw(column)]
            self.refuse(np.flatnonzero(reversible), column, dates.DAY_FIRST)
        return np.array(results, dtype=dtype)[codes]

    def numbers(self, column: int) -> NDArray[np.float64]:
        """The column as floats, with NaN for a blank or a bad cell."""
        raw = self.raw(column)
        values = np.full(len(raw), np.nan)
        if raw.dtype.kind in "if":
            values[:] = raw
        elif not self.notation.commas_allowed:
            # By way of text, so that TRUE does not pass for 1.
            values[:] = pd.to_numeric(raw.astype(str), errors="coerce")
        rest = np.flatnonzero(raw.notna().to_numpy() & ~(np.abs(values) < _LARGEST))
        values[rest] = self.parse(column, self._number, otherwise=np.nan, dtype=float, blank=True, rows=rest)
        return values

    def _number(self, text: str) -> float:
        return float(cells.decimal(self.notation.plain(text)))

    def row_number(self, position: int | np.intp) -> int:
        return self._header_row + 1 + int(self._frame.index[int(position)])

    def refuse(self, positions: NDArray[np.intp], column: int, message: str) -> None:
        listed = positions[: max(MOST_PROBLEMS - len(self._problems), 0)]
        self._unlisted += len(positions) - len(listed)
        for position in listed:
            cell, row = self._frame.iat[position, column], self.row_number(position)
            value = "" if pd.isna(cell) else cells.text(cell)
            self._problems.append(
                (row, column, Problem(message, row, titles(self.headers)[column], value, self.name))
            )

    def problems(self) -> list[Problem]:
        found = self._problems
        for position in {0, len(self) - 1} if len(self) and found else ():
            row = self.row_number(position)
            message = stray_rows.explain(self._frame.iloc[position].dropna(), is_first=not position)
            if message and len(others := [entry for entry in found if entry[0] != row]) < len(found):
                found = [*others, (row, 0, Problem(message, row, file=self.name))]
        listed = [problem for _, _, problem in sorted(found, key=lambda entry: entry[:2])]
        more = Problem(f"{self._unlisted:,} more problems are not listed.", file=self.name)
        return [*listed, more] if self._unlisted else listed

    def unread_headers(self) -> list[str]:
        return [header for column, header in enumerate(self.headers) if header and column not in self._read]
