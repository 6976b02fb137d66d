"""The page of one series, and the steps that exclude a stretch of it."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime, timedelta
from fractions import Fraction
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

import pandas as pd
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.dateparse import parse_datetime

from ercotas.core import charts, pages
from ercotas.core.access import Request, for_overseers, for_staff
from ercotas.core.market_time import day_start
from ercotas.core.money import round_down
from ercotas.core.tabular import write_csv, write_xlsx
from ercotas.marketdata import catalogue, quality, services, store, summary, tables
from ercotas.marketdata.forms import ExclusionForm, RangeForm, ReasonForm
from ercotas.marketdata.models import Exclusion
from ercotas.marketdata.series import Excluded
from ercotas.marketdata.tables import series_url

CHART_BUCKETS = 1200
MOST_LISTED = 2000
MOST_IN_XLSX = 200_000
# Stretches are judged against this much data on each side, so that zooming in changes little.
CONTEXT = timedelta(days=183)


@for_overseers
def series(request: Request) -> HttpResponse:
    if "name" not in request.GET:
        return redirect("marketdata:index")
    steps, stored, zone = _chosen(request)
    form = RangeForm(request.GET)
    start, end = _span(form, stored, zone)
    around = max(start - CONTEXT, stored.start), min(end + CONTEXT, stored.end)
    wider = store.read(stored.name, *around, minutes=stored.minutes)
    values = wider[(wider.index >= start) & (wider.index < end)]
    can_xlsx = values.count() <= MOST_IN_XLSX
    if request.GET.get("export") in ("values.csv", "values.xlsx" if can_xlsx else "values.csv"):
        return _export(values, zone, request.GET["export"].rpartition(".")[2])
    found = quality.inspect(wider, name=stored.name, minutes=stored.minutes)
    found = [one for one in found if one.start < end and one.end > start]
    excluded = store.exclusions([stored.name], start, end)
    rows = [_row(one, stored, excluded, zone) for one in found[:MOST_LISTED]]
    hidden = () if request.user.can_manage else ("action",)
    exclusions = Exclusion.objects.filter(name=stored.name, start__lt=end, end__gt=start)
    corrections = store.corrections(stored.name, stored.minutes, start, end, limit=MOST_LISTED)
    with timezone.override(zone):
        return pages.page(
            request,
            "marketdata/series.html",
            title=catalogue.title(stored.name),
            crumbs=[("Market data", reverse("marketdata:index"))],
            stored=stored,
            steps=steps,
            zone=zone.key,
            form=form,
            can_xlsx=can_xlsx,
            cut_at=MOST_LISTED if len(found) > MOST_LISTED or len(corrections) == MOST_LISTED else None,
            figure=_figure(values, stored.name, zone, excluded) if values.count() else None,
            months=tables.MonthTable(_months(values, stored, zone)),
            gaps=tables.StretchTable([row for row in rows if row["kind"] == quality.GAP]),
            suspects=tables.SuspectTable([row for row in rows if row["kind"] != quality.GAP], exclude=hidden),
            exclusions=tables.ExclusionTable(
                exclusions.select_related("created_by", "lifted_by"), exclude=hidden
            ),
            corrections=tables.HistoryTable(corrections),
        )


def _chosen(request: Request) -> tuple[list[store.Coverage], store.Coverage, ZoneInfo]:
    """The steps at which the URL's series is stored, the one that it asks for, and that one's zone."""
    steps = store.coverage(request.GET["name"]) if catalogue.is_name(request.GET["name"]) else []
    if not steps:
        raise Http404
    stored = next((one for one in steps if str(one.minutes) == request.GET.get("minutes")), steps[0])
    return steps, stored, store.zone_of(stored.name, minutes=stored.minutes)


def _span(form: RangeForm, stored: store.Coverage, zone: ZoneInfo) -> tuple[datetime, datetime]:
    days = form.cleaned_data if form.is_valid() else {}
    start = day_start(days["start"], zone) if days.get("start") else stored.start
    end = day_start(days["end"] + timedelta(days=1), zone) if days.get("end") else stored.end
    return max(start, stored.start), min(end, stored.end)


def _row(
    stretch: quality.Stretch, stored: store.Coverage, excluded: Sequence[Excluded], zone: ZoneInfo
) -> dict[str, Any]:
    start, end = stretch.start.astimezone(zone), stretch.end.astimezone(zone)
    is_excluded = any(one.start <= stretch.start and stretch.end <= one.end for one in excluded)
    query = {
        "name": stored.name,
        "minutes": stored.minutes,
        "start": start.isoformat(),
        "end": end.isoformat(),
    }
    return asdict(stretch) | {
        "url": series_url(stored.name, stored.minutes, start=start.date(), end=end.date()),
        "excluded": is_excluded,
        "action": "" if is_excluded else reverse("marketdata:exclude", query=query),
    }


def _months(values: pd.Series, stored: store.Coverage, zone: ZoneInfo) -> list[dict[str, Any]]:
    return [
        {
            "month": first,
            "url": series_url(stored.name, stored.minutes, start=first, end=last),
            "count": count,
            "missing": intervals - count,
            "percent": round_down(Fraction(100 * count, intervals)),
        }
        for first, last, count, intervals in summary.by_month(values, zone)
    ]


def _figure(values: pd.Series, name: str, zone: ZoneInfo, excluded: Sequence[Excluded]) -> charts.Figure:
    def wall(moment: datetime) -> str:
        return f"{moment.astimezone(zone):%Y-%m-%d %H:%M}"

    points = summary.outline(values, buckets=CHART_BUCKETS)
    times = [wall(moment) for moment in pd.DatetimeIndex(points.index).to_pydatetime()]
    line = {"x": times, "y": charts.numbers(points), "mode": "lines" if len(times) > 48 else "lines+markers"}
    band = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "fillcolor": charts.RED, "opacity": 0.25}
    return charts.figure(
        f"{catalogue.title(name)} over time",
        [line | {"line": {"width": 1}}],
        y=catalogue.unit(name),
        xaxis={"range": [times[0], times[-1]]},
        shapes=[
            band | {"x0": wall(one.start), "x1": wall(one.end), "line": {"color": charts.RED}}
            for one in excluded
        ],
    )


def _export(values: pd.Series, zone: ZoneInfo, extension: str) -> HttpResponse:
    """In the product's own layout, so that the file can be corrected and uploaded again."""
    present, name = values.dropna(), str(values.name)
    starts = pd.DatetimeIndex(present.index).tz_convert(zone).to_pydatetime()
    rows = [(start.isoformat(), value) for start, value in zip(starts, present.tolist(), strict=True)]
    header = ("interval_start", name)
    content = write_csv(header, rows) if extension == "csv" else write_xlsx({name: (header, rows)})
    return pages.download(f"{name}.{extension}", content)


