"""The base of every list: it sorts, pages and exports, and its figures line up."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.safestring import SafeString

from ercotas.core import money, wording
from ercotas.core.market_time import MARKET_ZONE


class Table(tables.Table):
    """Pass one to `pages.page`, and show it with `{% table name %}`."""

    per_page: int | None = 50
    filterset: Any = None
    note = ""  # a column with visible=False, shown as a line of its own under each row

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, template_name="core/table.html", **kwargs)


class Sheet(Table):
    """A short table whose rows keep their order, all on one page."""

    per_page = None

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, orderable=False, **kwargs)


class _Figure(tables.Column):
    """Worded on the page, and a plain value in an export. `total=True` adds up the column in the footer."""

    css = "num"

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
