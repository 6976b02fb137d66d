"""The base of every list: it sorts, pages and exports, and its figures line up."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.db.models import Model
from django.template.base import render_value_in_context
from django.template.context import Context
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django_tables2.data import TableQuerysetData
from django_tables2.rows import BoundRow

from ercotas.core import money, wording
from ercotas.core.market_time import MARKET_ZONE


class KeysFirst(TableQuerysetData):
    """Finds a page's keys, then its rows. In one query, every row would be joined and added up first."""

    def __getitem__(self, page: slice) -> list[Model]:
        keys = list(self.data.values_list("pk", flat=True)[page])
        rows = {row.pk: row for row in self.data.filter(pk__in=keys).order_by()}
        return [rows[key] for key in keys if key in rows]


class Table(tables.Table):
    """Pass one to `pages.page`, and show it with `{% table name %}`."""

    per_page: int | None = 50
    filterset: Any = None
    note = ""  # a column with visible=False, shown as a line of its own under each row
    long = False  # its queryset runs to many thousands of rows

    def __init__(self, data: Any, *args: Any, **kwargs: Any) -> None:
        rows = KeysFirst(data) if self.long else data
        super().__init__(rows, *args, template_name="core/table.html", **kwargs)

    def body(self) -> Iterator[tuple[BoundRow, SafeString]]:
        """Each row with its cells. A template would work out each column's attributes again for each cell."""
        columns = [(column.name, column.attrs["td"].as_html()) for column in self.columns]
        context = Context(autoescape=True)
        for row in self.paginated_rows:
            cells = ((attrs, render_value_in_context(row.get_cell(name), context)) for name, attrs in columns)
            yield row, SafeString("".join(f"<td {attrs}>{cell}</td>" for attrs, cell in cells))

    def export(self) -> tuple[list[str], list[list[Any]]]:
        """The header and rows. Exported figures are bare numbers, so their units move to the header."""
        header, *rows = self.as_values()
        columns = (each.column for each in self.columns.iterall() if not each.column.exclude_from_export)
        units = (getattr(column, "unit", "").strip() for column in columns)
        named = zip(header, units, strict=True)
        return [name if unit in name else f"{name} ({unit})" for name, unit in named], rows


class Sheet(Table):
    """A short table whose rows keep their order, all on one page."""

    per_page = None

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, orderable=False, **kwargs)


class _Figure(tables.Column):
    """Worded on the page, and a plain value in an export. `total=True` adds up the column in the footer."""

    css = "num"
    unit = ""

    def __init__(self, *args: Any, total: bool = False, **kwargs: Any) -> None:
        classes = {"class": self.css}
        if total:
            kwargs["footer"] = self._total
        super().__init__(*args, attrs={"th": classes, "td": classes, "tf": classes}, **kwargs)

    def _total(self, bound_column: Any, table: Table) -> str:
        return self.render(sum(bound_column.accessor.resolve(row) or 0 for row in table.data))

    def value(self, value: Any) -> Any:
        return value


class Money(_Figure):
    unit = "$"

    def render(self, value: Decimal) -> str:
        return money.dollars(value)


class Number(_Figure):
    def __init__(self, *args: Any, places: int = 0, unit: str = "", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.places, self.unit = places, unit

    def render(self, value: Decimal | float) -> str:
        exact = Decimal(str(value)) if isinstance(value, float) else value
        return f"{money.round_half_up(exact, self.places):,}{self.unit}".replace("-", "−")


class Mw(Number):
    def __init__(self, *args: Any, places: int = 3, **kwargs: Any) -> None:
        super().__init__(*args, places=places, unit=" MW", **kwargs)


class When(_Figure):
    """A day, or an instant with its zone."""

    css = "nowrap"

    def render(self, value: date) -> str:
        return wording.moment(value) if isinstance(value, datetime) else wording.day(value)

    def value(self, value: date) -> date:
        return value.astimezone(MARKET_ZONE) if isinstance(value, datetime) else value


class Flag(tables.Column):
    def render(self, value: bool) -> str:
        return "Yes" if value else "No"


class Badge(tables.Column):
    """A state, coloured by its name."""

    def render(self, value: str) -> SafeString:
        return badge(value)

    def value(self, value: str) -> str:
        return value


def badge(label: str) -> SafeString:
    name = str(label).lower().replace(" ", "-").replace("_", "-")
    return format_html('<span class="badge badge-{}">{}</span>', name, label)
