"""Load ratio shares: the sets on record, and typing or uploading a new one, with a preview."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from ercotas.core import clock, wording
from ercotas.core.access import Request, for_overseers, for_staff
from ercotas.core.errors import Refusal
from ercotas.core.forms import DayField, SourceForm
from ercotas.core.pages import page
from ercotas.core.tables import Number, Sheet, Table, When
from ercotas.core.tabular import Source, write_csv
from procurement.models import Provider
from procurement.rrs.models import ShareSet
from procurement.rrs.models.shares import SHARE_PLACES
from procurement.rrs.services import shares, statements
from procurement.views.refusals import refused


class SetTable(Table):
    effective_date = When("In force from", linkify=True)
    providers = Number("QSEs")
    created_at = When("Recorded")
    created_by = tables.Column("By")


class ShareTable(Sheet):
    provider = tables.Column(footer="Total")
    share = Number(places=SHARE_PLACES, total=True)


class ShareField(forms.Field):
    widget = forms.TextInput({"inputmode": "decimal", "class": "num"})

    def to_python(self, value: Any) -> Decimal:
        try:
            return shares.parse_share((value or "").strip() or "0")
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error


class DateForm(forms.Form):
    effective_date = DayField(label="In force from", help_text="The first operating day that uses them.")


class TypedForm(DateForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        latest = ShareSet.objects.first()
        before = latest.by_code() if latest else {}
        self._codes = {}
        for provider in Provider.objects.all():
            if provider.is_active or provider.code in before:
                self._codes[name := f"share-{provider.pk}"] = provider.code
                self.fields[name] = ShareField(
                    label=f"{provider.code}: {provider.name}",
                    required=False,
                    initial=f"{before[provider.code].normalize():f}" if provider.code in before else "",
                )

    def shares(self) -> dict[str, Decimal]:
        return {code: self.cleaned_data[name] for name, code in self._codes.items()}


class UploadForm(SourceForm, DateForm):
    def shares(self) -> dict[str, Decimal]:
        return shares.read_shares(self.cleaned_data["sources"][0])


def _crumbs() -> list[tuple[str, str]]:
    return [("Statements", reverse("rrs:statements")), ("Load ratio shares", reverse("rrs:shares"))]


@for_overseers
def share_list(request: Request) -> HttpResponse:
    sets = ShareSet.objects.select_related("created_by").annotate(providers=Count("shares"))
    in_force = ShareSet.objects.in_force(clock.today())
    return page(
        request,
        "rrs/shares.html",
        title="Load ratio shares",
        intro="Each QSE's part of the load, which sets its obligation. Of two sets with one date, "
        "the one recorded last counts.",
        crumbs=_crumbs()[:1],
        current=ShareTable(
            in_force.shares.select_related("provider") if in_force else [],
            empty_text="No shares are in force today. Statements cannot be issued without them.",
        ),
        table=SetTable(sets.order_by("-effective_date", "-id"), empty_text="None yet."),
    )


@for_overseers
def share_set(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(ShareSet, pk=pk)
    intro = f"Recorded by {found.created_by} on {wording.moment(found.created_at)}."
    if ShareSet.objects.in_force(found.effective_date) != found:
        intro += " A later set with the same date has replaced this one."
    table = ShareTable(found.shares.select_related("provider"))
    return page(request, "core/list.html", title=str(found), intro=intro, table=table, crumbs=_crumbs())


@for_staff
def share_edit(request: Request) -> HttpResponse:
    intro = "Write a quarter as 0.25 or 25%, and leave blank a QSE without load. The shares must add up to 1."
    return _enter(request, TypedForm, "Edit load ratio shares", intro)


@for_staff
def share_upload(request: Request) -> HttpResponse:
    intro = "A table with the columns provider and share (0.25 or 25%). The shares must add up to 1."
    return _enter(request, UploadForm, "Upload load ratio shares", intro)


def _enter(
    request: Request, form_class: type[TypedForm | UploadForm], title: str, intro: str
) -> HttpResponse:
    """Preview, then save. The previewed shares travel in the page."""
    frame: dict[str, Any] = {"title": title, "crumbs": _crumbs(), "back_url": reverse("rrs:shares")}
    waiting = statements.waiting_days().first()
    form = form_class(
        initial={"effective_date": waiting.date if waiting else clock.today() + timedelta(days=1)}
    )
    faults = {}
    try:
        if "previewed" in request.POST and (dated := DateForm(request.POST)).is_valid():
            previewed = shares.read_shares(Source.from_text(request.POST["previewed"], "preview"))
            saved = shares.record_shares(user=request.user, shares=previewed, **dated.cleaned_data)
            messages.success(request, "The shares were recorded.")
            return redirect(saved)
        if request.method == "POST" and (form := form_class(request.POST, request.FILES)).is_valid():
            preview = _preview(form.cleaned_data["effective_date"], form.shares())
            return page(request, "rrs/share_preview.html", **preview, **frame)
    except Refusal as error:
        faults = refused(error)
    return page(request, "core/step.html", form=form, button="Preview", intro=intro, **frame, **faults)


def _preview(effective_date: date, after: Mapping[str, Decimal]) -> dict[str, Any]:
    shares.check_total(after)
    in_force = ShareSet.objects.in_force(effective_date)
    before = in_force.by_code() if in_force else {}
    return {
        "effective_date": effective_date,
        "rows": [
            (code, before.get(code, 0), after.get(code, 0))
            for code in sorted({*before, *after})
            if before.get(code) or after.get(code)
        ],
        "previewed": write_csv(("provider", "share"), after.items()),
        "waiting": statements.waiting_days().filter(date__gte=effective_date).count(),
        "issued": statements.settled_days().filter(date__gte=effective_date).count(),
    }
