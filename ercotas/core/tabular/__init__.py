"""The one reader and writer of tables, for uploads, pasted text and file commands. See docs/files.md."""

from ercotas.core.tabular import cells
from ercotas.core.tabular.columns import Column, normalise
from ercotas.core.tabular.opening import open_sheets
from ercotas.core.tabular.sheet import Sheet
from ercotas.core.tabular.source import Source
from ercotas.core.tabular.table import Row, Table, parse_records, read_table
from ercotas.core.tabular.writing import write_csv, write_xlsx

__all__ = [
    "Column",
    "Row",
    "Sheet",
    "Source",
    "Table",
    "cells",
    "normalise",
    "open_sheets",
    "parse_records",
    "read_table",
    "write_csv",
    "write_xlsx",
]
