"""A whole ramp study: which series it has, their tables, and what a reader must be told."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from zoneinfo import ZoneInfo

import pandas as pd

from ercotas.core.errors import Refusal
from ercotas.marketdata import catalogue
from ercotas.marketdata.series import Excluded, Series, without
from requirements.ramps.rules import ramps
from requirements.ramps.rules.scenarios import Scenario, build_out
from requirements.ramps.rules.sums import at_step, weighted_sum
from requirements.rules.method import Method
from requirements.rules.periods import Period, grade
from requirements.rules.samples import NET_LOAD

MEASURED = ("load", "wind", "solar", "wind_uncurtailed")
STUDIED = ("load", "wind", "solar", "net_load", "wind_uncurtailed", "scenario_wind", "scenario_net_load")
LONGEST_DAYS = 20 * 366


@dataclass(frozen=True)
class Column:
    series: str
    minutes: int
    direction: str
    summary: ramps.Summary
    hours: list[Decimal | None]


@dataclass(frozen=True)
class Coverage:
    series: str
    minutes: int
    count: int
    expected: int
    percent: float


@dataclass(frozen=True)
class Comparison:
    series: str
    minutes: int
    direction: str
    today: ramps.Summary
    scenario: ramps.Summary
    today_over_cap: int
    scenario_over_cap: int


@dataclass
class Study:
    columns: list[Column] = field(default_factory=list)
    coincidences: list[ramps.Coincidence] = field(default_factory=list)
    comparisons: list[Comparison] = field(default_factory=list)
    coverage: list[Coverage] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def needs(scenario: Scenario | None) -> list[str]:
    return list(dict.fromkeys([*MEASURED, *(scenario.needs if scenario else ())]))


def study_period(start: date, last: date, zone: ZoneInfo) -> Period:
    if last < start:
        raise Refusal("The last day is before the first.")
    if (last - start).days > LONGEST_DAYS or not 1900 < start.year <= last.year <= 2200:
        raise Refusal("A study covers at most 20 years, between 1901 and 2200.")
    return Period("The study", start, last, zone)


def study_ramps(
    series: Mapping[str, Series],
    *,
    start: date,
    last: date,
    zone: ZoneInfo,
    cap_mw: float,
    spans: Sequence[int] = ramps.SPANS,
    scenario: Scenario | None = None,
    exclusions: Sequence[Excluded] = (),
) -> Study:
    period, study = study_period(start, last, zone), Study()
    usable = (_usable(series[name], period, exclusions) for name in needs(scenario) if name in series)
    data = {each.name: each for each in usable if not each.values.empty}
    _add_sums(study, data, scenario, period)
    studied = [data[name] for name in STUDIED if name in data]
    if not studied:
        raise Refusal(f"There is no load, wind, solar or uncurtailed wind for {period}.")
    _add_coverage(study, data.values(), period)
    left_out = list(_spans_left_out(studied, spans))
    study.notes += left_out
    study.columns = [column for each in studied for column in _columns(each, spans, zone)]
    if not study.columns:
        raise Refusal(" ".join(left_out))
    if "load" in data and "wind" in data:
        study.coincidences = list(_coincidences(data["load"], data["wind"], spans))
    for name, direction in (("wind", "down"), ("net_load", "up")):
        if name in data and f"scenario_{name}" in data:
            study.comparisons += _compare(data[name], data[f"scenario_{name}"], direction, spans, cap_mw)
    return study


def _usable(series: Series, period: Period, exclusions: Sequence[Excluded]) -> Series:
    values = without(series.values.rename(series.name), exclusions).dropna()
    return replace(series, values=values[(values.index >= period.start) & (values.index < period.end)])


def _add_sums(study: Study, data: dict[str, Series], scenario: Scenario | None, period: Period) -> None:
    """Put net load and the scenario's series into `data`."""

    def add(total: Series, parts: Iterable[str]) -> None:
        data[total.name] = total
        if finer := [name for name in parts if data[name].minutes < total.minutes]:
            study.notes.append(
                f"For {_named([total.name])}, {_named(finer)} had to be averaged to {total.minutes} minutes."
            )

    def add_net_load(name: str, wind: str) -> None:
        signs = {wind if part == "wind" else part: sign for part, sign in NET_LOAD.items()}
        parts = [part for part in signs if part in data]
        if "load" in parts and len(parts) > 1:
            add(weighted_sum(name, [(signs[part], data[part]) for part in parts]), parts)

    if absent := [name for name in MEASURED if name not in data]:
        study.notes.append(f"Left out, for want of data in these dates: {_named(absent)}.")
    add_net_load("net_load", "wind")
    if scenario:
        if lacking := [name for name in scenario.needs if name not in data]:
            raise Refusal(
                f"The scenario needs values of {_listed(lacking)}, and there are none for {period}."
            )
        add(build_out(scenario, data), scenario.needs)
        add_net_load("scenario_net_load", "scenario_wind")


def _add_coverage(study: Study, data: Iterable[Series], period: Period) -> None:
    for series in data:
        count = len(series.values)
        expected = max((period.end - period.start) // pd.Timedelta(minutes=series.minutes), count, 1)
        percent, status = grade(count, expected, Method())
        study.coverage.append(Coverage(series.name, series.minutes, count, expected, percent))
        if status != "good":
            study.warnings.append(
                f"Low coverage: {_named([series.name])} has {count:,} of {expected:,} intervals "
                f"({percent:g}%)."
            )


def _spans_left_out(studied: Sequence[Series], spans: Sequence[int]) -> Iterator[str]:
    for step in sorted({series.minutes for series in studied}):
        if unfit := [str(span) for span in spans if span % step]:
            names = _named([series.name for series in studied if series.minutes == step])
            yield (
                f"Ramps over {_listed(unfit)} minutes are left out for {names}: {step}-minute data cannot "
                "give them."
            )


def _columns(series: Series, spans: Sequence[int], zone: ZoneInfo) -> Iterator[Column]:
    for span in _fitting(spans, series.minutes):
        changes = ramps.changes(series.values, span)
        for direction in ramps.DIRECTIONS:
            sized = ramps.sizes(changes, direction)
            yield Column(
                series.name, span, direction, ramps.summarise(sized), ramps.large_by_hour(sized, zone)
            )


def _coincidences(load: Series, wind: Series, spans: Sequence[int]) -> Iterator[ramps.Coincidence]:
    for span, of_load, of_wind in _paired_changes(load, wind, spans):
        yield from ramps.coincidences(of_load, of_wind, span)


def _compare(
    today: Series, scenario: Series, direction: str, spans: Sequence[int], cap_mw: float
) -> Iterator[Comparison]:
    for span, *changes in _paired_changes(today, scenario, spans):
        now, then = (ramps.sizes(each, direction) for each in changes)
        over_now, over_then = (int((each > cap_mw).sum()) for each in (now, then))
        yield Comparison(
            today.name, span, direction, ramps.summarise(now), ramps.summarise(then), over_now, over_then
        )


def _paired_changes(
    one: Series, other: Series, spans: Sequence[int]
) -> Iterator[tuple[int, pd.Series, pd.Series]]:
    """Each span's changes in both, at one step and over the same intervals."""
    minutes = math.lcm(one.minutes, other.minutes)
    first, second = at_step(one, minutes).align(at_step(other, minutes), join="inner")
    for span in _fitting(spans, minutes):
        yield span, ramps.changes(first, span), ramps.changes(second, span)


def _fitting(spans: Sequence[int], step: int) -> list[int]:
    return [span for span in spans if span % step == 0]


def _named(names: Sequence[str]) -> str:
    return _listed([catalogue.title(name).lower() for name in names])


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
