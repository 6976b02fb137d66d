"""Non-Spin for each hour of a month, with every term. See docs/requirement-rules.md."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from zoneinfo import ZoneInfo

import pandas as pd

from requirements.rules.arithmetic import Floats, Number, exact, percentile, plain, whole_mw
from requirements.rules.method import HOURS, Method
from requirements.rules.periods import Coverage, Exclusion, check_hours, study_periods
from requirements.rules.samples import FORECASTS, NET_LOAD, Sampler

SERIES = (*NET_LOAD, *FORECASTS)


@dataclass(frozen=True)
class NonSpinTerms:
    """One hour. Everything up to the adjustment is the same throughout its block."""

    hour_ending: int
    block: str
    error_mw: float
    samples: int
    period: str
    mean_reg_up_mw: float
    base_mw: float
    mean_error_mw: float
    bias_mw: float
    forecast_adjustment_mw: int
    floor_mw: float | None
    cap_mw: int
    decided_by: str  # error, floor or cap
    unrounded_mw: float
    mw: int


@dataclass(frozen=True)
class NonSpin:
    """`hours` run from HE 1 to HE 24."""

    hours: tuple[NonSpinTerms, ...]
    coverage: tuple[Coverage, ...]
    notes: tuple[str, ...]

    @property
    def mw(self) -> dict[int, int]:
        return {terms.hour_ending: terms.mw for terms in self.hours}


def non_spin(
    series: Mapping[str, pd.Series],
    *,
    month: date,
    as_of: date,
    zone: ZoneInfo,
    method: Method,
    reg_up: Mapping[int, Number],
    largest_unit_mw: Number | None = None,
    exclusions: Sequence[Exclusion] = (),
) -> NonSpin:
    """`reg_up` is this month's Regulation Up, by hour ending."""
    check_hours("Regulation Up", [hour for hour in HOURS if hour not in reg_up])
    errors = Sampler(series, method, exclusions).errors(study_periods(month, as_of, zone, method))
    hours: list[NonSpinTerms] = []
    for block in method.blocks:
        mean_reg_up = sum(exact(reg_up[hour]) for hour in block) / Fraction(len(block))
        results = [
            _Block.of(block, period, values, mean_reg_up, method)
            for period, samples in errors.groups.items()
            if len(values := samples.in_hours(*block))
        ]
        check_hours("The forecast error", [] if results else list(block))
        larger = max(results, key=lambda result: result.base + result.bias)
        hours += [larger.terms(hour, largest_unit_mw, method) for hour in block]
    notes = errors.notes
    if largest_unit_mw is None:
        notes += ("The largest unit is missing, so the on-peak floor is left out.",)
    return NonSpin(tuple(sorted(hours, key=lambda terms: terms.hour_ending)), errors.coverage, notes)


@dataclass(frozen=True)
class _Block:
    name: str
    period: str
    samples: int
    error: Fraction
    mean_error: Fraction
    mean_reg_up: Fraction

    @classmethod
    def of(
        cls, hours: Sequence[int], period: str, errors: Floats, reg_up: Fraction, method: Method
    ) -> "_Block":
        name = f"HE {hours[0]}–{hours[-1]}" if len(hours) > 1 else f"HE {hours[0]}"
        error = percentile(errors, method.non_spin_percentile)
        return cls(name, period, len(errors), error, exact(float(errors.mean())), reg_up)

    @property
    def base(self) -> Fraction:
        return max(self.error - self.mean_reg_up, Fraction(0))

    @property
    def bias(self) -> Fraction:
        return max(-self.mean_error, Fraction(0))

    def terms(self, hour: int, largest_unit_mw: Number | None, method: Method) -> NonSpinTerms:
        cap = exact(method.non_spin_cap_mw)
        floor = exact(largest_unit_mw) if largest_unit_mw is not None and method.on_peak(hour) else None
        total, decided_by = self.base + self.bias, "error"
        if floor is not None and floor > total:
            total, decided_by = floor, "floor"
        if total > cap:
            total, decided_by = cap, "cap"
        return NonSpinTerms(
            hour_ending=hour,
            block=self.name,
            error_mw=float(self.error),
            samples=self.samples,
            period=self.period,
            mean_reg_up_mw=float(self.mean_reg_up),
            base_mw=float(self.base),
            mean_error_mw=float(self.mean_error),
            bias_mw=float(self.bias),
            forecast_adjustment_mw=whole_mw(min(self.bias, max(cap - self.base, Fraction(0)))),
            floor_mw=plain(floor),
            cap_mw=int(cap),
            decided_by=decided_by,
            unrounded_mw=float(total),
            mw=whole_mw(total),
        )
