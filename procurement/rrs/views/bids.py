"""Where a provider types, uploads, submits and withdraws its bids for a day."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from ercotas.core import clock, wording
from ercotas.core.access import Request
from ercotas.core.errors import BadInput, Refusal
from ercotas.core.forms import SourceForm
from ercotas.core.pages import download, page
from procurement.models import Provider
from procurement.rrs.bid_grid import Grid
from procurement.rrs.bid_workbook import write_workbook
from procurement.rrs.entries import Entry, read_entries
from procurement.rrs.models import Day
from procurement.rrs.rules.bids import KINDS
from procurement.rrs.services import bids
from procurement.rrs.services.days import window_of
from procurement.services import windows
from procurement.views.access import for_members
from procurement.views.refusals import refused
from procurement.views.submissions import posted_revision, standing, withdraw_page


def _day(pk: int) -> Day:
    return get_object_or_404(Day.objects.market().select_related("window"), pk=pk)


def _sent(day: Day, provider: Provider) -> list[Entry]:
    return bids.entries_in(windows.latest_submission(window_of(day), provider))


def _grid(request: Request, day: Day, provider: Provider) -> Grid:
    """What was posted, or else what stands."""
    grid = Grid(day)
    if request.method == "POST":
        grid.read(request.POST.dict())
    else:
        grid.fill(_sent(day, provider))
    return grid


def _show(request: Request, day: Day, provider: Provider, grid: Grid, **context: Any) -> HttpResponse:
    return page(
        request,
        "rrs/bid_form.html",
        title=f"Your bids for {day}",
        crumbs=[day],
        day=day,
        grid=grid,
        kinds=KINDS,
        earlier=bids.earlier_days(day, provider),
        **standing(request, window_of(day), provider),
        **context,
    )


@for_members
def bid_form(request: Request, provider: Provider, pk: int) -> HttpResponse:
    day = _day(pk)
    if request.method == "GET" and "copy" in request.GET:
        return _copy(request, day, provider)
    grid = _grid(request, day, provider)
    if request.method != "POST":
        return _show(request, day, provider, grid)
    if "widen" in request.POST:
        grid.widen(grid.columns + grid.can_widen)
        return _show(request, day, provider, grid, unsaved=True, widened=True)
    try:
        table = bids.table_of(day, grid.records())
        receipt = bids.submit_bids(user=request.user, day=day, table=table, based_on=posted_revision(request))
    except BadInput as bad:
        return _show(request, day, provider, grid, unsaved=True, faults=grid.mark(bad.problems))
    except Refusal as refusal:
        return _show(request, day, provider, grid, unsaved=True, **refused(refusal))
    arranged = (
        " and your self-arranged MW" if any(row["self_arranged"] and row["mw"] for row in table.rows) else ""
    )
    messages.success(request, f"We have received {wording.count(receipt.offer_count, 'bid')}{arranged}.")
    return redirect(receipt)


def _copy(request: Request, day: Day, provider: Provider) -> HttpResponse:
    source = {str(each.pk): each for each in bids.earlier_days(day, provider)}.get(request.GET["copy"])
    if source is None:
        messages.warning(request, "You have no bids to copy from that day.")
        return redirect("rrs:bid_form", day.pk)
    grid = Grid(day)
    notes = grid.copy(_sent(source, provider), [hour.label for hour in source.hours.all()])
    return _show(request, day, provider, grid, origin=source, notes=notes, unsaved=True)


@for_members
def bid_workbook(request: Request, provider: Provider, pk: int) -> HttpResponse:
    day = _day(pk)
    return download(
        f"RRS bids {provider} {day.date}.xlsx", write_workbook(day, provider, _grid(request, day, provider))
    )


@for_members
def bid_upload(request: Request, provider: Provider, pk: int) -> HttpResponse:
    day = _day(pk)
    form = SourceForm(request.POST, request.FILES) if request.method == "POST" else SourceForm()
    faults = {}
    if form.is_valid():
        [source], grid = form.cleaned_data["sources"], Grid(day)
        try:
            grid.fill(bids.check_bids(day=day, provider=provider, table=read_entries(source, day.date)))
        except Refusal as error:
            faults = refused(error)
        else:
            return _show(request, day, provider, grid, origin=source.name, unsaved=True)
    back = reverse("rrs:bid_form", args=[day.pk])
    return page(
        request,
        "rrs/bid_upload.html",
        title="Upload bids",
        crumbs=[day, ("Your bids", back)],
        day=day,
        form=form,
        button="Preview",
        back_url=back,
        warning=windows.why_not_open(window_of(day), clock.now()),
        **faults,
    )


@for_members
def bid_withdraw(request: Request, provider: Provider, pk: int) -> HttpResponse:
    day = _day(pk)
    back = reverse("rrs:bid_form", args=[day.pk])
    return withdraw_page(
        request,
        window_of(day),
        provider,
        noun="bid",
        subject=day,
        back=back,
        also="any self-arranged MW in it",
    )
