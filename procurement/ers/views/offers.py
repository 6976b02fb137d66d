"""Where a provider types, uploads, submits and withdraws its offers for a term."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from ercotas.core import clock, wording
from ercotas.core.access import Request
from ercotas.core.errors import BadInput, Problem, Refusal
from ercotas.core.forms import SourceForm
from ercotas.core.pages import download, page
from procurement.draw import sha256_hex
from procurement.ers.models import Term
from procurement.ers.offer_grid import Grid
from procurement.ers.offer_workbook import read_offers, write_workbook
from procurement.ers.rules.offers import SERVICES
from procurement.ers.services import offers
from procurement.ers.services.terms import window_of
from procurement.models import Provider, Submission
from procurement.services import windows
from procurement.views.access import for_members
from procurement.views.refusals import refused
from procurement.views.submissions import posted_revision, standing, withdraw_page


def _announced(pk: int) -> Term:
    return get_object_or_404(Term.objects.select_related("year", "window"), pk=pk, window__isnull=False)


def _latest(term: Term, provider: Provider) -> Submission | None:
    return windows.latest_submission(window_of(term), provider)


def _crumbs(term: Term) -> list[Any]:
    return [term, ("Your offers", reverse("ers:offer_form", args=[term.pk]))]


def _show(request: Request, term: Term, grid: Grid, **context: Any) -> HttpResponse:
    return page(
        request,
        "ers/offer_form.html",
        title=f"Your offers for {term}",
        crumbs=[term],
        term=term,
        grid=grid,
        services=SERVICES,
        facts=offers.period_facts(term, grid.provider),
        earlier=offers.earlier_submission(term, grid.provider),
        **standing(request, window_of(term), grid.provider),
        **context,
    )


def _fingerprint(problems: Sequence[Problem]) -> str:
    return sha256_hex("\n".join(problem.message for problem in problems))


def _warnings(grid: Grid, problems: Sequence[Problem]) -> dict[str, Any]:
    return {"warnings": grid.mark(problems), "fingerprint": _fingerprint(problems)}


@for_members
def offer_form(request: Request, provider: Provider, pk: int) -> HttpResponse:
    term = _announced(pk)
    grid = Grid(term, provider)
    if request.method == "POST":
        grid.read(request.POST.dict())
        return _submit(request, term, grid)
    if "copy" in request.GET and (earlier := offers.earlier_submission(term, provider)):
        left_out = grid.fill(offers.offers_in(earlier))
        return _show(request, term, grid, left_out=left_out, origin=earlier.window, unsaved=True)
    return _show(request, term, grid, left_out=grid.fill(offers.offers_in(_latest(term, provider))))


def _submit(request: Request, term: Term, grid: Grid) -> HttpResponse:
    send = partial(offers.submit_offers, user=request.user, term=term, based_on=posted_revision(request))
    try:
        try:
            receipt = send(table=grid.table())
        except offers.WouldBeRejected as doomed:
            # "Submit anyway" covers the warnings that were shown, and none that a later edit has caused.
            if request.POST.get("anyway") != _fingerprint(doomed.problems):
                raise
            receipt = send(table=grid.table(), accept_rejections=True)
    except offers.WouldBeRejected as doomed:
        context = _warnings(grid, doomed.problems)
    except BadInput as bad:
        context = {"faults": grid.mark(bad.problems)}
    except Refusal as refusal:
        context = refused(refusal)
    else:
        messages.success(request, f"We have received {wording.count(receipt.offer_count, 'offer')}.")
        return redirect(receipt)
    return _show(request, term, grid, unsaved=True, **context)


@for_members
def offer_workbook(request: Request, provider: Provider, pk: int) -> HttpResponse:
    """The standing offers or, when the grid is posted here, whatever it holds."""
    term = _announced(pk)
    grid = Grid(term, provider)
    if request.method == "POST":
        grid.read(request.POST.dict())
    else:
        grid.fill(offers.offers_in(_latest(term, provider)))
    return download(f"ERS offers {provider} {term}.xlsx", write_workbook(term, grid))


@for_members
def offer_upload(request: Request, provider: Provider, pk: int) -> HttpResponse:
    term = _announced(pk)
    form = SourceForm(request.POST, request.FILES) if request.method == "POST" else SourceForm()
    faults = {}
    if form.is_valid():
        [source] = form.cleaned_data["sources"]
        try:
            table = read_offers(source, provider.code)
            checked = offers.check_offers(term=term, provider=provider, table=table)
        except Refusal as error:
            faults = refused(error)
        else:
            grid = Grid(term, provider)
            grid.fill(checked)
            in_order = grid.table()
            checked = offers.check_offers(term=term, provider=provider, table=in_order)
            warnings = _warnings(grid, offers.breaches(term=term, table=in_order, offers=checked))
            return _show(request, term, grid, origin=source.name, unsaved=True, **warnings)
    return page(
        request,
        "ers/offer_upload.html",
        title="Upload offers",
        crumbs=_crumbs(term),
        term=term,
        form=form,
        button="Preview",
        back_url=reverse("ers:offer_form", args=[term.pk]),
        warning=windows.why_not_open(window_of(term), clock.now()),
        **faults,
    )


@for_members
def offer_withdraw(request: Request, provider: Provider, pk: int) -> HttpResponse:
    term = _announced(pk)
    back = reverse("ers:offer_form", args=[term.pk])
    return withdraw_page(request, window_of(term), provider, noun="offer", subject=term, back=back)
