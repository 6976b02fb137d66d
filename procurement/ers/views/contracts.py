"""Deployments, opting in, and renewals."""

from datetime import date
from functools import partial
from typing import Any

from django import forms
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html
from django_tables2 import Column

from ercotas.core import pages, tables, wording
from ercotas.core.access import Request, for_everyone, for_staff
from ercotas.core.errors import Refusal
from ercotas.core.forms import DayField, MomentField, MoneyField
from ercotas.core.money import round_half_up
from procurement.ers.forms import ReasonForm
from procurement.ers.models import Deployment, Period, Renewal, RenewalLine, Term
from procurement.ers.models.contracts import SERVICE_CHOICES
from procurement.ers.rules.contracts import hours_used
from procurement.ers.services import contracts, renewals
from procurement.ers.services.locking import wrong_step
from procurement.ers.views.terms import visible_term
from procurement.models import Provider, Resource
from procurement.views.access import for_members

TITLE = "Deployments and renewals"


class DeploymentForm(forms.Form):
    services = forms.MultipleChoiceField(choices=SERVICE_CHOICES, widget=forms.CheckboxSelectMultiple)
    started_at = MomentField(label="Started")
    ended_at = MomentField(label="Ended")
    note = forms.CharField(max_length=200, required=False, help_text="Providers can read this.")


class RenewalForm(forms.Form):
    service = forms.ChoiceField(choices=SERVICE_CHOICES)
    start_date = DayField(label="First day")
    use_unclosed = forms.BooleanField(
        label="If need be, take money from terms whose windows have not closed", required=False
    )


class ConfirmForm(forms.Form):
    previewed_cost = MoneyField(widget=forms.HiddenInput)


class OptInForm(forms.Form):
    resources = forms.MultipleChoiceField(
        label="Resources that will renew", required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, *args: Any, codes: list[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["resources"].choices = [(code, code) for code in codes]  # type: ignore[attr-defined]


class HoursTable(tables.Sheet):
    service = Column()
    contract = Column("Contract period")
    starts_at = tables.When("From")
    used = tables.Number("Hours deployed", places=2)
    left = tables.Number("Hours left", places=2)
    exhausted_at = tables.When("Exhausted")


class DeploymentTable(tables.Table):
    service = Column()
    started_at = tables.When()
    ended_at = tables.When()
    hours = tables.Number("Hours", places=2, empty_values=(), orderable=False)
    note = Column()
    remove = Column("Mistake", accessor="pk", orderable=False, exclude_from_export=True)

    class Meta:
        empty_text = "No deployment has been logged in this term."

    def value_hours(self, record: Deployment) -> Any:
        return round_half_up(hours_used([(record.started_at, record.ended_at)]))

    def render_hours(self, record: Deployment) -> str:
        return str(self.value_hours(record))

    def render_remove(self, value: int) -> str:
        return format_html('<a href="{}">Remove</a>', reverse("ers:remove_deployment", args=[value]))


class RenewalTable(tables.Sheet):
    service = Column(linkify=True)
    number = tables.Number("Renewal")
    start_date = tables.When()
    cost = tables.Money("Cost")
    shortfall = tables.Money("Short by")

    class Meta:
        empty_text = "Nothing has been renewed in this term."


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


def _url(term: Term) -> str:
    return reverse("ers:contracts", args=[term.pk])


def _place(term: Term) -> dict[str, Any]:
    return {
        "back": _url(term),
        "crumbs": [term, (TITLE, _url(term))],
        "obstacle": wrong_step(term, *contracts.PUBLISHED),
    }


@for_everyone
def overview(request: Request, pk: int) -> HttpResponse:
    term = visible_term(request.user, pk)
    current = [own[-1] for own in contracts.contracts(term).values()]
    rows = [
        {
            "service": each.service,
            "contract": f"Renewal {each.number}" if each.number else "First award",
            "starts_at": each.starts_at,
            "used": round_half_up(each.hours_used),
            "left": round_half_up(each.hours_left),
            "exhausted_at": each.exhausted_at,
        }
        for each in current
    ]
    renewable = term.is_published and not term.year.closed_at and not term.settlements.in_force().exists()
    return pages.page(
        request,
        "ers/contracts.html",
        title=TITLE,
        crumbs=[term],
        term=term,
        renewable=renewable,
        exhausted=[each.service for each in current if renewable and each.exhausted_at],
        hours=HoursTable(rows),
        deployments=DeploymentTable(
            term.deployments.all(), exclude=() if request.user.can_manage else ["remove"]
        ),
        renewals=RenewalTable(term.renewals.all()),
    )


@for_staff
def log_deployment(request: Request, pk: int) -> HttpResponse:
    term = visible_term(request.user, pk)
    return pages.step(
        request,
        title="Log a deployment",
        form=DeploymentForm,
        button="Log it",
        perform=partial(contracts.log_deployment, user=request.user, term=term),
        done="The deployment is logged.",
        **_place(term),
    )


@for_staff
def remove_deployment(request: Request, pk: int) -> HttpResponse:
    deployment = get_object_or_404(Deployment, pk=pk)
    return pages.step(
        request,
        title="Remove a deployment",
        intro=(
            f"{deployment.service}, from {wording.moment(deployment.started_at)}. History keeps a record of "
            "it."
        ),
        form=ReasonForm,
        button="Remove",
        perform=partial(contracts.remove_deployment, user=request.user, deployment=deployment),
        done="The deployment is removed.",
        **_place(deployment.term),
    )


@for_members
def opt_in(request: Request, provider: Provider, pk: int) -> HttpResponseBase:
    term = visible_term(request.user, pk)
    codes = list(contracts.renewable_resources(term, provider)) if term.is_published else []
    chosen = term.opt_ins.filter(resource__provider=provider).values_list("resource__code", flat=True)
    return pages.step(
        request,
        title="Opt in to renewal",
        intro=(
            "If deployments exhaust a service, the resources ticked here may be bought again for the rest "
            "of the term, at the same price."
        ),
        warning="" if codes else "You hold no paid award in this term.",
        form=OptInForm,
        form_options={"codes": codes, "initial": {"resources": list(chosen)}},
        button="Save",
        perform=partial(contracts.opt_in, user=request.user, term=term),
        done="Your choice is saved.",
        **_place(term),
    )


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
        **_place(term),
    )


@for_everyone
def renewal_detail(request: Request, pk: int) -> HttpResponse:
    renewal = get_object_or_404(Renewal.objects.select_related("term", "created_by"), pk=pk)
    lines = RenewalLine.objects.visible_to(request.user).filter(renewal=renewal)
    return pages.page(
        request,
        "ers/renewal.html",
        title=str(renewal),
        crumbs=_place(renewal.term)["crumbs"],
        renewal=renewal,
        postings=renewal.postings.all() if request.user.is_staff else (),
        table=LineTable(lines.select_related("provider", "resource", "period")),
    )
