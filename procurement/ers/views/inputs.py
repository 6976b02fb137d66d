"""Pages for what the worksheet is made of: price caps and weights."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from ercotas.core import audit, pages
from ercotas.core.access import Request, for_everyone, for_staff
from ercotas.core.errors import BadInput, Problem, Refusal
from procurement.ers import forms, tables
from procurement.ers.models import Assessment, BudgetYear, Period, Term, TypedMean
from procurement.ers.services import caps, years
from procurement.ers.views.terms import visible_term


@for_staff
def year_caps(request: Request, pk: int) -> HttpResponse:
    year = get_object_or_404(BudgetYear, pk=pk)
    gaps: dict[Term, list[Problem]] = {}
    if request.method == "POST":
        refusals = years.for_each_term_in_set_up(caps.refresh_caps, user=request.user, year=year)
        if not refusals:
            messages.success(
                request, "The price caps are worked out for each term that is not yet announced."
            )
            return redirect(year)
        gaps = {
            term: why.problems if isinstance(why, BadInput) else [Problem(str(why))]
            for term, why in refusals.items()
        }
    rows = [(term, gaps.get(term)) for term in year.terms.prefetch_related("periods")]
    return pages.page(request, "ers/year_caps.html", title="Price caps", crumbs=[year], year=year, rows=rows)


def _cap_row(period: Period) -> dict[str, Any]:
    working = period.cap_working
    row: dict[str, Any] = {"code": period.code}
    for name in ("rrs_average", "non_spin_average", "program_cost"):
        row[name] = working.get(name) and Decimal(working[name])
    for ramp in ("10", "30"):
        cap = row[f"cap_{ramp}"] = getattr(period, f"cap_{ramp}")
        if working and cap == Decimal(working[f"cap_{ramp}"]):
            row[f"basis_{ramp}"] = working[f"basis_{ramp}"]
        elif cap is not None:
            row[f"basis_{ramp}"] = (
                "the year's fixed cap" if cap == period.term.year.fixed_price_cap else "set by hand"
            )
    return row


@for_everyone
def term_caps(request: Request, pk: int) -> HttpResponse:
    term = visible_term(request.user, pk)
    periods = term.bought_periods()
    means = [
        {
            **mean,
            "code": period.code,
            "service": TypedMean.Service(mean["service"]).label,
            "mean": Decimal(mean["mean"]),
        }
        for period in periods
        for mean in sorted(
            period.cap_working.get("means", []), key=lambda mean: mean["service"], reverse=True
        )
    ]
    return pages.page(
        request,
        "ers/term_caps.html",
        title=f"Price caps for {term}",
        crumbs=[term],
        term=term,
        program=next(
            (period.cap_working for period in periods if period.cap_working.get("program_cost")), None
        ),
        caps=tables.CapTable([_cap_row(period) for period in periods]),
        means=tables.MeanTable(means),
    )


@for_staff
def refresh_caps(request: Request, pk: int) -> HttpResponse:
    term = visible_term(request.user, pk)
    return pages.step(
        request,
        title="Work out the price caps",
        intro=(
            "The caps are taken afresh from typed means and uploaded prices. Any that were set by hand are "
            "replaced."
        ),
        button="Work out",
        perform=lambda: caps.refresh_caps(user=request.user, term=term),
        done="The price caps are worked out.",
        back=reverse("ers:term_caps", args=[pk]),
        crumbs=[term],
    )


@for_staff
def typed_means(request: Request, pk: int) -> HttpResponse:
    term = visible_term(request.user, pk)

    def save(cells: Mapping[caps.MeanKey, Decimal | None]) -> None:
        with audit.acting(request.user, "Type yearly means"):
            caps.save_typed_means(user=request.user, term=term, means=cells)
            caps.refresh_caps(user=request.user, term=term)

    history = [start.year for start, _ in caps.history_spans(term)]
    return pages.step(
        request,
        template="core/grid_step.html",
        title="Type yearly means",
        intro=(
            "Mean day-ahead prices in $/MW/h, by the year in which each earlier term started. Where a cell "
            "is blank, uploaded prices are used."
        ),
        form=forms.MeansForm,
        form_options={"term": term, "years": history, "typed": caps.typed_means(term)},
        button="Save and work out the caps",
        perform=save,
        done="The price caps are worked out.",
        back=reverse("ers:term_caps", args=[pk]),
        crumbs=[term.year, term],
    )


@for_staff
def weights(request: Request, pk: int) -> HttpResponse:
    year = get_object_or_404(BudgetYear, pk=pk)
    if year.weighs_by_capacity:
        return _assessments(request, year)
    return pages.step(
        request,
        template="core/grid_step.html",
        title="Risk factors",
        intro="Low is 1–29, medium 30–79 and high 80–100. A term's factors are fixed once it is announced.",
        form=forms.RiskFactorsForm,
        form_options={"terms": years.terms_in_set_up(year)},
        button="Save",
        perform=lambda cells: years.set_risk_factors(user=request.user, year=year, factors=cells),
        done="The risk factors are saved.",
        back=year,
    )


def _assessments(request: Request, year: BudgetYear) -> HttpResponse:
    def apply() -> dict[Term, Refusal]:
        return years.for_each_term_in_set_up(years.apply_assessments, user=request.user, year=year)

    def record(**figure: Any) -> str:
        years.record_assessment(user=request.user, **figure)
        apply()
        return request.path

    if "apply" in request.POST:
        refusals = apply()
        for refusal in refusals.values():
            messages.warning(request, str(refusal))
        return redirect(request.path if refusals else year)
    return pages.step(
        request,
        template="ers/assessments.html",
        title="Capacity requirements",
        form=forms.AssessmentForm,
        button="Record and apply",
        perform=record,
        done="The figure is recorded, and applied to each term that has all of its seasons.",
        back=year,
        year=year,
        requirements=tables.RequirementTable(year.terms.prefetch_related("periods")),
        figures=tables.AssessmentTable(Assessment.objects.all()),
    )
