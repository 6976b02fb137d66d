"""Deployments: their list, their record and their telemetry."""

from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Any

import django_filters
import django_tables2
from django import forms
from django.db.models import Count, QuerySet
from django.forms.models import model_to_dict
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from ercotas.core import charts, pages, previews, tables
from ercotas.core.access import Request, for_overseers, for_staff
from ercotas.core.errors import Refusal
from ercotas.core.forms import DayFilter, MomentField, ReasonField, SourceForm
from ercotas.core.market_time import MARKET_ZONE
from ercotas.core.models import Upload
from ercotas.core.tabular import Source, cells
from procurement.models import Provider
from procurement.rrs.models import Deployment
from procurement.rrs.rules.performance import Verdict
from procurement.rrs.services import deployments
from procurement.rrs.views.watch import crumbs, tab, verdicts
from procurement.rrs.watch_files import LARGEST_MW

WAITING = "No telemetry"
COLOURS = {Verdict.PASSED: charts.GREEN, Verdict.FAILED: charts.RED, Verdict.NOT_PROVEN: charts.ORANGE}


class InstantField(MomentField):
    """Typed to the second, and with an offset if need be, which a browser's own picker cannot take."""

    widget = forms.DateTimeInput({"placeholder": "2024-11-30 14:05:30"})

    def prepare_value(self, value: Any) -> Any:
        return value.astimezone(MARKET_ZONE).isoformat(" ") if isinstance(value, datetime) else value

    def to_python(self, value: Any) -> Any:
        if not value:
            return None
        try:
            typed = cells.timestamp(value)
        except ValueError as error:
            raise forms.ValidationError("Write a date and time, as 2024-11-30 14:05:30.") from error
        if not typed.tzinfo and MARKET_ZONE.utcoffset(typed) != MARKET_ZONE.utcoffset(typed.replace(fold=1)):
            raise forms.ValidationError(
                "The clocks changed in this hour. Add -05:00 for CDT or -06:00 for CST."
            )
        return super().to_python(typed)


def _mw(label: str, least: str = "0.001", **options: Any) -> forms.DecimalField:
    return forms.DecimalField(
        label=label, min_value=Decimal(least), max_value=LARGEST_MW, decimal_places=3, **options
    )


class DeploymentForm(forms.Form):
    provider = forms.ModelChoiceField(Provider.objects.all(), label="QSE")
    instructed_at = InstantField(label="Instructed at")
    requested_mw = _mw("Requested MW")
    declared_mw = _mw("Declared capability, MW", help_text="The request counts only up to this.")
    ended_at = InstantField(label="Ended at")
    ending = forms.ChoiceField(label="Ended by", choices=Deployment.Ending.choices)
    load_limit_mw = _mw(
        "Load limit, MW", "0", required=False, help_text="Blank takes that hour's, from its operating day."
    )
    longest_gap_seconds = forms.IntegerField(
        label="Longest wait between readings, in seconds",
        initial=60,
        min_value=1,
        max_value=300,
        help_text="A longer one is a gap in the telemetry.",
    )


class CorrectionForm(DeploymentForm):
    reason = ReasonField()


class DeploymentFilter(django_filters.FilterSet):
    provider = django_filters.ModelChoiceFilter(queryset=Provider.objects.all(), label="QSE")
    verdict = django_filters.ChoiceFilter(choices=[(each.value,) * 2 for each in Verdict], label="Verdict")
    first = DayFilter("instructed_at", "date__gte", label="From")
    last = DayFilter("instructed_at", "date__lte", label="To")


class DeploymentTable(tables.Table):
    instructed_at = tables.When("Instructed", linkify=lambda record: record.get_absolute_url())
    provider = django_tables2.Column("QSE", accessor="provider__code")
    requested_mw = tables.Mw("Requested", places=1)
    declared_mw = tables.Mw("Declared", places=1)
    ended_at = tables.When("Ended")
    verdict = tables.Badge(default=WAITING)
    has_gaps = tables.Flag("Gaps")
    is_over_armed = tables.Flag("Over-armed")


@for_overseers
def index(request: Request) -> HttpResponse:
    table = pages.filtered(
        request,
        DeploymentTable,
        DeploymentFilter,
        Deployment.objects.select_related("provider"),
        empty_text="No deployments. Staff record one, then upload its telemetry.",
    )
    intro = "A QSE must deliver 95% to 150% of a deployment within 10 minutes, and hold it to the end."
    return tab(request, "deployments", intro=intro, table=table, figure=_chart(table.data.data))


