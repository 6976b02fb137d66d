"""Regulation Up and Down for each hour of a month, with every term. See docs/requirement-rules.md."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from fractions import Fraction
from zoneinfo import ZoneInfo

import pandas as pd

from ercotas.core.market_time import day_start
from requirements.rules.arithmetic import Number, exact, percentile, plain, whole_mw
from requirements.rules.method import HOURS, Method
from requirements.rules.periods import Coverage, Exclusion, Period, check_hours, hour_list, study_periods
from requirements.rules.samples import NET_LOAD, Sampler, Samples

DIRECTIONS = ("up", "down")
SERIES = (*NET_LOAD, "reg_up_deployed", "reg_down_deployed")
ByHour = Mapping[int, Number]
ByHourAndDirection = Mapping[tuple[int, str], Number]


@dataclass(frozen=True)
class InstalledWind:
    as_of_mw: float
    year_before_mw: float


@dataclass(frozen=True)
class RegulationTerms:
    """One hour and direction. A term that was left out is None."""

    hour_ending: int
    direction: str
    delta_mw: float
    samples: int
    period: str
    prior_mw: float | None
    prior_share_mw: float | None
    deployed_mw: float | None
    base_mw: float
    decided_by: str  # delta, prior or deployments
    wind_mw_per_1000: float | None
    wind_growth_mw: float | None
    cps1_score: float | None
    cps1_adder_percent: float | None
    exhaustion_rate: float | None
    exhaustion_adder_percent: float | None
    unrounded_mw: float
    mw: int


@dataclass(frozen=True)
class Regulation:
    """`up` and `down` run from HE 1 to HE 24."""

    up: tuple[RegulationTerms, ...]
    down: tuple[RegulationTerms, ...]
    installed_wind: InstalledWind | None
    coverage: tuple[Coverage, ...]
    notes: tuple[str, ...]

    @property
    def up_mw(self) -> dict[int, int]:
        return {terms.hour_ending: terms.mw for terms in self.up}

    @property
    def down_mw(self) -> dict[int, int]:
        return {terms.hour_ending: terms.mw for terms in self.down}


def regulation(
    series: Mapping[str, pd.Series],
    *,
    month: date,
    as_of: date,
    zone: ZoneInfo,
    method: Method,
    prior: ByHourAndDirection | None = None,
    wind_table: ByHourAndDirection | None = None,
    installed_wind: InstalledWind | None = None,
    cps1: ByHour | None = None,
    exhaustion: ByHour | None = None,
    exclusions: Sequence[Exclusion] = (),
) -> Regulation:
    """`prior` is the same month's requirement a year before, and `wind_table` this month's part of the table.

    Scores and rates are percentages. Without `installed_wind`, the wind_capacity series gives it.
    """
    periods = study_periods(month, as_of, zone, method)
    sampler = Sampler(series, method, exclusions)
    changes = sampler.changes(periods)
    empty = [hour for hour in HOURS if not any(len(g.in_hours(hour)) for g in changes.groups.values())]
    check_hours("Net load", empty)
    deployed, deployed_coverage, deployed_notes = _deployments(sampler, periods[1], month)
    notes = [*changes.notes, *deployed_notes]
    if method.prior_last_month and month.replace(day=1) > method.prior_last_month:
        prior = None
        notes.append(f"Last year's requirement counts only until {method.prior_last_month:%B %Y}.")
    else:
        notes += _missing("Last year's requirement", _complete_hours(prior))
    installed_wind = installed_wind or installed_wind_from(series.get("wind_capacity"), periods[0], as_of)
    notes += _missing("The wind table", _complete_hours(wind_table), "wind growth")
    notes += _missing("Installed wind", list(HOURS) if installed_wind else [], "wind growth")
    notes += _missing("The CPS1 score", list(cps1 or ())) + _missing(
        "The exhaustion rate", list(exhaustion or ())
    )
    inputs = _Inputs(
        method,
        changes.groups,
        deployed,
        prior or {},
        wind_table or {},
        installed_wind,
        cps1 or {},
        exhaustion or {},
    )
    up, down = (tuple(inputs.terms(hour, direction) for hour in HOURS) for direction in DIRECTIONS)
    return Regulation(up, down, installed_wind, (*changes.coverage, *deployed_coverage), tuple(notes))


def base(
    delta_mw: Number, prior_mw: Number | None, deployed_mw: Number | None, method: Method
) -> tuple[Fraction, str]:
    """Step 3: the greatest of the terms, unrounded, and its name. The earlier one wins a tie."""
    terms = {"delta": exact(delta_mw)}
    if prior_mw is not None:
        terms["prior"] = exact(prior_mw) * exact(method.prior_factor)
    if deployed_mw is not None:
        terms["deployments"] = exact(deployed_mw)
    name = max(terms, key=terms.__getitem__)
    return terms[name], name


def wind_growth(mw_per_1000: Number | None, installed: InstalledWind | None) -> Fraction | None:
    """Step 4."""
    if mw_per_1000 is None or installed is None:
        return None
    added_mw = exact(installed.as_of_mw) - exact(installed.year_before_mw)
    return max(exact(mw_per_1000) * added_mw / 1000, Fraction(0))


def cps1_adder(score: Number | None, method: Method) -> Fraction | None:
    if score is None:
        return None
    if exact(score) < exact(method.cps1_severe_threshold):
        return exact(method.cps1_severe_adder_percent)
    return exact(method.cps1_adder_percent if exact(score) < exact(method.cps1_threshold) else 0)


def exhaustion_adder(rate: Number | None, method: Method) -> Fraction | None:
    if rate is None:
        return None
    return exact(
        method.exhaustion_adder_percent if exact(rate) > exact(method.exhaustion_threshold_percent) else 0
    )


def installed_wind_from(capacity: pd.Series | None, year_before: Period, as_of: date) -> InstalledWind | None:
    """The last values known by the end of the as-of date, and by the end of the month a year before."""
    if capacity is None or capacity.empty:
        return None
    known = capacity.dropna().sort_index()

    def before(moment: datetime) -> list[float]:
        return known[known.index < moment].iloc[-1:].tolist()

    found = before(day_start(as_of + timedelta(days=1), year_before.zone)) + before(year_before.end)
    return InstalledWind(*found) if len(found) == 2 else None


@dataclass(frozen=True)
class _Inputs:
    method: Method
    changes: Mapping[str, Samples]
    deployed: ByHourAndDirection
    prior: ByHourAndDirection
    wind_table: ByHourAndDirection
    installed_wind: InstalledWind | None
    cps1: ByHour
    exhaustion: ByHour

    def terms(self, hour: int, direction: str) -> RegulationTerms:
        method, key = self.method, (hour, direction)
        sizes = {name: samples.sizes(hour, direction) for name, samples in self.changes.items()}
        deltas = {name: percentile(values, method.regulation_percentile) for name, values in sizes.items()}
        period = max(deltas, key=deltas.__getitem__)
        prior = self.prior.get(key)
        base_mw, decided_by = base(deltas[period], prior, self.deployed.get(key), method)
        growth = wind_growth(self.wind_table.get(key), self.installed_wind)
        for_cps1 = cps1_adder(self.cps1.get(hour), method)
        for_exhaustion = exhaustion_adder(self.exhaustion.get(hour), method)
        total = (base_mw + (growth or 0)) * (100 + (for_cps1 or 0) + (for_exhaustion or 0)) / 100
        return RegulationTerms(
            hour_ending=hour,
            direction=direction,
            delta_mw=float(deltas[period]),
            samples=len(sizes[period]),
            period=period,
            prior_mw=plain(prior),
            prior_share_mw=None if prior is None else float(exact(prior) * exact(method.prior_factor)),
            deployed_mw=plain(self.deployed.get(key)),
            base_mw=float(base_mw),
            decided_by=decided_by,
            wind_mw_per_1000=plain(self.wind_table.get(key)),
            wind_growth_mw=plain(growth),
            cps1_score=plain(self.cps1.get(hour)),
            cps1_adder_percent=plain(for_cps1),
            exhaustion_rate=plain(self.exhaustion.get(hour)),
            exhaustion_adder_percent=plain(for_exhaustion),
            unrounded_mw=float(total),
            mw=whole_mw(total),
        )


def _deployments(
    sampler: Sampler, recent: Period, month: date
) -> tuple[ByHourAndDirection, list[Coverage], list[str]]:
    method = sampler.method
    if month < method.deployments_first_month:
        return {}, [], [f"Deployments count only from {method.deployments_first_month:%B %Y}."]
    found: dict[tuple[int, str], Number] = {}
    coverages, notes = [], []
    for direction in DIRECTIONS:
        name, subject = f"reg_{direction}_deployed", f"Regulation {direction.title()} deployment"
        hours = {}
        if sampler.has(name, recent):
            samples, coverage = sampler.levels(name, subject, recent)
            coverages.append(coverage)
            if coverage.status == "refused":
                notes.append(f"{coverage} That is too little, so its term is left out.")
                continue
            if coverage.status == "low":
                notes.append(f"Low coverage: {coverage}")
            hours = {hour: values for hour in HOURS if len(values := samples.in_hours(hour))}
        found |= {(hour, direction): percentile(v, method.deployment_percentile) for hour, v in hours.items()}
        notes += _missing(subject, list(hours))
    return found, coverages, notes


def _complete_hours(values: ByHourAndDirection | None) -> list[int]:
    return [hour for hour in HOURS if all((hour, direction) in (values or {}) for direction in DIRECTIONS)]


def _missing(subject: str, given: list[int], term: str = "its term") -> list[str]:
    lacking = [hour for hour in HOURS if hour not in given]
    where = f" for {hour_list(lacking)}" if given else ""
    return [f"{subject} is missing{where}, so {term} is left out."] if lacking else []
