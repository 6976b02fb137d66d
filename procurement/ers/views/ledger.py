"""The auditor's pages: a year's money, the ledger's entries, and one posting."""

from decimal import Decimal
from typing import Any

import django_tables2
from django.db.models import QuerySet, Sum
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html

from ercotas.core import pages, tables
from ercotas.core.access import Request, for_overseers
from ercotas.core.charts import Figure
from ercotas.core.money import ZERO, dollars
from procurement.ers.models import BudgetYear, Entry, Posting
from procurement.ers.services import ledger_check, money_trail
from procurement.ers.views import ledger_chart
from procurement.ers.views.ledger_filters import EntryFilter

WORDS = {"td": {"class": "words"}}


def _link(figure: money_trail.Sum) -> str:
    return format_html('<a href="{}">{}</a>', figure.url, dollars(figure.amount))


class LinkedSum(tables.Money):
    def render(self, value: Any) -> str:
        return _link(value)

    def value(self, value: money_trail.Sum) -> Decimal:
        return value.amount


class TermTable(tables.Sheet):
    term = django_tables2.Column(linkify=lambda value: value.get_absolute_url(), footer="Whole year")

    def __init__(self, trail: money_trail.Trail) -> None:
        columns = [
            (name, LinkedSum(total.label, footer=_link(total)))
            for name, total in trail.totals.items()
            if total.amount or name not in ("drawn_in", "drawn_out", "paid")
        ]
        rows = [{"term": term, **sums} for term, sums in trail.terms.items()]
        super().__init__(rows, extra_columns=columns)


class Totalled(tables.Money):
    """The database adds up every filtered row, not only those on the page."""

    def render_footer(self, bound_column: Any, table: tables.Table) -> str:
        return dollars(table.data.data.aggregate(total=Sum(bound_column.name, default=ZERO))["total"])


def _account_column(label: str, end: str) -> django_tables2.Column:
    return django_tables2.Column(label, order_by=(f"{end}__period_id", f"{end}__kind", "id"), attrs=WORDS)


class MoveTable(tables.Sheet):
    id = django_tables2.Column("Entry")
    from_account = django_tables2.Column("From")
    to_account = django_tables2.Column("To")
    amount = tables.Money()


class EntryTable(tables.Table):
    id = django_tables2.Column("Entry", footer="Total")
    at = tables.When("Time", accessor="posting__created_at", order_by=("posting__created_at", "id"))
    actor = django_tables2.Column(
        "By", accessor="posting__created_by", order_by=("posting__created_by__username", "id")
    )
    kind = django_tables2.Column("Kind", accessor="posting__kind", order_by=("posting__kind", "id"))
    from_account = _account_column("From", "from_account")
    to_account = _account_column("To", "to_account")
    amount = Totalled(order_by=("amount", "id"))
    reason = django_tables2.Column("Reason", accessor="posting__reason", orderable=False, attrs=WORDS)
    source = django_tables2.Column(
        "Source",
        accessor="posting",
        order_by=("posting_id", "id"),
        linkify=lambda value: value.get_absolute_url(),
        attrs={"td": {"class": "nowrap"}},
    )
    year = django_tables2.Column(
        "Year",
        accessor="posting__year",
        orderable=False,
        attrs=WORDS,
        linkify=lambda value: reverse("ers:year_money", args=[value.pk]),
    )

    class Meta:
        empty_text = "No entry matches. A year's first entries are made when its budget is allocated."

    def render_source(self, value: Posting) -> str:
        return f"Posting {value.pk}"


class NetEntryTable(EntryTable):
    amount = tables.Money(order_by=("amount", "id"))
    change = Totalled("Change", order_by=("change", "id"))

    class Meta(EntryTable.Meta):
        sequence = ("id", "at", "actor", "kind", "from_account", "to_account", "amount", "change", "...")


class WorkingTable(tables.Sheet):
    term = django_tables2.Column(footer="Total")
    period = django_tables2.Column()
    weight = tables.Number()
    hours = tables.Number()
    price_cap = tables.Money("Price cap ($/MW/h)")
    product = tables.Number("Weight × hours × cap", places=2, total=True)
    share = tables.Number(places=6)
    amount = tables.Money(total=True)


def _entries() -> QuerySet[Entry]:
    return Entry.objects.select_related(
        "posting__created_by", "posting__year", "from_account__period__term", "to_account__period__term"
    )


def _working(posting: Posting) -> list[dict[str, Any]]:
    """JSON keeps decimals as text."""
    figures = ("weight", "price_cap", "share", "amount")
    rows = [row | {name: Decimal(row[name]) for name in figures} for row in posting.working]
    return [row | {"product": row["weight"] * row["hours"] * row["price_cap"]} for row in rows]


def waterfall(year: BudgetYear) -> Figure:
    return ledger_chart.draw(money_trail.trail(year))


@for_overseers
def year_money(request: Request, pk: int) -> HttpResponse:
    with ledger_check.snapshot():
        year = get_object_or_404(BudgetYear, pk=pk)
        trail, report = money_trail.trail(year), ledger_check.check_year(year)
    return pages.page(
        request,
        "ers/money.html",
        title=f"The money of {year}",
        crumbs=[year],
        year=year,
        trail=trail,
        report=report,
        figure=ledger_chart.draw(trail),
        table=TermTable(trail),
    )


@for_overseers
def entry_list(request: Request) -> HttpResponse:
    filters = EntryFilter(request.GET, queryset=_entries(), request=request)
    shape = NetEntryTable if filters.is_net else EntryTable
    table = shape(filters.qs if filters.is_valid() else _entries().none())
    table.filterset = filters
    if request.GET.get("year") and "export" not in request.GET:
        table.columns.hide("year")
    return pages.page(request, "ers/ledger.html", title="Ledger", table=table, is_net=filters.is_net)


@for_overseers
def posting_detail(request: Request, pk: int) -> HttpResponse:
    postings = Posting.objects.select_related(
        "year", "term", "clearing__run", "clearing__term", "renewal__term", "settlement__term", "created_by"
    )
    posting = get_object_or_404(postings, pk=pk)
    return pages.page(
        request,
        "ers/posting.html",
        title=str(posting),
        crumbs=[posting.year, ("Money", reverse("ers:year_money", args=[posting.year_id]))],
        posting=posting,
        table=MoveTable(_entries().filter(posting=posting)),
        working=WorkingTable(_working(posting)),
    )
