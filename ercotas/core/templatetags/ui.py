"""Filters and tags that every template has, without a `load`."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any
from uuid import uuid4

from django import template
from django.template.loader import get_template

from ercotas.core import money, tables, wording
from ercotas.core.charts import Figure

register = template.Library()
register.filter("badge", tables.badge)
BLANK = "—"


@register.filter
def dollars(value: Decimal | None) -> str:
    return BLANK if value is None or isinstance(value, str) else money.dollars(value)


@register.filter
def mw(value: Decimal | None) -> str:
    return BLANK if value is None or isinstance(value, str) else money.megawatts(value)


@register.filter
def when(value: date | None, precision: str = "") -> str:
    if isinstance(value, datetime):
        return wording.moment(value, seconds=precision == "seconds")
    return wording.day(value) if value else BLANK


@register.filter
def counted(number: int, noun: str) -> str:
    return wording.count(number, noun)


@register.filter
def cell(row: Any, column: str) -> str:
    return row.get_cell(column)


@register.simple_tag(takes_context=True)
def table(context: template.RequestContext, table: tables.Table, heading: str = "") -> str:
    # The request goes in as a plain variable, so that the context processors do not run again.
    values = {"table": table, "heading": heading, "request": context.request}
    return get_template("core/table.html").render(values)


@register.inclusion_tag("core/chart.html")
def chart(figure: Figure) -> dict[str, Any]:
    return {"figure": figure, "id": f"chart-{uuid4().hex[:8]}"}