def _chart(shown: QuerySet[Deployment]) -> charts.Figure | None:
    rows = shown.order_by().values_list("verdict", "provider__code").annotate(count=Count("pk"))
    counts = {(verdict, qse): count for verdict, qse, count in rows}
    qses = sorted({qse for _, qse in counts})
    bars = [
        {
            "type": "bar",
            "name": verdict or WAITING,
            "x": qses,
            "y": [counts.get((verdict, qse), 0) for qse in qses],
            "marker": {"color": COLOURS.get(verdict, charts.GREY)},
        }
        for verdict in sorted({verdict for verdict, _ in counts}, reverse=True)
    ]
    layout: dict[str, Any] = {"barmode": "stack", "height": 240, "xaxis": {"type": "category"}}
    if max(counts.values(), default=0) < 5:
        layout["yaxis"] = {"dtick": 1}
    return charts.figure("Verdicts by QSE", bars, y="Deployments", **layout) if bars else None


@for_staff
def record(request: Request) -> HttpResponse:
    return pages.step(
        request,
        title="Record a deployment",
        intro="You upload its telemetry next.",
        button="Record",
        form=DeploymentForm,
        perform=partial(deployments.record, user=request.user),
        back=reverse("rrs:deployments"),
        crumbs=crumbs("deployments"),
    )


@for_staff
def correct(request: Request, pk: int) -> HttpResponse:
    deployment = get_object_or_404(Deployment, pk=pk)
    return pages.step(
        request,
        title="Correct the deployment",
        intro="Its telemetry is judged again. The history keeps the earlier figures and verdict.",
        button="Save",
        form=CorrectionForm,
        form_options={"initial": model_to_dict(deployment)},
        perform=partial(deployments.record, user=request.user, correcting=deployment),
        done="The deployment is corrected.",
        back=deployment,
        crumbs=[*crumbs("deployments"), deployment],
    )


@for_overseers
def detail(request: Request, pk: int) -> HttpResponse:
    deployment = get_object_or_404(Deployment, pk=pk)
    kept = deployment.telemetry
    if kept and "original" in request.GET:
        return pages.download(kept.name if "." in kept.name else f"{kept.name}.txt", bytes(kept.content))
    return pages.page(
        request,
        "rrs/watch/deployment.html",
        title=str(deployment),
        deployment=deployment,
        crumbs=crumbs("deployments"),
        **(verdicts.shown(deployment.instruction(), deployments.readings(deployment, kept)) if kept else {}),
    )


@for_staff
def upload(request: Request, pk: int) -> HttpResponse:
    deployment = get_object_or_404(Deployment, pk=pk)

    def check(sources: list[Source]) -> str:
        kept = deployments.check_telemetry(user=request.user, deployment=deployment, source=sources[0])
        return reverse("rrs:telemetry_preview", args=[pk, kept.pk])

    return pages.step(
        request,
        title="Upload telemetry",
        intro="Columns time and delivered_mw, and optionally armed_mw. Times without a UTC offset are "
        "Central. You see the verdict before anything is saved.",
        button="Preview",
        form=SourceForm,
        perform=check,
        back=deployment,
        crumbs=[*crumbs("deployments"), deployment],
    )


@for_staff
def preview(request: Request, pk: int, upload_pk: int) -> HttpResponse:
    deployment = get_object_or_404(Deployment, pk=pk)
    kept = get_object_or_404(Upload, pk=upload_pk, created_by=request.user)
    try:
        readings = deployments.readings(deployment, kept)
    except Refusal as refusal:
        raise Http404 from refusal  # an upload of some other kind
    replaces = f", in place of {deployment.telemetry}" if deployment.telemetry else ""
    return previews.confirm(
        request,
        title="Telemetry: preview",
        template="rrs/watch/telemetry_preview.html",
        changes=deployments.basis(deployment),
        tally=f"the readings from {kept.name}{replaces}",
        perform=partial(deployments.save_telemetry, user=request.user, deployment=deployment, upload=kept),
        done="The telemetry and its verdict are saved.",
        back=deployment,
        crumbs=[*crumbs("deployments"), deployment],
        **verdicts.shown(deployment.instruction(), readings),
    )
