"""The list of plans, a plan's figures, and its exports. Providers read these once it is published."""

from typing import Any
from zoneinfo import ZoneInfo

from django.http import Http404, HttpResponse
from django.utils.text import capfirst

from ercotas.core import pages
from ercotas.core.access import Request, for_everyone
from ercotas.core.tabular import write_xlsx
from requirements import charts, files, tables
from requirements.models import Plan, Service
from requirements.rules.method import HOURS
from requirements.services import calculation, plans
from requirements.views import working
from requirements.views.common import get_plan, plan_page


@for_everyone
def index(request: Request) -> HttpResponse:
    visible = Plan.objects.visible_to(request.user).brief()
    advice = " Upload load and wind under Market data, then start a study." if request.user.can_manage else ""
    table = pages.filtered(
        request, tables.PlanTable, tables.PlanFilter, visible, empty_text=f"No plan to show.{advice}"
    )
    return pages.page(request, "requirements/plans.html", title="Monthly plans", table=table)


@for_everyone
def detail(request: Request, pk: int) -> HttpResponse:
    plan = get_plan(request, pk)
    lines = {str(service.label): plan.figures[service] for service in Service}
    limit = {"Load limit": lines.pop(str(Service.LOAD_LIMIT.label))}
    context: dict[str, Any] = {}
    if request.user.is_staff:
        context = {
            "overrides": _overrides(plan),
            "notes": working.notes(plan, *calculation.PARTS),
            "refusals": working.refusals(plan, *calculation.PARTS),
            "suspect_count": sum(each["kind"] != "Gap" and not each["excluded"] for each in plan.suspects),
        }
    figure = charts.by_hour("Each service's requirement by hour", lines, dashed=limit)
    return plan_page(request, plan, "plan", figures=_figures(plan), figure=figure, **context)


@for_everyone
def workbook(request: Request, pk: int) -> HttpResponse:
    plan = get_plan(request, pk)
    about = {
        "Plan": str(plan),
        "State": capfirst(plan.state),
        "As of": plan.as_of.isoformat(),
        "Method": plan.method_name,
        "Time zone": plan.zone,
        "Unit": "MW",
    }
    sheets: dict[str, Any] = {"Plan": _figures(plan)}
    if request.user.is_staff:
        sheets |= {str(Service(name).label): working.terms_table(plan, name) for name in working.TABLES}
        sheets["Overrides"] = _overrides(plan)
    values = {name: list(table.as_values()) for name, table in sheets.items()}
    content = {name: (rows[0], rows[1:]) for name, rows in values.items()}
    content["About"] = (["Name", "Value"], [list(pair) for pair in about.items()])
    return pages.download(f"{plan} {plan.state}.xlsx", write_xlsx(content))


@for_everyone
def ercot_layout(request: Request, pk: int) -> HttpResponse:
    """Never of a draft, since the layout has nowhere to say that it is one."""
    plan = get_plan(request, pk)
    if plan.published_at is None:
        raise Http404
    figures = {service: plan.mw(service) for service in files.PLAN_TYPES}
    return pages.download(
        f"{plan} {plan.state}.csv", files.plan_csv(plan.month, figures, ZoneInfo(plan.zone))
    )


def _overrides(plan: Plan) -> tables.OverrideTable:
    return tables.OverrideTable(plan.overrides.select_related("created_by"))


def _figures(plan: Plan) -> tables.FigureTable:
    overridden = plans.standing_overrides(plan)
    adjustments = {
        row["hour_ending"]: row["forecast_adjustment_mw"]
        for row in calculation.terms(plan.result, "non_spin")
    }
    rows = [
        {
            "hour_ending": hour,
            **{service: plan.figures[service][hour - 1] for service in Service.values},
            "forecast_adjustment": adjustments.get(hour),
            "overridden": ", ".join(str(each.label) for each in Service if (each, hour) in overridden),
        }
        for hour in HOURS
    ]
    return tables.FigureTable(rows, exclude=[] if overridden else ["overridden"])
