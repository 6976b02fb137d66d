"""The list of terms, and a term's page."""

from typing import Any

import django_filters
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from ercotas.core import clock, pages
from ercotas.core.access import Request, for_everyone
from ercotas.core.models import User
from procurement.ers import next_steps, tables
from procurement.ers.models import Term
from procurement.ers.services import offers, worksheet
from procurement.services import windows
from procurement.services.providers import provider_of
from procurement.views.windows import steps, submitter_table


class TermFilter(django_filters.FilterSet):
    name = django_filters.CharFilter(label="Search", lookup_expr="icontains")
    state = django_filters.ChoiceFilter(label="Step", choices=Term.State.choices)


def visible_terms(user: User) -> QuerySet[Term]:
    terms = Term.objects.select_related("year", "window")
    return terms if user.is_staff else terms.exclude(window=None)


def visible_term(user: User, pk: int) -> Term:
    return get_object_or_404(visible_terms(user).prefetch_related("periods"), pk=pk)


@for_everyone
def term_list(request: Request) -> HttpResponse:
    table = pages.filtered(
        request, tables.TermTable, TermFilter, visible_terms(request.user).order_by("-start_date")
    )
    return pages.page(request, "core/list.html", title="ERS terms", table=table)


def parameter_table(term: Term) -> tables.ParameterTable:
    return tables.ParameterTable(
        [line for line in worksheet.worksheet(term.year) if line.period.term_id == term.pk]
    )


@for_everyone
def term_detail(request: Request, pk: int) -> HttpResponse:
    user, term = request.user, visible_term(request.user, pk)
    context: dict[str, Any] = {"crumbs": [term.year] if user.is_staff else [("Terms", reverse("ers:terms"))]}
    if user.can_manage:
        context["next"] = next_steps.for_term(term)
    if term.window:
        context["takes_offers"] = windows.why_not_open(term.window, clock.now()) is None
        if user.is_staff:
            context["submitters"] = submitter_table(term.window)
        elif provider := provider_of(user):
            context["next"] = next_steps.for_provider(term, provider)
            context["submission"] = windows.latest_submission(term.window, provider)
            context["allowances"] = offers.allowances(term, provider)
    return pages.page(
        request,
        "ers/term.html",
        title=term.name,
        term=term,
        window=term.window,
        steps=steps(list(Term.State), term.state),
        parameters=parameter_table(term),
        holidays=term.year.holidays.filter(date__range=(term.start_date, term.last_date)),
        settlement=term.settlements.in_force().first(),
        results=term.clearings.in_force().first(),
        **context,
    )
