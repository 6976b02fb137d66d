"""How a plan came about: each service's terms, and the data and inputs that the study used."""

from datetime import date
from typing import Any

from django.http import HttpResponse
from django.utils.text import capfirst

from ercotas.core.access import Request, for_overseers
from requirements import charts, tables
from requirements.models import EarlierRequirement, Method, Plan, Service
from requirements.models.methods import PARAMETERS
from requirements.rules.method import HOURS
from requirements.rules.periods import hour_list, year_before
from requirements.services import calculation, plans, studies
from requirements.views.common import get_plan, plan_page

TABLES = {
    "reg_up": tables.RegulationTable,
    "reg_down": tables.RegulationTable,
    "non_spin": tables.NonSpinTable,
    "rrs": tables.ReserveTable,
}
_REGULATION = {
    "5-minute changes": "delta_mw",
    "Share of last year": "prior_share_mw",
    "Deployed": "deployed_mw",
}
_DRAWN = {
    "reg_up": _REGULATION,
    "reg_down": _REGULATION,
    "non_spin": {"Base": "base_mw", "Over-forecast bias": "bias_mw", "Floor": "floor_mw", "Cap": "cap_mw"},
    "rrs": {"Load limit": "load_limit_mw"},
}
_PART = {"reg_up": "regulation", "reg_down": "regulation", "non_spin": "non_spin", "rrs": "reserve"}


def notes(plan: Plan, *parts: str) -> list[str]:
    return [note for part in parts for note in plan.result[part].get("notes", [])]


def refusals(plan: Plan, *parts: str) -> list[tuple[str, str]]:
    return [
        (calculation.PARTS[part], plan.result[part]["refusal"])
        for part in parts
        if "refusal" in plan.result[part]
    ]


def terms_table(plan: Plan, service: str) -> tables.HourSheet:
    pooled = plan.inputs["method"]["combine"] == "pool"
    return TABLES[service](
        calculation.terms(plan.result, service),
        exclude=["period"] if pooled else [],
        empty_text="This could not be worked out.",
    )


@for_overseers
def service(request: Request, pk: int, service: str) -> HttpResponse:
    plan = get_plan(request, pk)
    rows, label = calculation.terms(plan.result, service), Service(service).label
    month, year = _earlier(plan.month - studies.MONTH, service), _earlier(year_before(plan.month), service)
    studied, planned = {row["hour_ending"]: row["mw"] for row in rows}, plan.mw(service)
    compared = [
        {
            "hour_ending": hour,
            "mw": studied.get(hour),
            "planned": planned.get(hour),
            "month_before": month.get(hour),
            "on_month": planned[hour] - month[hour] if hour in planned and hour in month else None,
            "year_before": year.get(hour),
            "on_year": planned[hour] - year[hour] if hour in planned and hour in year else None,
        }
        for hour in HOURS
    ]
    line = {"This plan": plan.figures[service]}
    terms = {name: [row[key] for row in rows] for name, key in _DRAWN[service].items()}
    earlier = {"Month before": map(month.get, HOURS), "Year before": map(year.get, HOURS)}
    return plan_page(
        request,
        plan,
        "service",
        service=service,
        method=plan.inputs["method"],
        notes=notes(plan, _PART[service]),
        refusals=refusals(plan, _PART[service]),
        terms=terms_table(plan, service),
        comparison=tables.ComparisonTable(compared),
        terms_figure=charts.by_hour(f"{label} and its terms by hour", line, dashed=terms),
        comparison_figure=charts.by_hour(f"{label} beside earlier months", line, dashed=earlier),
    )


@for_overseers
def data(request: Request, pk: int) -> HttpResponse:
    plan = get_plan(request, pk)
    coverage = [each for part in calculation.PARTS for each in plan.result[part].get("coverage", [])]
    parameters = {_label(name): _shown(plan.inputs["method"].get(name)) for name in PARAMETERS}
    return plan_page(
        request,
        plan,
        "data",
        refusals=refusals(plan, *calculation.PARTS),
        coverage=tables.CoverageTable([each | {"status": capfirst(each["status"])} for each in coverage]),
        suspects=tables.SuspectTable(plan.suspects, zone=plan.zone),
        exclusions=tables.ExclusionTable(plan.inputs["exclusions"], zone=plan.zone),
        inputs=_named(_inputs_used(plan)),
        parameters=_named(parameters),
        repeats=tables.RunTable(studies.repeats_of(plan), empty_text="This study has not been repeated."),
    )


def _earlier(month: date, service: str) -> dict[int, Any]:
    """The month's plan in force, or else the Regulation that staff uploaded for it."""
    if plan := plans.in_force(month):
        return plan.mw(service)
    uploaded = EarlierRequirement.objects.filter(month=month) if _PART[service] == "regulation" else []
    return {row.hour_ending: float(getattr(row, service)) for row in uploaded}


def _inputs_used(plan: Plan) -> dict[str, str]:
    def hours(name: str, otherwise: str = "Missing") -> str:
        given = sorted(map(int, plan.inputs[name]))
        return "All 24 hours" if len(given) == len(HOURS) else hour_list(given) if given else otherwise

    wind, unit = plan.inputs["installed_wind"], plan.inputs["largest_unit_mw"]
    return {
        "Market data": f"As it stood after import {plan.version}",
        "Last year's requirement": plan.inputs["prior_source"] or "Missing",
        "CPS1 scores": hours("cps1"),
        "Exhaustion rates": hours("exhaustion"),
        "Wind table": hours("wind_table"),
        "Installed wind": f"{wind[0]:,.0f} MW, against {wind[1]:,.0f} MW a year before"
        if wind
        else "Missing",
        "Largest unit": "Missing" if unit is None else f"{unit:,} MW",
        "Responsive Reserve amounts": hours("reserve", "The method's own"),
    }


def _label(name: str) -> str:
    field: Any = Method._meta.get_field(name)
    return str(capfirst(field.verbose_name))


def _shown(value: Any) -> str | None:
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return f"{value:g}" if isinstance(value, float) else None if value is None else str(value)


def _named(values: dict[str, Any]) -> tables.NamedValueTable:
    return tables.NamedValueTable([{"name": name, "value": value} for name, value in values.items()])
