"""Settling a term, and each provider's statement."""

from functools import partial
from typing import Any

import django_filters
from django.db.models import Count, F, Sum
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html
from django.utils.http import urlencode
from django_tables2 import Column

from ercotas.core import pages, tables
from ercotas.core.access import Request, for_everyone, for_staff
from ercotas.core.forms import ReasonField, SourceForm
from ercotas.core.models import User
from ercotas.core.money import ZERO, dollars
from ercotas.core.tabular import write_xlsx
from procurement.ers.models import Settlement, SettlementLine, Term
from procurement.ers.services import contracts, factors, settlements
from procurement.ers.services.locking import wrong_step
from procurement.ers.views.terms import visible_term, visible_terms
from procurement.services.providers import provider_of


class SettleAgainForm(SourceForm):
    reason = ReasonField(label="Reason for settling again", help_text="Providers are told this.")


class ProviderTable(tables.Table):
    code = Column("Provider")
    awards = tables.Number()
    committed = tables.Money()
    paid = tables.Money()
    freed = tables.Money("Not paid")

    def render_code(self, value: str) -> str:
        return format_html('<a href="?{}">{}</a>', urlencode({"provider": value}), value)

    def value_code(self, value: str) -> str:
        return value


class LineTable(tables.Table):
    resource = Column(attrs={"td": {"class": "nowrap"}})
    period = Column("Period", accessor="period__code")
    renewal_number = tables.Number("Renewal")
    price = tables.Money("Price")
    hours = tables.Number()
    mw = tables.Mw("MW")
    test_factor = tables.Number("Test factor", places=4)
    availability = tables.Number(places=4)
    performance = tables.Number(places=4)
    weight = tables.Number("w", places=4)
    cost = tables.Money("Committed")
    payment = tables.Money("Payment")
    why = Column("Why w", visible=False, empty_values=())
    note = "why"

    class Meta:
        empty_text = "No award to show."

    def render_why(self, record: SettlementLine) -> str:
        if not record.deployed:
            return "Never deployed, so w = 1 and only availability counts."
        if record.hours_served < record.hours:
            return (
                f"Deployed, and exhausted after {record.hours_served} of its hours, so w = 0.25 × "
                f"{record.hours_served} ÷ {record.hours}."
            )
        return "Deployed, so w = 0.25."


class LineFilter(django_filters.FilterSet):
    provider = django_filters.CharFilter("provider__code", "iexact", label="Provider")
    resource = django_filters.CharFilter("resource__code", "icontains", label="Resource")


def _visible(user: User, pk: int) -> Settlement:
    return get_object_or_404(Settlement.objects.visible_to(user).select_related("term__year"), pk=pk)


@for_staff
def settle(request: Request, pk: int) -> HttpResponse:
    term = visible_term(request.user, pk)

    def start(sources: list[Any], reason: str = "") -> Any:
        return settlements.start_settlement(user=request.user, term=term, source=sources[0], reason=reason)

    return pages.step(
        request,
        template="ers/settle.html",
        title=f"Settle {term}",
        obstacle=wrong_step(term, *contracts.PUBLISHED),
        form=SettleAgainForm if term.settlements.in_force().exists() else SourceForm,
        button="Work out the payments",
        perform=start,
        back=term,
        term=term,
    )


@for_staff
def factor_workbook(request: Request, pk: int) -> HttpResponse:
    term: Term = get_object_or_404(visible_terms(request.user), pk=pk, state__in=contracts.PUBLISHED)
    header = [column.name for column in factors.FACTOR_COLUMNS]
    return pages.download(
        f"Factors {term}.xlsx", write_xlsx({"Factors": (header, factors.template_rows(term))})
    )


@for_everyone
def settlement_detail(request: Request, pk: int) -> HttpResponse:
    user, settlement = request.user, _visible(request.user, pk)
    lines = settlements.statement_lines(settlement, user)
    table = pages.filtered(request, LineTable, LineFilter, lines)
    if "all" in request.GET:
        table.per_page = None
    sums = {"committed": Sum("cost", default=ZERO), "paid": Sum("payment", default=ZERO)}
    totals, context = table.data.data.aggregate(**sums), {}
    whose = request.GET.get("provider", "").upper()
    if not user.is_staff:
        whose = str(provider_of(user) or user)
        del table.filterset.form.fields["provider"]
    elif not whose:
        by_provider = lines.order_by("provider__code").values(code=F("provider__code"))
        context["providers"] = ProviderTable(
            by_provider.annotate(awards=Count("pk"), **sums, freed=F("committed") - F("paid"))
        )
    return pages.page(
        request,
        "ers/settlement.html",
        title=f"Settlement of {settlement.term}" if context else f"Statement for {whose}, {settlement.term}",
        crumbs=[settlement.term],
        settlement=settlement,
        others=settlement.term.settlements.exclude(pk=pk).exclude(published_at=None),
        totals=totals | {"freed": totals["committed"] - totals["paid"]},
        table=table,
        **context,
    )


@for_staff
def publish(request: Request, pk: int) -> HttpResponse:
    settlement = _visible(request.user, pk)
    return pages.step(
        request,
        title=f"Publish the settlement of {settlement.term}",
        intro=(
            f"{dollars(settlement.paid)} is recorded as paid, and {dollars(settlement.freed)} of what was "
            "committed comes free. Each provider gets its statement."
        ),
        obstacle=""
        if settlement.state == Settlement.State.DRAFT
        else "Only a current draft can be published.",
        button="Publish",
        perform=partial(settlements.publish, user=request.user, settlement=settlement),
        done="The term is settled.",
        back=reverse("ers:settlement", args=[pk]),
        crumbs=[settlement.term],
    )
