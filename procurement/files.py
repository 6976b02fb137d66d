"""What the markets' file layouts share. Needs no database."""

from collections.abc import Iterable
from decimal import Decimal

from ercotas.core.tabular import Row, Table, cells


def place_of(earlier: Row, row: Row) -> str:
    return f"row {earlier.number}" + (f" of {earlier.file}" if earlier.file != row.file else "")


def check_unique(table: Table, *columns: str, rows: Iterable[Row] | None = None, blame: str = "") -> None:
    """Complain of each row that repeats an earlier one's `columns`, under `blame` or the last of them."""
    seen: dict[tuple[str, ...], Row] = {}
    for row in table.rows if rows is None else rows:
        if row.bad.isdisjoint(columns):
            first = seen.setdefault(tuple(cells.code(row[column]) for column in columns), row)
            if first is not row:
                name = " ".join(str(row[column]) for column in columns)
                table.complain(row, blame or columns[-1], f"{name} is already in {place_of(first, row)}.")


def fixed(value: Decimal | None, places: int) -> Decimal | None:
    """One spelling for each amount, whether it was typed as 5 or came from the database as 5.00."""
    return None if value is None else Decimal(f"{value:.{places}f}")
