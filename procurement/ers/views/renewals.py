"""Previewing and confirming a renewal."""

from datetime import date
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django_tables2 import Column

from ercotas.core import pages, tables
from ercotas.core.access import Request, for_everyone, for_staff
from ercotas.core.errors import Refusal
from ercotas.core.forms import DayField, MoneyField
from procurement.ers.models import Period, Renewal, RenewalLine, Term
from procurement.ers.models.contracts import SERVICE_CHOICES
from procurement.ers.services import contracts, renewals
from procurement.ers.views.contracts import under_contracts
from procurement.ers.views.terms import visible_term
from procurement.models import Provider, Resource


class RenewalForm(forms.Form):
    service = forms.ChoiceField(choices=SERVICE_CHOICES)
    start_date = DayField(label="First day")
    use_unclosed = forms.BooleanField(
        label="If need be, take money from terms whose windows have not closed", required=False
    )


class ConfirmForm(forms.Form):
    previewed_cost = MoneyField(widget=forms.HiddenInput)


class LineTable(tables.Table):
    provider = Column()
    resource = Column()
    period = Column(accessor="period__code", verbose_name="Period")
    mw = tables.Mw("MW")
    price = tables.Money("Price ($/MW/h)")
    hours = tables.Number()
    cost = tables.Money("Cost")
    bought = tables.Badge("Outcome")

    class Meta:
        empty_text = "None of your resources was in this renewal."

    def value_bought(self, value: bool) -> str:
        return "Renewed" if value else "Out of money"

    def render_bought(self, value: bool) -> str:
        return tables.badge(self.value_bought(value))


class FundTable(tables.Sheet):
    label = Column("Money", footer="Total")
    there = tables.Money("There is", total=True)
    used = tables.Money("This uses", total=True)


def _preview(plan: renewals.Plan) -> dict[str, Any]:
    held = [(each, True) for each in plan.bought] + [(each, False) for each in plan.left_out]
    providers, resources, periods = (
        model.objects.in_bulk({getattr(each, f"{model._meta.model_name}_id") for each, _ in held})
        for model in (Provider, Resource, Period)
    )
    rows = [
        vars(each)
        | {
            "provider": providers[each.provider_id],
            "resource": resources[each.resource_id],
            "period": periods[each.period_id],
            "bought": bought,
        }
        for each, bought in held
    ]
    funds = [
        {"label": fund.label, "there": fund.total, "used": plan.paid_by[fund.label]} for fund in plan.funds
    ]
    return {
        "plan": plan,
        "renewed": len({each.resource_id for each in plan.bought}),
        "asked": len(resources),
        "funds": FundTable(funds),
        "lines": LineTable(rows, orderable=False),
    }


def _default_choice(term: Term, service: str) -> dict[str, str | date]:
    current = [own[-1] for own in contracts.contracts(term).values()]
    exhausted = [each for each in current if each.exhausted_at and service in ("", each.service)]
    return (
        {"service": exhausted[0].service, "start_date": renewals.first_day(exhausted[0])} if exhausted else {}
    )


@for_staff
def renew(request: Request, pk: int) -> HttpResponse:
    """The choice is in the address, so that a preview can be reloaded, exported and shared."""
    term = visible_term(request.user, pk)
    chosen = (
        request.GET if "start_date" in request.GET else _default_choice(term, request.GET.get("service", ""))
    )
    choice, preview = RenewalForm(chosen or None), {}
    if choice.is_valid():
        try:
            preview = _preview(renewals.plan_renewal(term=term, **choice.cleaned_data))
        except Refusal as refusal:
            preview = {"warning": str(refusal)}

    def confirm(**confirmed: Any) -> Renewal:
        if not choice.is_valid():
            raise Refusal("Choose a service and its first day, and preview the renewal.")
        return renewals.renew(user=request.user, term=term, **choice.cleaned_data, **confirmed)

    return pages.step(
        request,
        template="ers/renew.html",
        title="Renew a service",
        form=ConfirmForm,
        button="Confirm the renewal",
        perform=confirm,
        done="The renewal is bought, and its providers have been told.",
        choice=choice,
        **preview,
        **under_contracts(term),
    )


@for_everyone
def renewal_detail(request: Request, pk: int) -> HttpResponse:
    renewal = get_object_or_404(Renewal.objects.select_related("term", "created_by"), pk=pk)
    lines = RenewalLine.objects.visible_to(request.user).filter(renewal=renewal)
    return pages.page(
        request,
        "ers/renewal.html",
        title=str(renewal),
        crumbs=under_contracts(renewal.term)["crumbs"],
        renewal=renewal,
        postings=renewal.postings.all() if request.user.is_staff else (),
        table=LineTable(lines.select_related("provider", "resource", "period")),
    )
