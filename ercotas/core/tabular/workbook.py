"""Worksheets of xlsx, xls and ods files."""

import pickle
import re
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

from ercotas.core.tabular import limits, workbook_process
from ercotas.core.tabular.sheet import Sheet
from ercotas.core.tabular.source import file_fault

_TOO_BIG = (
    f"The workbook is over the limit of {limits.WORKBOOK_CELLS:,} cells. Empty cells count, "
    "so delete anything far below or to the right of the table, or save it as CSV."
)


class Worksheet(Sheet):
    def __init__(self, name: str, hidden: bool, pickled_rows: bytes) -> None:
        super().__init__(name, hidden=hidden)
        self._pickled_rows = pickled_rows

    def __iter__(self) -> Iterator[list[Any]]:
        return iter(pickle.loads(self._pickled_rows))


def read_workbook(name: str, content: bytes, cells_left: int) -> tuple[list[Sheet], int]:
    """The worksheets that hold anything, and how many more cells the upload may hold."""
    script = [workbook_process.__file__, str(limits.WORKBOOK_MEMORY_BYTES), str(cells_left)]
    try:
        done = subprocess.run(
            [sys.executable, "-P", *script],
            input=content,
            capture_output=True,
            timeout=limits.WORKBOOK_SECONDS,
        )
    except subprocess.TimeoutExpired as error:
        message = f"The workbook takes over {limits.WORKBOOK_SECONDS} seconds to open. Save it as CSV."
        raise file_fault(name, message) from error
    if done.returncode == workbook_process.ENCRYPTED:
        raise file_fault(name, "The workbook has a password. Save a copy without one.")
    if done.returncode == workbook_process.TOO_BIG or re.search(b"memory allocation|Cell limit", done.stderr):
        raise file_fault(name, _TOO_BIG)
    if done.returncode:
        cause = RuntimeError(done.stderr.decode(errors="replace"))
        raise file_fault(name, "The workbook is damaged, or is not a spreadsheet. Save it again.") from cause
    sheets, cells_left = pickle.loads(done.stdout)
    return [
        Worksheet(name if len(sheets) == 1 else f"{name}, sheet {title}", hidden, rows)
        for title, hidden, rows in sheets
    ], cells_left
