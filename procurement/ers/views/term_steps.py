"""The steps that staff take a term through."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from django.http import HttpResponse

from ercotas.core import clock, pages, wording
from ercotas.core.access import Request, for_staff
from ercotas.core.errors import Refusal
from ercotas.core.money import dollars
from procurement.ers import forms, tables
from procurement.ers.models import Term
from procurement.ers.services import budget, clearings, ledger, terms, worksheet
from procurement.ers.services.locking import wrong_step
from procurement.ers.views.terms import parameter_table, visible_term
from procurement.views.windows import ExtendForm

State = Term.State


def term_step(
    request: Request, term: Term, service: Any, button: str, at: Sequence[Term.State], **options: Any
) -> HttpResponse:
    options["obstacle"] = wrong_step(term, *at)
    options.setdefault("title", f"{button}: {term}")
    perform = partial(service, user=request.user, term=term)
    return pages.step(request, button=button, perform=perform, back=term, crumbs=[term.year, term], **options)


@for_staff
def announce(request: Request, pk: int) -> HttpResponse:
    term = visible_term(request.user, pk)
    awaited, warnings = terms.awaited_term(term), []
    if awaited:
        warnings.append(
            f"The money of {awaited} has not been carried forward. To go ahead anyway, give a reason."
        )
    if worksheet.changed_since_allocation(term.year):
        warnings.append("Weights, hours or price caps have changed since the spend caps were allocated.")
    if term.start_date <= clock.today():
        warnings.append(f"This term started on {wording.day(term.start_date)}.")
    return term_step(
        request,
        term,
        terms.announce,
        "Announce",
        [State.SET_UP],
        intro=(
            "Every provider is told these parameters. From then on only the spend caps and the deadline "
            "can change."
        ),
        warning=" ".join(warnings),
        table=parameter_table(term),
        table_heading="Parameters",
        form=forms.WaiverForm if awaited else forms.WindowForm,
        done="The term is announced, and providers have been told.",
    )


@for_staff
def open_window(request: Request, pk: int) -> HttpResponse:
    intro = "Providers can submit from now on. The deadline stays as announced."
    return term_step(
        request,
        visible_term(request.user, pk),
        terms.open_term,
        "Open now",
        [State.ANNOUNCED],
        intro=intro,
        done="The window is open.",
    )


@for_staff
def extend(request: Request, pk: int) -> HttpResponse:
    term = visible_term(request.user, pk)
    return term_step(
        request,
        term,
        terms.extend_deadline,
        "Extend the deadline",
        [State.ANNOUNCED, State.OPEN],
        intro=f"The deadline is {wording.moment(term.window.closes_at)}." if term.window else "",
        form=ExtendForm,
        done="The deadline is extended, and providers have been told.",
    )


@for_staff
def close_window(request: Request, pk: int) -> HttpResponse:
    intro = (
        "Closing is final. It freezes the caps, fixes the draw, and opens the offers to staff and auditors."
    )
    return term_step(
        request,
        visible_term(request.user, pk),
        terms.close_term,
        "Close the window",
        [State.OPEN],
        intro=intro,
        done="The window is closed.",
    )


@for_staff
def rerun(request: Request, pk: int) -> HttpResponse:
    return term_step(
        request,
        visible_term(request.user, pk),
        terms.rerun,
        "Run again in a new window",
        [State.CLOSED, State.DRAFT],
        intro=(
            "The closed book stays on record but no longer counts. The new window has a new secret, and "
            "the same frozen caps."
        ),
        form=forms.RerunForm,
        done="The new window is announced, and providers have been told.",
    )


@for_staff
def clear(request: Request, pk: int) -> HttpResponse:
    term = visible_term(request.user, pk)
    return term_step(
        request,
        term,
        clearings.start_clearing,
        "Run the clearing",
        [State.CLOSED, State.DRAFT],
        intro=(
            "Each period clears against these frozen caps. The result is a draft, which moves no money "
            "until it is published."
        ),
        table=parameter_table(term),
        table_heading="Parameters",
    )


@for_staff
def carry(request: Request, pk: int) -> HttpResponse:
    term = visible_term(request.user, pk)
    unspent = ledger.term_balance(term)
    preview: dict[str, Any] = {
        "warning": "No unclosed term is left, so all of it is held back until the year closes."
    }
    if budget.receiving_terms(term.year, term):
        try:
            preview = {
                "table": tables.ShareTable(budget.plan_carry(term, unspent)),
                "table_heading": "If nothing is held back",
            }
        except Refusal as refusal:
            preview = {"warning": str(refusal)}
    return term_step(
        request,
        term,
        budget.carry_forward,
        "Carry forward",
        [State.PUBLISHED],
        intro=f"{dollars(unspent)} of the term's money is not committed.",
        form=forms.CarryForm,
        done="The money is carried forward.",
        **preview,
    )
