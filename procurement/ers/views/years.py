"""A budget year's pages and steps."""

from functools import partial

from django import forms as django_forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from ercotas.core import pages
from ercotas.core.access import Request, for_overseers, for_staff
from ercotas.core.errors import Refusal
from ercotas.core.money import ZERO, dollars
from procurement.ers import forms, next_steps, tables
from procurement.ers.models import BudgetYear, Term
from procurement.ers.services import budget, ledger, worksheet, years
from procurement.ers.views.ledger import waterfall


@for_overseers
def year_list(request: Request) -> HttpResponse:
    return pages.page(
        request, "ers/years.html", title="Budget years", table=tables.YearTable(BudgetYear.objects.all())
    )


@for_staff
def year_create(request: Request) -> HttpResponse:
    return pages.step(
        request,
        title="Create a budget year",
        intro=(
            "The year gets its own copy of the rulebook, with terms, periods, holidays and hours. All of "
            "it can be edited."
        ),
        form=forms.YearForm,
        button="Create",
        perform=partial(years.create_year, user=request.user),
        back=reverse("ers:years"),
    )


@for_overseers
def year_detail(request: Request, pk: int) -> HttpResponse:
    year = get_object_or_404(BudgetYear, pk=pk)
    sheet = tables.WorksheetTable(
        worksheet.worksheet(year), exclude=() if year.allocated_at else ("allocated", "carried_in")
    )
    sheet.columns["weight"].column.verbose_name = (
        "Capacity (MW)" if year.weighs_by_capacity else "Risk factor"
    )
    return pages.page(
        request,
        "ers/year.html",
        title=year.name,
        crumbs=[("Budget years", reverse("ers:years"))],
        year=year,
        next=next_steps.for_year(year) if request.user.can_manage else None,
        changed=worksheet.changed_since_allocation(year),
        held_back=ledger.balances(year)[ledger.HELD_BACK],
        terms=tables.TermTable(year.terms.select_related("window"), exclude=["year"]),
        worksheet=sheet,
        waterfall=waterfall(year) if year.allocated_at else None,
    )


@for_staff
def allocate(request: Request, pk: int) -> HttpResponse:
    year = get_object_or_404(BudgetYear, pk=pk)
    try:
        preview = {"table": tables.ShareTable(budget.plan_allocation(year)), "table_heading": "Spend caps"}
    except Refusal as refusal:
        preview = {"warning": str(refusal)}
    again = year.allocated_at is not None
    return pages.step(
        request,
        title="Reallocate" if again else "Allocate the budget",
        intro=(
            "Only the balances of terms whose windows have not closed are shared again. Providers are told "
            "of any change to an announced term."
        )
        if again
        else (
            f"{dollars(year.budget)} is shared by weight × hours × price cap. The budget cannot be edited "
            "afterwards."
        ),
        form=forms.ReasonForm if again else django_forms.Form,
        button="Reallocate" if again else "Allocate",
        perform=partial(budget.allocate, user=request.user, year=year),
        done="The spend caps are set.",
        back=year,
        **preview,  # type: ignore[arg-type]
    )


@for_staff
def release(request: Request, pk: int) -> HttpResponse:
    year = get_object_or_404(BudgetYear, pk=pk)
    held, receivers = ledger.balances(year)[ledger.HELD_BACK], budget.receiving_terms(year)
    return pages.step(
        request,
        title="Release held-back money",
        intro=(
            f"{dollars(held)} is held back. What you release goes to "
            f"{', '.join(map(str, receivers)) or 'no term, as none is left'}."
        ),
        form=forms.ReleaseForm,
        form_options={"initial": {"amount": held}},
        button="Release",
        perform=partial(budget.release_held_back, user=request.user, year=year),
        done="The money is released.",
        back=year,
    )


@for_staff
def close_year(request: Request, pk: int) -> HttpResponse:
    year = get_object_or_404(BudgetYear, pk=pk)
    expiring = sum((move.amount for move in budget.expiring(year)), ZERO)
    unbought = ", ".join(term.name for term in year.terms.filter(state=Term.State.SET_UP))
    return pages.step(
        request,
        title="Close the year",
        intro=f"{dollars(expiring)} is not committed, and will expire. Closing cannot be undone.",
        warning=f"No auction has been held for {unbought}, and none can be once the year is closed."
        if unbought
        else "",
        button="Close the year",
        perform=partial(budget.close_year, user=request.user, year=year),
        done="The year is closed.",
        back=year,
    )
