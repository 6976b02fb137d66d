"""A published term's hours left, its deployments, and opting in to renewal."""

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
from ercotas.core.forms import MomentField
from ercotas.core.money import round_half_up
from procurement.ers.forms import ReasonForm
from procurement.ers.models import Deployment, Term
from procurement.ers.models.contracts import SERVICE_CHOICES
from procurement.ers.rules.contracts import hours_used
from procurement.ers.services import contracts
from procurement.ers.services.locking import wrong_step
from procurement.ers.views.terms import visible_term
from procurement.models import Provider
from procurement.views.access import for_members

TITLE = "Deployments and renewals"


class DeploymentForm(forms.Form):
    services = forms.MultipleChoiceField(choices=SERVICE_CHOICES, widget=forms.CheckboxSelectMultiple)
    started_at = MomentField(label="Started")
    ended_at = MomentField(label="Ended")
    note = forms.CharField(max_length=200, required=False, help_text="Providers can read this.")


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


def _url(term: Term) -> str:
    return reverse("ers:contracts", args=[term.pk])


def under_contracts(term: Term) -> dict[str, Any]:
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
        **under_contracts(term),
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
        **under_contracts(deployment.term),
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
        **under_contracts(term),
    )
