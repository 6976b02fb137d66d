"""What is on record for a month's study, and the upload and preview that every table of inputs shares."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from django.contrib import messages
from django.db.models import Count, Max, Min
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.text import capfirst

from ercotas.core import clock, pages, previews, wording
from ercotas.core import tables as core_tables
from ercotas.core.access import Request, for_overseers, for_staff
from ercotas.core.errors import Refusal
from ercotas.core.forms import SourceForm
from ercotas.core.models import Upload
from ercotas.core.tabular import Source
from ercotas.marketdata import catalogue, store
from requirements import forms, tables
from requirements.models import InstalledWind, LargestUnit, Method
from requirements.models.inputs import month_name
from requirements.rules.method import HOURS
from requirements.rules.periods import Period, study_periods, year_before
from requirements.services import inputs, series, studies, uploads
from requirements.views.common import crumbs


class Line(NamedTuple):
    name: str
    state: str
    detail: str
    upload_url: str = ""
    list_url: str = ""


def _month(request: Request) -> date | None:
    form = forms.MonthForm(request.GET)
    return form.cleaned_data["month"] if form.is_valid() else None


def _admin(model: Any) -> str:
    return reverse(f"admin:requirements_{model._meta.model_name}_changelist")


def _crumbs() -> list[Any]:
    return [*crumbs(), ("Inputs", reverse("requirements:inputs"))]


@for_overseers
def index(request: Request) -> HttpResponse:
    month, method = _month(request) or studies.next_month(), Method.objects.first() or Method()
    as_of, zone = min(studies.usual_as_of(month, method), clock.today()), series.zone_for(month)
    used = inputs.gather(month=month, as_of=as_of, zone=zone, method=method, version=store.latest_version())
    periods = study_periods(month, as_of, zone, method.rules())
    return pages.page(
        request,
        "requirements/inputs.html",
        title="Inputs",
        intro=(
            f"What a study of {month:%B %Y}, as of {wording.day(as_of)}, would find. A missing input leaves "
            "its term out."
        ),
        crumbs=crumbs(),
        form=forms.MonthForm(initial={"month": month}),
        groups={"Tables and figures": [*_tables(month, used), *_figures(used)], "Series": _series(*periods)},
    )


def _tables(month: date, used: inputs.Inputs) -> Iterator[Line]:
    prior = used["prior_source"] or f"Nothing for {year_before(month):%B %Y}"
    for kind, hours, detail in (
        (uploads.EARLIER, used["prior"], f"{prior}. "),
        (uploads.CPS1, used["cps1"], ""),
        (uploads.EXHAUSTION, used["exhaustion"], ""),
        (uploads.WIND_TABLE, used["wind_table"], ""),
        (uploads.RESERVE, used["reserve"], ""),
    ):
        lacking = "The method's own" if kind is uploads.RESERVE else "Missing"
        state = "On record" if len(hours) == len(HOURS) else f"{len(hours)} of 24 hours" if hours else lacking
        held = kind.model.objects.aggregate(
            count=Count("month", distinct=True), first=Min("month"), last=Max("month")
        )
        if held["count"]:
            span = " to ".join(map(month_name, sorted({held["first"], held["last"]})))
            detail += f"Entered for {wording.count(held['count'], 'month')}: {span}."
        yield Line(kind.title, state, detail, reverse(f"requirements:upload-{kind.slug}"), _admin(kind.model))


def _figures(used: inputs.Inputs) -> Iterator[Line]:
    wind, unit = used["installed_wind"], used["largest_unit_mw"]
    growth = (
        f"{wind[0]:,.0f} MW, against {wind[1]:,.0f} MW a year before."
        if wind
        else "Upload a wind_capacity series, or type figures that reach back a year."
    )
    yield Line("Installed wind", "On record" if wind else "Missing", growth, "", _admin(InstalledWind))
    state, detail = ("Missing", "") if unit is None else ("On record", f"{unit:,} MW.")
    yield Line("Largest unit", state, detail, "", _admin(LargestUnit))


def _series(earlier: Period, recent: Period) -> list[Line]:
    lines = []
    for name in series.NAMES:
        periods = [recent] if name.endswith("_deployed") else [earlier, recent]
        found = [store.read(name, period.start, period.end) for period in periods]
        shares = [100 * int(values.count()) // max(len(values), 1) for values in found]
        state = "On record" if all(shares) else "In part" if any(shares) else "Missing"
        detail = "; ".join(f"{share}% of {period}" for share, period in zip(shares, periods, strict=True))
        lines.append(Line(catalogue.title(name), state, f"{detail}.", reverse("marketdata:upload")))
    return lines


@for_staff
def upload(request: Request, kind: uploads.Kind) -> HttpResponse:
    def check(sources: list[Source], month: date | None = None) -> str:
        kept = uploads.check(user=request.user, kind=kind, source=sources[0], month=month)
        query = {"month": f"{month:%Y-%m}"} if month else {}
        return reverse(f"requirements:preview-{kind.slug}", args=[kept.pk], query=query)

    return pages.step(
        request,
        title=f"{kind.title}: upload",
        intro=f"{kind.layout} You see what would change before anything is saved.",
        button="Preview",
        form=forms.InputUploadForm if kind.dated else SourceForm,
        perform=check,
        back=reverse("requirements:inputs"),
        crumbs=_crumbs(),
    )


@for_staff
def preview(request: Request, kind: uploads.Kind, pk: int) -> HttpResponse:
    kept, month = get_object_or_404(Upload, pk=pk), _month(request)
    try:
        changes = uploads.changes(kind, kept.source(), month)
    except Refusal:
        messages.error(request, f"{kept.name} is not a table of this kind. Upload one here.")
        return redirect(f"requirements:upload-{kind.slug}")
    return previews.confirm(
        request,
        title=f"{kind.title}: preview",
        changes=changes,
        tally=previews.tally((change.outcome for change in changes), kept.name),
        table=_change_table(kind, changes),
        done=f"{kind.title}: saved.",
        perform=partial(uploads.save, user=request.user, kind=kind, upload=kept, month=month),
        back=reverse("requirements:inputs"),
        crumbs=_crumbs(),
    )


def _change_table(kind: uploads.Kind, changes: list[uploads.Change]) -> core_tables.Table:
    def shown(value: Any) -> str:
        return "blank" if value is None else f"{float(value):,.10g}"

    def cell(change: uploads.Change, name: str) -> str:
        was = f"{shown(change.old[name])} → " if change.old and change.old[name] != change.new[name] else ""
        return was + shown(change.new[name])

    right = {"th": {"class": "num"}, "td": {"class": "num"}}
    columns = [
        ("month", tables.Month()),
        ("hour_ending", core_tables.Number("HE")),
        *(
            (each.name, tables.Text(capfirst(each.verbose_name), attrs=right, orderable=False))
            for each in kind.fields
        ),
        ("outcome", core_tables.Badge("Change")),
    ]
    rows = [
        {"month": change.month, "hour_ending": change.hour_ending, "outcome": change.outcome}
        | {name: cell(change, name) for name in change.new}
        for change in changes
    ]
    return core_tables.Table(rows, extra_columns=columns)
