"""How often what really happened in a month exceeded a plan, beside how often the method aims to."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from zoneinfo import ZoneInfo

import pandas as pd

from ercotas.core.errors import Refusal
from requirements.rules.arithmetic import Floats, Number, exact
from requirements.rules.method import HOURS, Method
from requirements.rules.periods import Coverage, Exclusion, Period, check_hours, month_period
from requirements.rules.samples import Evidence, Sampler


@dataclass(frozen=True)
class Score:
    """`hour_ending` is None in a total, and `rate_percent` where there is no sample."""

    hour_ending: int | None
    exceeded: int
    samples: int
    rate_percent: float | None
    aim_percent: float
    mean_mw: float


@dataclass(frozen=True)
class Scores:
    hours: tuple[Score, ...]
    total: Score


@dataclass(frozen=True)
class Backtest:
    """`non_spin` is of Non-Spin plus Regulation Up. What the data cannot test is None, with a note."""

    reg_up: Scores | None
    reg_down: Scores | None
    non_spin: Scores | None
    coverage: tuple[Coverage, ...]
    notes: tuple[str, ...]


def backtest(
    series: Mapping[str, pd.Series],
    *,
    month: date,
    zone: ZoneInfo,
    method: Method,
    reg_up: Mapping[int, Number],
    reg_down: Mapping[int, Number],
    non_spin: Mapping[int, Number] | None = None,
    exclusions: Sequence[Exclusion] = (),
) -> Backtest:
    """The plan is by hour ending, and `series` holds the month itself."""
    plans = [reg_up, reg_down, *([non_spin] if non_spin else [])]
    check_hours("The plan", [hour for hour in HOURS if not all(hour in plan for plan in plans)])
    period, sampler = month_period(month, zone), Sampler(series, method, exclusions)
    changes = _attempt("Regulation", sampler.changes, period)
    errors = Evidence({}, (), ("The plan has no Non-Spin to test.",))
    up = down = reserve = None
    for samples in changes.groups.values():
        aim = method.regulation_percentile
        up = _scores({hour: samples.sizes(hour, "up") for hour in HOURS}, reg_up, aim, period)
        down = _scores({hour: samples.sizes(hour, "down") for hour in HOURS}, reg_down, aim, period)
    if non_spin:
        errors = _attempt("Non-Spin", sampler.errors, period)
        both = {hour: exact(non_spin[hour]) + exact(reg_up[hour]) for hour in HOURS}
        for samples in errors.groups.values():
            by_hour = {hour: samples.in_hours(hour) for hour in HOURS}
            reserve = _scores(by_hour, both, method.non_spin_percentile, period)
    notes = changes.notes + errors.notes
    if not (up or reserve):
        raise Refusal(" ".join(notes))
    return Backtest(up, down, reserve, changes.coverage + errors.coverage, notes)


def _attempt(service: str, gather: Callable[[Sequence[Period]], Evidence], period: Period) -> Evidence:
    try:
        return gather([period])
    except Refusal as refusal:
        return Evidence({}, (), (f"{service} cannot be tested. {refusal}",))


def _scores(
    values: Mapping[int, Floats], plan: Mapping[int, Number], percent: float, period: Period
) -> Scores:
    def score(hour: int | None, exceeded: int, samples: int, mw: Number) -> Score:
        rate = 100 * exceeded / samples if samples else None
        return Score(hour, exceeded, samples, rate, float(100 - exact(percent)), float(mw))

    hours = tuple(
        score(hour, int((values[hour] > float(plan[hour])).sum()), len(values[hour]), plan[hour])
        for hour in HOURS
    )
    bought = [float(plan[hour.hour_ending]) for hour in period.hours]
    exceeded, samples = sum(each.exceeded for each in hours), sum(each.samples for each in hours)
    return Scores(hours, score(None, exceeded, samples, sum(bought) / len(bought)))
