"""Starting a month's study, by button or by schedule, carrying it out, and repeating it."""

from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

from dateutil.relativedelta import relativedelta
from django.db.models import QuerySet
from django.urls import reverse

from ercotas.core import audit, clock, locks, runs, wording
from ercotas.core.errors import Refusal
from ercotas.core.models import Run, User
from ercotas.marketdata import store
from requirements.models import Method, Plan
from requirements.rules.method import Method as Rules
from requirements.rules.periods import study_periods
from requirements.services import calculation, inputs, series

MONTH = relativedelta(months=1)


def next_month() -> date:
    return clock.today().replace(day=1) + MONTH


def usual_as_of(month: date, method: Method) -> date:
    return (month - MONTH).replace(day=method.study_day)


def lock_month(month: date) -> None:
    locks.lock_until_commit("monthly plan", month.toordinal())


def runs_of(handler: runs.Handler) -> QuerySet[Run]:
    return Run.objects.filter(handler=f"{handler.__module__}.{handler.__name__}")


def start_study(
    *, user: User | None, month: date, method: Method, as_of: date | None = None, zone: str = ""
) -> Run:
    """No user means the schedule, and no zone the load data's own."""
    today = clock.today()
    as_of = as_of or min(usual_as_of(month, method), today)
    if as_of > today:
        raise Refusal("The as-of date cannot be after today.")
    if as_of >= month + MONTH:
        raise Refusal(f"The as-of date cannot be after the end of {month:%B %Y}.")
    with audit.acting(user, "Start a monthly study"):
        return runs.start_run(
            title=f"Study {month:%B %Y} as of {wording.day(as_of)}",
            handler=run_study,
            inputs={"month": str(month), "as_of": str(as_of), "method": method.pk, "zone": zone},
            user=user,
            back_url=reverse("requirements:plans"),
        )


def start_due_study() -> Run | None:
    """Next month's study, once, from the default method's day. It never displaces work that staff began."""
    month, method = next_month(), Method.objects.filter(is_default=True).first()
    if method is None or (as_of := usual_as_of(month, method)) > clock.today():
        return None
    with audit.acting(None, "Start the scheduled study"):
        lock_month(month)
        started = runs_of(run_study).filter(inputs__month=str(month))
        begun = started.filter(created_by=None) | started.filter(state__in=Run.UNFINISHED)
        if begun.exists() or Plan.objects.filter(month=month).exists():
            return None
        recent = study_periods(month, as_of, series.zone_for(month), method.rules())[1]
        if store.read("load", recent.start, recent.end).empty:
            return None
        return start_study(user=None, month=month, as_of=as_of, method=method)


def run_study(run: Run, progress: runs.Progress) -> runs.Outcome:
    month, as_of = date.fromisoformat(run.inputs["month"]), date.fromisoformat(run.inputs["as_of"])
    method, version = Method.objects.filter(pk=run.inputs["method"]).first(), store.latest_version()
    if method is None:
        raise Refusal("The method was deleted before the study began.")
    zone = series.zone_for(month, run.inputs["zone"])
    progress(20, f"Reading the inputs, and the market data as of import {version}.")
    used = inputs.gather(month=month, as_of=as_of, zone=zone, method=method, version=version)
    periods = study_periods(month, as_of, zone, Rules.from_json(used["method"]))
    values = series.read(periods, version)
    result = calculation.calculate(values, used, month=month, as_of=as_of, zone=zone)
    lock_month(month)
    Plan.objects.drafts().filter(month=month).update(state=Plan.State.DISCARDED)
    plan = Plan.objects.create(
        month=month,
        as_of=as_of,
        zone=zone.key,
        method=method,
        method_name=method.name,
        version=version,
        inputs=used,
        result=result,
        suspects=series.suspects(values, periods, used["exclusions"]),
        figures=calculation.figures(result, used),
        run=run,
        created_at=clock.now(),
    )
    lacking = f" It has no figures for {', '.join(plan.unfilled())}." if plan.unfilled() else ""
    return runs.Outcome(f"The draft for {month:%B %Y} is ready to review.{lacking}", plan.get_absolute_url())


def what_changed(plan: Plan) -> list[str]:
    """What a study started now would be given differently. Imports for other dates do not count."""
    zone, version = ZoneInfo(plan.zone), store.latest_version()
    method = Method.objects.get(pk=plan.method_id)
    now: Any = inputs.gather(month=plan.month, as_of=plan.as_of, zone=zone, method=method, version=version)
    changed = [title for name, title in inputs.TITLES.items() if now[name] != plan.inputs[name]]
    if version != plan.version:
        periods = study_periods(plan.month, plan.as_of, zone, Rules.from_json(plan.inputs["method"]))
        changed += [f"the {name} series" for name in series.changed(periods, plan.version, version)]
    return changed


def start_repeat(*, user: User, plan: Plan) -> Run:
    with audit.acting(user, "Repeat a monthly study"):
        return runs.start_run(
            title=f"Repeat the study of plan {plan.pk}, {plan.month:%B %Y}",
            handler=run_repeat,
            inputs={"plan": plan.pk},
            user=user,
            back_url=plan.get_absolute_url(),
        )


def run_repeat(run: Run, progress: runs.Progress) -> runs.Outcome:
    plan = Plan.objects.get(pk=run.inputs["plan"])
    zone = ZoneInfo(plan.zone)
    progress(20, f"Reading the market data as of import {plan.version}.")
    periods = study_periods(plan.month, plan.as_of, zone, Rules.from_json(plan.inputs["method"]))
    values = series.read(periods, plan.version)
    again = calculation.calculate(values, plan.inputs, month=plan.month, as_of=plan.as_of, zone=zone)
    if differing := [title for part, title in calculation.PARTS.items() if again[part] != plan.result[part]]:
        summary = f"The result is not identical: {', '.join(differing)} came out differently."
        return runs.Outcome(summary, result={"identical": False, "again": again})
    summary = (
        f"The result is identical, in every term of every hour, on the data as of import {plan.version}."
    )
    return runs.Outcome(summary, plan.get_absolute_url(), {"identical": True})


def repeats_of(plan: Plan) -> QuerySet[Run]:
    return runs_of(run_repeat).filter(inputs__plan=plan.pk).select_related("created_by")
