"""Stretches of a series that deserve a look: gaps, spikes and flat lines. Needs no database."""

from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

GAP, SPIKE, FLAT = "Gap", "Spike", "Flat line"
# A spike leaves and returns by more than this many times the 99th percentile of the series' changes.
SPIKE_FACTOR = 4
SPIKE_INTERVALS = 3
FLAT_MINUTES, FLAT_INTERVALS = 60, 4
# Output under this share of the peak may rightly stand still, as in a calm or at night.
IDLE_SHARE = 0.02


@dataclass(frozen=True, order=True)
class Stretch:
    """`end` is exclusive."""

    start: datetime
    end: datetime
    kind: str
    intervals: int
    detail: str = ""


def inspect(values: pd.Series, *, name: str, minutes: int) -> list[Stretch]:
    """Every gap and suspect stretch between the first value and the last, in time order."""
    present, step = values.dropna(), pd.Timedelta(minutes=minutes)
    if present.empty:
        return []
    first = present.index[0]
    slots = ((present.index - first) // step).to_numpy()
    grid = np.full(slots[-1] + 1, np.nan)
    grid[slots] = present.to_numpy()
    found = [(start, stop, GAP, "") for start, stop in _runs(np.isnan(grid))]
    if _is_measured(name):
        found += _spikes(grid) + _flat_lines(grid, minutes, may_idle=not name.startswith("load"))
    return sorted(
        Stretch((first + a * step).to_pydatetime(), (first + b * step).to_pydatetime(), kind, b - a, detail)
        for a, b, kind, detail in found
    )


def _is_measured(name: str) -> bool:
    """Prices, deployments, forecasts, capacities and wind speeds jump and stand still by nature."""
    words = set(name.split("_"))
    return not words & {"price", "reg", "forecast", "capacity", "speed"}


def _runs(mask: NDArray[np.bool_]) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _spikes(grid: NDArray[np.float64]) -> list[tuple[int, int, str, str]]:
    changes = np.diff(grid)
    sizes = np.abs(changes[~np.isnan(changes)])
    if not sizes.any():
        return []
    # In a short series the spike itself would set the percentile, so the largest few changes are left out.
    usual = np.sort(sizes)[max(min(int(len(sizes) * 0.99), len(sizes) - 5), len(sizes) // 2)]
    jumps = np.flatnonzero(
        np.abs(changes) > SPIKE_FACTOR * max(usual, np.nanmax(np.abs(grid)) / 1000)
    ).tolist()
    found: list[tuple[int, int, str, str]] = []
    for out, back in pairwise(jumps):
        returns = back - out <= SPIKE_INTERVALS and abs(grid[back + 1] - grid[out]) < abs(changes[out]) / 2
        if returns and (not found or out >= found[-1][1]):
            detail = f"From {grid[out]:,.0f} to {grid[out + 1]:,.0f}, and back to {grid[back + 1]:,.0f}"
            found.append((out + 1, back + 1, SPIKE, detail))
    return found


def _flat_lines(
    grid: NDArray[np.float64], minutes: int, *, may_idle: bool
) -> list[tuple[int, int, str, str]]:
    shortest = max(FLAT_INTERVALS, FLAT_MINUTES // minutes)
    idle = IDLE_SHARE * np.nanmax(np.abs(grid)) if may_idle else -1
    return [
        (start, last + 1, FLAT, f"Stays at {grid[start]:,.0f}")
        for start, last in _runs(np.diff(grid) == 0)
        if last + 1 - start >= shortest and abs(grid[start]) > idle
    ]
