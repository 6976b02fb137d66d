"""From series to the samples that the rules count: 5-minute changes and hourly errors of net load.

Series are on an index of UTC interval starts, regular or not. A missing value is NaN or has no entry.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ercotas.core.errors import Refusal
from requirements.rules.arithmetic import PLACES, Floats
from requirements.rules.method import Method
from requirements.rules.periods import Coverage, Exclusion, Period, grade

NET_LOAD = {"load": 1, "wind": -1, "solar": -1}
FORECASTS = tuple(f"{name}_forecast" for name in NET_LOAD)
Integers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Samples:
    """Values with their starts, in seconds since 1970, and their local hours ending."""

    starts: Integers
    hours: Integers
    values: Floats

    def in_hours(self, *hours: int) -> Floats:
        return self.values[np.isin(self.hours, hours)]

    def sizes(self, hour: int, direction: str) -> Floats:
        """The hour's rises (up), or the sizes of its falls (down). A zero is neither."""
        signed = self.in_hours(hour) * (1 if direction == "up" else -1)
        return signed[signed > 0]


@dataclass(frozen=True)
class Evidence:
    """`groups` holds the periods pooled, or each apart if the method takes the larger result."""

    groups: dict[str, Samples]
    coverage: tuple[Coverage, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Sampler:
    series: Mapping[str, pd.Series]
    method: Method
    exclusions: Sequence[Exclusion] = ()

    def changes(self, periods: Sequence[Period]) -> Evidence:
        """Changes in net load between samples 5 minutes apart, each in the later sample's hour."""
        windy = any(self.has("wind", period) for period in periods)
        notes = [] if windy else ["There is no wind data, so wind is left out of net load."]
        sunless = [period for period in periods if not self.has("solar", period)]
        notes += _left_out("solar data", "net load", sunless, periods)
        found = []
        for period in periods:
            used = {"load": True, "wind": windy, "solar": period not in sunless}
            signs = {name: sign for name, sign in NET_LOAD.items() if used[name]}
            net, coverage = self._total("Net load", signs, period, 5)
            found.append((period, _samples(np.diff(net), period, 5), coverage))
        return self._evidence(found, notes)

    def errors(self, periods: Sequence[Period]) -> Evidence:
        """Hourly net load less its forecast. A component with no forecast is left out of both."""
        absent = {name: [p for p in periods if not self.has(f"{name}_forecast", p)] for name in NET_LOAD}
        if all(len(lacking) == len(periods) for lacking in absent.values()):
            dates = " or ".join(map(str, periods))
            raise Refusal(f"Non-Spin needs a forecast of load, wind or solar, and there is none for {dates}.")
        if len(absent["load"]) < len(periods):
            absent["load"] = []  # Errors with and without load are too unlike to share a percentile.
        notes = [
            note
            for name in NET_LOAD
            for note in _left_out(f"{name} forecast", "the forecast error", absent[name], periods)
        ]
        found = []
        for period in periods:
            signs = {name: sign for name, sign in NET_LOAD.items() if period not in absent[name]}
            if not signs:
                raise Refusal(f"There is no forecast of load, wind or solar for {period}.")
            signs |= {f"{name}_forecast": -sign for name, sign in signs.items()}
            error, coverage = self._total("Forecast error", signs, period, 60)
            found.append((period, _samples(error[1:], period, 60), coverage))
        return self._evidence(found, notes)

    def levels(self, name: str, subject: str, period: Period) -> tuple[Samples, Coverage]:
        """The sizes of one series' values, averaged to 5 minutes if it is finer."""
        minutes = min(max(_step(self._within(name, period)[0]) // 60, 5), 60)
        values, coverage = self._total(subject, {name: 1}, period, minutes)
        return _samples(np.abs(values[1:]), period, minutes), coverage

    def has(self, name: str, period: Period) -> bool:
        return not np.isnan(self._within(name, period)[1]).all()

    def _within(self, name: str, period: Period, lead: int = 0) -> tuple[Integers, Floats]:
        if name not in self.series or self.series[name].empty:
            return np.array([], np.int64), np.array([])
        series = self.series[name]
        starts = pd.DatetimeIndex(series.index).tz_convert(None).to_numpy("datetime64[s]").astype(np.int64)
        inside = np.flatnonzero(
            (starts >= period.start.timestamp() - lead) & (starts < period.end.timestamp())
        )
        # Two periods that overlap may have been read apart and joined.
        starts, first = np.unique(starts[inside], return_index=True)
        return starts, series.to_numpy(dtype=float)[inside[first]]

    def _means(self, name: str, period: Period, minutes: int) -> tuple[Floats, NDArray[np.bool_]]:
        """A mean for the interval before the period and each one in it, and which of them are excluded.

        An interval that lacks any part is NaN: a mean of the rest would fill a gap.
        """
        width = minutes * 60
        origin = int(period.start.timestamp()) - width
        count = math.ceil((period.end.timestamp() - origin) / width)
        step = _step(self._within(name, period)[0]) or width
        if step > width and self.has(name, period):
            raise Refusal(
                f"The {name} series has a value every {step // 60:,} minutes in {period}. This needs one "
                f"at least every {minutes} minutes: coarser data cannot show what happens in between."
            )
        starts, values = self._within(name, period, lead=width)
        tick = math.gcd(step, width)
        ticks = np.full(count * width // tick + step // tick, np.nan)
        for part in range(min(step, width) // tick):
            ticks[(starts - origin) // tick + part] = values
        edges = origin + width * np.arange(count)
        excluded = np.zeros(count, bool)
        for stretch in self.exclusions:
            if stretch.series in ("", name):
                excluded |= (edges + width > stretch.start.timestamp()) & (edges < stretch.end.timestamp())
        return ticks[: count * width // tick].reshape(count, -1).mean(axis=1), excluded

    def _total(
        self, subject: str, signs: Mapping[str, int], period: Period, minutes: int
    ) -> tuple[Floats, Coverage]:
        means = {name: self._means(name, period, minutes) for name in signs}
        total = np.sum([signs[name] * values for name, (values, _) in means.items()], axis=0)
        excluded = np.any([mask for _, mask in means.values()], axis=0) & ~np.isnan(total)
        total[excluded] = np.nan
        expected, present = len(total) - 1, int(np.isfinite(total[1:]).sum())
        gaps = {name: int(np.isnan(values[1:]).sum()) for name, (values, _) in means.items()}
        percent, status = grade(present, expected, self.method)
        return total, Coverage(
            subject=subject,
            period=period.name,
            dates=str(period),
            series=tuple(signs),
            minutes=minutes,
            expected=expected,
            present=present,
            excluded=int(excluded[1:].sum()),
            gaps={name: count for name, count in gaps.items() if count},
            percent=percent,
            status=status,
        )

    def _evidence(self, found: Sequence[tuple[Period, Samples, Coverage]], notes: list[str]) -> Evidence:
        coverage = tuple(each for _, _, each in found)
        if refused := [str(each) for each in coverage if each.status == "refused"]:
            raise Refusal(" ".join([*refused, f"The method needs {self.method.refuse_coverage_percent:g}%."]))
        warnings = [f"Low coverage: {each}" for each in coverage if each.status == "low"]
        groups = {period.name: samples for period, samples, _ in found}
        if self.method.combine == "pool":
            groups = {"Pooled": _pool(list(groups.values()))}
        return Evidence(groups, coverage, (*warnings, *notes))


def _step(starts: Integers) -> int:
    """The seconds between values, whatever gaps there are. 0 if there are too few to tell."""
    return int(np.gcd.reduce(np.diff(starts)))


def _samples(values: Floats, period: Period, minutes: int) -> Samples:
    index = pd.date_range(period.start, periods=len(values), freq=f"{minutes}min", unit="s")
    hours, known = index.tz_convert(period.zone).hour.to_numpy(np.int64) + 1, np.isfinite(values)
    starts = int(period.start.timestamp()) + 60 * minutes * np.arange(len(values))
    # Rounded, so that float error cannot turn no change into a tiny rise.
    return Samples(starts[known], hours[known], values[known].round(PLACES))


def _pool(parts: Sequence[Samples]) -> Samples:
    """Where periods overlap, a sample counts once."""
    starts, first = np.unique(np.concatenate([part.starts for part in parts]), return_index=True)
    hours, values = np.concatenate([p.hours for p in parts]), np.concatenate([p.values for p in parts])
    return Samples(starts, hours[first], values[first])


def _left_out(what: str, of: str, lacking: Sequence[Period], periods: Sequence[Period]) -> list[str]:
    name = what.split()[0]
    if len(lacking) == len(periods):
        return [f"There is no {what}, so {name} is left out of {of}."]
    return [f"There is no {what} for {period}, so {name} is left out of {of} there." for period in lacking]
