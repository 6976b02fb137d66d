"""Backtests of published plans and of methods over the same months. The run holds the result."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

from django.db.models import QuerySet
from django.urls import reverse

from ercotas.core import audit, clock, runs
from ercotas.core.errors import Refusal
from ercotas.core.models import Run, User
from ercotas.marketdata import store
from requirements.models import Method, Plan
from requirements.rules.backtest import Backtest, Score, backtest
from requirements.rules.method import HOURS
from requirements.rules.method import Method as Rules
from requirements.rules.periods import month_period, study_periods
from requirements.services import calculation, inputs, series
from requirements.services.studies import MONTH, runs_of, usual_as_of

MOST_MONTHS = 36
SERVICES = {
    "reg_up": "Regulation Up",
    "reg_down": "Regulation Down",
    "non_spin": "Non-Spin plus Regulation Up",
}


def start_backtest(
    *,
    user: User,
    first_month: date,
    last_month: date | None = None,
    methods: Iterable[Method] = (),
    published: bool = False,
    zone: str = "",
) -> Run:
    last_month, chosen = last_month or first_month, [method.pk for method in methods]
    if not (chosen or published):
        raise Refusal("Choose the published plans, or at least one method.")
    if not first_month <= last_month < first_month + MOST_MONTHS * MONTH:
        raise Refusal(f"Give from 1 to {MOST_MONTHS} months, the earlier one first.")
    if last_month > clock.today():
        raise Refusal(f"{last_month:%B %Y} has not begun, so there is nothing to test it against.")
    span = " to ".join(f"{month:%B %Y}" for month in sorted({first_month, last_month}))
    with audit.acting(user, "Start a backtest"):
        return runs.start_run(
            title=f"Backtest of {span}",
            handler=run_backtest,
            inputs={
                "first_month": str(first_month),
                "last_month": str(last_month),
                "methods": chosen,
                "published": published,
                "zone": zone,
            },
            user=user,
            back_url=reverse("requirements:backtests"),
        )


def backtests() -> QuerySet[Run]:
    return runs_of(run_backtest)


@dataclass
class _Candidate:
    """The published plans, or one method, with its scores so far."""

    name: str
    method: Method | None = None
    scores: dict[str, list[tuple[int, list[Score]]]] = field(default_factory=lambda: defaultdict(list))

    def to_json(self) -> dict[str, Any]:
        """For each service, HE 1 to 24 and then the total."""
        pooled = {
            service: [
                _pool([(days, scores[place]) for days, scores in months]) for place in range(len(HOURS) + 1)
            ]
            for service, months in self.scores.items()
        }
        return {"name": self.name, "method": self.method and self.method.rules().to_json(), "scores": pooled}


def run_backtest(run: Run, progress: runs.Progress) -> runs.Outcome:
    first, last = (date.fromisoformat(run.inputs[name]) for name in ("first_month", "last_month"))
    months = [month for count in range(MOST_MONTHS) if (month := first + count * MONTH) <= last]
    zone, version = series.zone_for(first, run.inputs["zone"]), store.latest_version()
    candidates = [_Candidate("Published plans")] if run.inputs["published"] else []
    candidates += [
        _Candidate(each.name, each) for each in Method.objects.filter(pk__in=run.inputs["methods"])
    ]
    details = []
    for done, month in enumerate(months):
        progress(100 * done // len(months), f"Testing {month:%B %Y}.")
        details += [_test_month(candidate, month, zone, version) for candidate in candidates]
    if not any(candidate.scores for candidate in candidates):
        raise Refusal(
            " ".join(["Nothing could be tested.", *dict.fromkeys(each["notes"] for each in details[:3])])
        )
    result = {
        "version": version,
        "zone": zone.key,
        "candidates": [each.to_json() for each in candidates],
        "months": details,
    }
    return runs.Outcome(
        f"Tested {', '.join(each.name for each in candidates if each.scores)}.",
        reverse("requirements:backtest", args=[run.pk]),
        result,
    )


def _test_month(candidate: _Candidate, month: date, zone: ZoneInfo, version: int) -> dict[str, Any]:
    detail: dict[str, Any] = {"month": f"{month:%Y-%m}", "name": candidate.name}
    try:
        tested, notes = (
            _of_method(candidate.method, month, zone, version)
            if candidate.method
            else _of_plan(month, version)
        )
    except Refusal as refusal:
        return detail | {"notes": str(refusal)}
    for service in SERVICES:
        if scores := tested.get(service):
            candidate.scores[service].append(
                (month_period(month, zone).last_day.day, [*scores.hours, scores.total])
            )
            detail[service] = scores.total.rate_percent
    return detail | {"notes": " ".join(notes)}


def _of_plan(month: date, version: int) -> tuple[dict[str, Any], list[str]]:
    plan = Plan.objects.in_force().filter(month=month).first()
    if plan is None:
        raise Refusal(f"No plan is published for {month:%B %Y}.")
    figures = {service: plan.mw(service) for service in SERVICES}
    found = _against_actuals(
        figures, month, ZoneInfo(plan.zone), Rules.from_json(plan.inputs["method"]), version
    )
    return vars(found), [f"{plan}.", *found.notes]


def _of_method(method: Method, month: date, zone: ZoneInfo, version: int) -> tuple[dict[str, Any], list[str]]:
    """Study the month as of the method's day in the month before, then test what comes out."""
    as_of, rules = usual_as_of(month, method), method.rules()
    used = inputs.gather(month=month, as_of=as_of, zone=zone, method=method, version=version)
    values = series.read(study_periods(month, as_of, zone, rules), version)
    result = calculation.calculate(values, used, month=month, as_of=as_of, zone=zone)
    refusals = [result[part]["refusal"] for part in ("regulation", "non_spin") if "refusal" in result[part]]
    figures = {
        service: {row["hour_ending"]: row["mw"] for row in calculation.terms(result, service)}
        for service in SERVICES
    }
    studied = [service for service in SERVICES if figures[service]]
    if not studied:
        raise Refusal(" ".join(refusals))
    figures["reg_up"], notes = calculation.reg_up_for_non_spin(result, used)
    figures["reg_down"] = figures["reg_down"] or dict.fromkeys(HOURS, 0)  # Its score is dropped below.
    found = _against_actuals(figures, month, zone, rules, version)
    return {service: getattr(found, service) for service in studied}, [*refusals, *notes, *found.notes]


def _against_actuals(
    figures: dict[str, Any], month: date, zone: ZoneInfo, rules: Rules, version: int
) -> Backtest:
    periods = [month_period(month, zone)]
    exclusions = series.as_rules(series.exclusions(periods))
    return backtest(
        series.read(periods, version), month=month, zone=zone, method=rules, exclusions=exclusions, **figures
    )


def _pool(months: Sequence[tuple[int, Score]]) -> dict[str, Any]:
    """Counts add up; the MW bought and the aim are weighted by each month's days."""
    exceeded, samples = sum(score.exceeded for _, score in months), sum(score.samples for _, score in months)
    total_days = sum(days for days, _ in months)
    pooled = Score(
        hour_ending=months[0][1].hour_ending,
        exceeded=exceeded,
        samples=samples,
        rate_percent=100 * exceeded / samples if samples else None,
        aim_percent=sum(days * score.aim_percent for days, score in months) / total_days,
        mean_mw=sum(days * score.mean_mw for days, score in months) / total_days,
    )
    return asdict(pooled) | {"months": len(months)}
