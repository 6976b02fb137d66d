from functools import partial
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from ercotas.core import pages
from ercotas.core import tables as core_tables
from ercotas.core.access import Request, for_overseers, for_staff
from ercotas.core.models import Run
from requirements import charts, forms, tables
from requirements.rules.method import HOURS
from requirements.services import backtests, studies

Scores = list[tuple[str, list[dict[str, Any]]]]  # Each candidate's name, and its hours and then its total.


def _crumbs() -> list[tuple[str, str]]:
    return [("Backtests", reverse("requirements:backtests"))]


@for_overseers
def index(request: Request) -> HttpResponse:
    runs = backtests.backtests().select_related("created_by").defer("result")
    return pages.page(
        request, "requirements/backtests.html", title="Backtests", table=tables.BacktestTable(runs)
    )


@for_staff
def start(request: Request) -> HttpResponse:
    return pages.step(
        request,
        title="Start a backtest",
        intro="Test published plans and methods against what really happened in the same months.",
        button="Start the backtest",
        form=forms.BacktestForm,
        form_options={"initial": {"first_month": studies.next_month() - 2 * studies.MONTH}},
        perform=partial(backtests.start_backtest, user=request.user),
        back=reverse("requirements:backtests"),
        crumbs=_crumbs(),
    )


@for_overseers
def detail(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(backtests.backtests(), pk=pk, state=Run.State.DONE)
    candidates = run.result["candidates"]
    tested = {
        key: label
        for key, label in backtests.SERVICES.items()
        if any(key in each["scores"] for each in candidates)
    }
    service = request.GET.get("service", next(iter(tested)))
    if service not in tested:
        raise Http404
    scores: Scores = [
        (each["name"], each["scores"][service]) for each in candidates if service in each["scores"]
    ]
    aims = {f"Aim of {rows[-1]['aim_percent']:g}%": [rows[-1]["aim_percent"]] * 24 for _, rows in scores}
    return pages.page(
        request,
        "requirements/backtest.html",
        title=run.title,
        crumbs=_crumbs(),
        run=run,
        tested=tested,
        service=service,
        uneven=len({rows[-1]["months"] for _, rows in scores}) > 1 or len(scores) < len(candidates),
        totals=tables.ScoreTable([rows[-1] | {"name": name} for name, rows in scores]),
        hours=_hour_table(scores),
        months=tables.BacktestMonthTable(run.result["months"]),
        rate_figure=charts.by_hour(
            "How often each hour was exceeded", _lines(scores, "rate_percent"), dashed=aims, y="% exceeded"
        ),
        mw_figure=charts.by_hour("Mean MW bought in each hour", _lines(scores, "mean_mw")),
    )


def _lines(scores: Scores, key: str) -> dict[str, list[Any]]:
    return {name: [row[key] for row in rows[:-1]] for name, rows in scores}


def _hour_table(scores: Scores) -> tables.HourSheet:
    columns: list[tuple[str, Any]] = []
    rows: list[dict[str, Any]] = [{"hour_ending": hour} for hour in HOURS]
    for place, (name, hours) in enumerate(scores):
        for key, column in (
            ("rate_percent", core_tables.Number(f"{name}: exceeded", places=2, unit="%")),
            ("aim_percent", core_tables.Number("Aim", places=1, unit="%")),
            ("mean_mw", core_tables.Mw("Bought", places=0)),
        ):
            columns.append((f"{key}_{place}", column))
            for row, score in zip(rows, hours[:-1], strict=True):
                row[f"{key}_{place}"] = score[key]
    return tables.HourSheet(rows, extra_columns=columns)