def _instant(text: str) -> datetime | None:
    try:
        return parse_datetime(text)
    except ValueError:
        return None


@for_staff
def exclude(request: Request) -> HttpResponse:
    if "name" not in request.GET:
        return redirect("marketdata:index")
    _, stored, zone = _chosen(request)
    name = stored.name
    span = {key: _instant(request.GET.get(key, "")) for key in ("start", "end")}
    with timezone.override(zone):
        return pages.step(
            request,
            title="Exclude a stretch",
            intro=f"Later studies treat these values as missing. They stay stored. Times are in {zone.key}.",
            button="Exclude",
            form=ExclusionForm,
            form_options={"initial": span},
            perform=partial(services.exclude, name=name, user=request.user),
            done="The stretch is excluded.",
            back=series_url(name, stored.minutes),
            crumbs=_crumbs(name),
        )


@for_staff
def lift(request: Request, pk: int) -> HttpResponse:
    exclusion = get_object_or_404(Exclusion, pk=pk)
    return pages.step(
        request,
        title="Lift the exclusion",
        intro=f"Later studies use these values again. They were excluded for this reason: {exclusion.reason}",
        button="Lift",
        form=ReasonForm,
        perform=partial(services.lift, exclusion=exclusion, user=request.user),
        done="The exclusion is lifted.",
        back=series_url(exclusion.name),
        crumbs=_crumbs(exclusion.name),
    )


def _crumbs(name: str) -> list[tuple[str, str]]:
    return [("Market data", reverse("marketdata:index")), (catalogue.title(name), series_url(name))]
