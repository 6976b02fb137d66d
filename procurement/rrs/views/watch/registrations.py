"""Registered load resources, by QSE and over time."""

from collections.abc import Mapping
from datetime import date
from functools import partial

import django_tables2
from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from ercotas.core import charts, clock, pages, previews, tables
from ercotas.core.access import Request, for_overseers, for_staff
from ercotas.core.errors import Refusal
from ercotas.core.forms import DayField, SourceForm
from ercotas.core.models import Upload
from ercotas.core.tabular import Source
from procurement.rrs.rules.registration import Total, history
from procurement.rrs.services import registrations
from procurement.rrs.views.watch import crumbs, tab

NAMED_QSES = 5  # The chart has six colours.


class DateForm(forms.Form):
    on = DayField(label="Registered on", required=False)


class QseTable(tables.Table):
    qse = django_tables2.Column("QSE", footer="All")
    resources = tables.Number(total=True)
    mw = tables.Mw("Registered", places=1, total=True)


class DateTable(tables.Table):
    per_page = 12
    effective_date = tables.When("From")
    qses = tables.Number("QSEs")
    resources = tables.Number()
    mw = tables.Mw("Registered", places=1)


class ChangeTable(tables.Table):
    resource = django_tables2.Column()
    qse = django_tables2.Column("QSE")
    effective_date = tables.When("From")
    old_mw = tables.Mw("On record")
    mw = tables.Mw("In the file")
    outcome = tables.Badge("Change")


@for_overseers
def index(request: Request) -> HttpResponse:
    form = DateForm(request.GET if "on" in request.GET else {"on": clock.today()})
    on = (form.cleaned_data["on"] if form.is_valid() else None) or clock.today()
    totals = history(registrations.entries())
    standing = next((totals[day] for day in reversed(totals) if day <= on), {})
    qses = [{"qse": qse, "resources": each.count, "mw": each.mw} for qse, each in sorted(standing.items())]
    dates = [
        {
            "effective_date": day,
            "qses": len(by_qse),
            "resources": sum(each.count for each in by_qse.values()),
            "mw": sum(each.mw for each in by_qse.values()),
        }
        for day, by_qse in reversed(totals.items())
    ]
    return tab(
        request,
        "registrations",
        intro="The load resources that are registered to give Responsive Reserve.",
        form=form,
        on=on,
        standing=next((row for row in dates if row["effective_date"] <= on), None),  # type: ignore[operator]
        figure=_chart(totals) if totals else None,
        qses=QseTable(qses, empty_text="No load resource was registered on this date."),
        dates=DateTable(dates, empty_text="Staff add registrations in Set-up, or upload a table of them."),
    )


def _chart(totals: Mapping[date, Mapping[str, Total]]) -> charts.Figure:
    latest = totals[max(totals)]
    totals = {**totals, max(clock.today(), *totals): latest}
    named = sorted(latest, key=lambda qse: -latest[qse].mw)[:NAMED_QSES]
    series = {qse: [day.get(qse, Total()).mw for day in totals.values()] for qse in named}
    others = [sum(each.mw for qse, each in day.items() if qse not in named) for day in totals.values()]
    line = {"x": list(totals), "mode": "lines", "line": {"shape": "hv"}}
    traces = [
        {**line, "name": name, "y": charts.numbers(values), "stackgroup": "mw"}
        for name, values in (series | ({"Others": others} if any(others) else {})).items()
    ]
    return charts.figure(
        "Registered MW over time, by QSE", traces, y="Registered (MW)", hovermode="x unified"
    )


@for_staff
def upload(request: Request) -> HttpResponse:
    def check(sources: list[Source]) -> str:
        kept = registrations.check(user=request.user, source=sources[0])
        return reverse("rrs:registration_preview", args=[kept.pk])

    return pages.step(
        request,
        title="Upload load registrations",
        intro="Columns resource, effective_date and mw, and optionally qse. A row stands until the "
        "resource's next date, and 0 MW ends its registration. You see what would change before it is saved.",
        button="Preview",
        form=SourceForm,
        perform=check,
        back=reverse("rrs:registrations"),
        crumbs=crumbs("registrations"),
    )


@for_staff
def preview(request: Request, pk: int) -> HttpResponse:
    kept = get_object_or_404(Upload, pk=pk, created_by=request.user)
    try:
        changes = registrations.changes(kept.source())
    except Refusal:
        messages.error(request, f"{kept.name} does not read as registrations. Upload a table of them here.")
        return redirect("rrs:registration_upload")
    return previews.confirm(
        request,
        title="Load registrations: preview",
        changes=changes,
        tally=previews.tally((change.outcome for change in changes), kept.name),
        table=ChangeTable(changes),
        perform=partial(registrations.save, user=request.user, upload=kept),
        done="The registrations are saved.",
        back=reverse("rrs:registrations"),
        crumbs=crumbs("registrations"),
    )
