from collections.abc import Mapping, Sequence
from functools import partial
from itertools import groupby
from operator import itemgetter
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from ercotas.core import pages
from ercotas.core.access import Request, for_overseers, for_staff
from ercotas.marketdata.catalogue import title
from requirements.ramps import charts, tables
from requirements.ramps.forms import StudyForm
from requirements.ramps.models import PowerCurve, RampStudy, Scenario
from requirements.ramps.services import studies
from requirements.ramps.views import crumbs


@for_overseers
def index(request: Request) -> HttpResponse:
    return pages.page(
        request,
        "ramps/index.html",
        title="Ramp studies",
        studies=tables.StudyTable(
            RampStudy.objects.select_related("run__created_by").defer("inputs", "result", "run__inputs")
        ),
        scenarios=tables.ScenarioTable(Scenario.objects.prefetch_related("regions", "sites")),
        curves=tables.CurveTable(PowerCurve.objects.all()),
    )


@for_staff
def create(request: Request) -> HttpResponse:
    return pages.step(
        request,
        title="Run a ramp study",
        intro="It covers the load, wind, solar and uncurtailed wind that are stored for these dates.",
        button="Run the study",
        form=StudyForm,
        perform=partial(studies.start_study, user=request.user),
        back=reverse("ramps:index"),
        crumbs=crumbs(),
    )


@for_staff
@require_POST
def repeat(request: Request, pk: int) -> HttpResponse:
    return redirect(studies.start_repeat(user=request.user, study=get_object_or_404(RampStudy, pk=pk)))


@for_overseers
def detail(request: Request, pk: int) -> HttpResponse:
    study = get_object_or_404(RampStudy, pk=pk)
    result = study.result
    forms = {name: tables.ercot_form(columns) for name, columns in _by_series(result["columns"])}
    return pages.page(
        request,
        "ramps/study.html",
        title=str(study),
        crumbs=crumbs(),
        study=study,
        forms=[(f"{title(name)} ramps", form) for name, form in forms.items()],
        figures=tables.all_figures(result["columns"]),
        coincidences=tables.coincidences(result["coincidences"]),
        coverage=tables.CoverageTable(result["coverage"]),
        exclusions=tables.exclusions(study.inputs["exclusions"]),
        **forms,  # each under its own name too, by which it is exported
        **_hours(result["columns"], request.GET.get("minutes", "60")),
        **_scenario(study),
    )


def _hours(columns: tables.Rows, wanted: str) -> dict[str, Any]:
    spans = sorted({column["minutes"] for column in columns})
    span = next((minutes for minutes in spans if str(minutes) == wanted), spans[0])
    chosen = [column for column in columns if column["minutes"] == span]
    return {
        "spans": spans,
        "span": span,
        "hours": tables.by_hour(chosen),
        "hour_charts": [(title(name), charts.by_hour(name, pair)) for name, pair in _by_series(chosen)],
    }


def _scenario(study: RampStudy) -> dict[str, Any]:
    if not study.inputs["scenario"]:
        return {}
    found = study.result["comparisons"]
    return {
        "parts": tables.parts(study.inputs["scenario"]),
        "comparisons": tables.comparisons(found),
        "cap_charts": [
            (name, charts.beside_cap(name, list(rows), study.inputs["cap_mw"]))
            for name, rows in groupby(found, tables.compared)
        ],
    }


def _by_series(columns: tables.Rows) -> list[tuple[str, Sequence[Mapping[str, Any]]]]:
    return [(name, list(group)) for name, group in groupby(columns, itemgetter("series"))]
