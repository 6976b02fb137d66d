"""Receipts of every market. Each view reads through `receipts_for`, and so keeps the seal."""

import csv
import io
import re
from decimal import Decimal
from typing import Any

import django_filters
import django_tables2 as tables
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse

from ercotas.core import tables as columns
from ercotas.core import wording
from ercotas.core.access import Request, for_everyone
from ercotas.core.models import Role
from ercotas.core.pages import download, filtered, page
from ercotas.core.tabular.formulas import unguard
from procurement.models import Submission
from procurement.services.providers import provider_of
from procurement.services.receipts import receipts_for
from procurement.views.access import no_provider

_AMOUNT = re.compile(r"-?(?:0|[1-9][0-9]*)\.[0-9]+")


class ReceiptTable(columns.Table):
    long = True

    number = tables.Column(verbose_name="Receipt", linkify=True, order_by="id")
    window = tables.Column(verbose_name="For", accessor="window__title")
    provider = tables.Column(accessor="provider__code", verbose_name="Provider")
    received_at = columns.When(verbose_name="Received")
    offer_count = columns.Number(verbose_name="Offers or bids")
    status = columns.Badge()

    def render_received_at(self, record: Submission) -> str:
        return wording.moment(record.received_at, seconds=True)

    def value_received_at(self, column: columns.When, record: Submission) -> object:
        return column.value(record.received_at)


class ReceiptFilter(django_filters.FilterSet):
    title = django_filters.CharFilter("window__title", "icontains", label="For")
    provider = django_filters.CharFilter("provider__code", "icontains", label="Provider")
    status = django_filters.ChoiceFilter(
        label="Status",
        choices=[(each, each) for each in ("Stands", "Replaced", "Withdrawn", "Set aside")],
        empty_label="All",
    )


class ContentTable(columns.Table):
    per_page: int | None = 100


def _content_table(content: str) -> ContentTable:
    header, *lines = csv.reader(io.StringIO(content))
    rows: list[dict[str, Any]] = [dict(zip(header, map(unguard, line), strict=True)) for line in lines]
    found = []
    for name in header:
        title = name.replace("_", " ").capitalize().replace("Mw", "MW").replace(" mw", " MW")
        numeric = name == "mw" or all(_AMOUNT.fullmatch(row[name]) for row in rows if row[name])
        for row in rows if numeric else ():
            row[name] = Decimal(row[name]) if row[name] else None
        attrs = {"cell": {"class": "num"}} if numeric else {}
        found.append((name, tables.Column(verbose_name=title, attrs=attrs)))
    return ContentTable(rows, extra_columns=found, orderable=False)


@for_everyone
def receipt_list(request: Request) -> HttpResponseBase:
    intro = "Every submission and withdrawal, once its window has closed. Until then they are sealed."
    if request.user.role == Role.PROVIDER:
        if provider_of(request.user) is None:
            return no_provider(request)
        intro = "Your submissions and withdrawals, and other providers' final offers once they are disclosed."
    receipts = receipts_for(request.user).defer("content")
    table = filtered(request, ReceiptTable, ReceiptFilter, receipts, empty_text="No receipts to show.")
    return page(request, "core/list.html", title="Receipts", intro=intro, table=table)


@for_everyone
def receipt_detail(request: Request, pk: int) -> HttpResponse:
    visible = receipts_for(request.user)
    receipt = get_object_or_404(visible, pk=pk)
    table = _content_table(receipt.content) if receipt.content else None
    if table is not None and "all" in request.GET:
        table.per_page = None
    later = visible.filter(window=receipt.window, provider=receipt.provider, revision__gt=receipt.revision)
    return page(
        request,
        "procurement/receipt.html",
        title=str(receipt),
        crumbs=[("Receipts", reverse("procurement:receipts"))],
        receipt=receipt,
        latest=later.defer("content").first(),
        # Disclosure opens a competitor's offers, not its users' names.
        show_sender=request.user.role != Role.PROVIDER or provider_of(request.user) == receipt.provider,
        table=table,
    )


@for_everyone
def receipt_download(request: Request, pk: int) -> HttpResponse:
    receipt = get_object_or_404(receipts_for(request.user), pk=pk)
    return download(f"{receipt}.csv", receipt.content.encode())
