from functools import partial
from pathlib import PurePath
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from ercotas.core import pages
from ercotas.core.access import Request, for_overseers, for_staff
from ercotas.core.errors import Refusal
from ercotas.core.forms import SourceForm
from ercotas.core.models import Upload
from ercotas.core.tabular import Source
from requirements.ramps import charts, tables
from requirements.ramps.files import read_curve
from requirements.ramps.forms import CurveForm
from requirements.ramps.models import PowerCurve
from requirements.ramps.rules import turbines
from requirements.ramps.services import curves
from requirements.ramps.views import crumbs


@for_staff
def upload(request: Request) -> HttpResponse:
    def check(sources: list[Source]) -> str:
        kept = curves.check_file(user=request.user, source=sources[0])
        return reverse("ramps:curve_preview", args=[kept.pk])

    return pages.step(
        request,
        title="Upload a power curve",
        intro="A table of two columns: wind_speed in m/s, and output in any one unit, such as kW. "
        "You see the curve before it is saved.",
        button="Check the curve",
        form=SourceForm,
        perform=check,
        back=reverse("ramps:index"),
        crumbs=crumbs(),
    )


@for_staff
def preview(request: Request, pk: int) -> HttpResponse:
    kept = get_object_or_404(Upload, pk=pk, created_by=request.user)
    try:
        curve = read_curve(kept.source())
    except Refusal as refusal:
        raise Http404 from refusal  # an upload of some other kind
    initial = {"name": PurePath(kept.name).stem, "cut_in": curve.cut_in, "cut_out": curve.cut_out}
    return pages.step(
        request,
        title="Preview of the power curve",
        intro=(
            "Nothing has been saved yet. Cut-in and cut-out are read from the table: change them if need be."
        ),
        button="Save the curve",
        form=CurveForm,
        form_options={"initial": initial},
        perform=partial(curves.save_curve, user=request.user, upload=kept),
        done="The power curve is saved.",
        back=reverse("ramps:index"),
        template="ramps/curve_preview.html",
        crumbs=crumbs(),
        **_shown(curve),
    )


@for_overseers
def detail(request: Request, pk: int) -> HttpResponse:
    curve = get_object_or_404(PowerCurve, pk=pk)
    return pages.page(
        request, "ramps/curve.html", title=curve.name, curve=curve, crumbs=crumbs(), **_shown(curve.rule())
    )


def _shown(curve: turbines.PowerCurve) -> dict[str, Any]:
    rows = [
        {"speed": speed, "output": output, "percent": 100 * float(curve.share(speed))}
        for speed, output in curve.points
    ]
    return {"points": tables.PointTable(rows), "figure": charts.power_curve(curve)}
