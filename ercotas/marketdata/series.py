"""A series as it is read from files, and the holes in one."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd


@dataclass(frozen=True, eq=False)
class Series:
    """`values` has a sorted, unique index of UTC interval starts. A missing value has no entry."""

    name: str
    minutes: int
    values: pd.Series
    zones: tuple[str, ...] = ()  # the local zones of the places that its files say they come from

    @property
    def span(self) -> tuple[datetime, datetime]:
        """The start of its first interval and the end of its last."""
        return self.values.index[0], self.values.index[-1] + pd.Timedelta(minutes=self.minutes)


@dataclass(frozen=True)
class Gap:
    """A run of intervals without a value. `end` is exclusive."""

    start: datetime
    end: datetime
    intervals: int


@dataclass(frozen=True)
class Excluded:
    """A stretch of a series that staff have left out of studies. `end` is exclusive."""

    name: str
    start: datetime
    end: datetime
    reason: str
    by: str
    at: datetime


def without(values: pd.Series, exclusions: Iterable[Excluded]) -> pd.Series:
    """A copy with NaN for each interval that starts in an exclusion of the series named `values.name`."""
    kept = values.copy()
    for one in exclusions:
        if one.name == values.name:
            kept[(kept.index >= one.start) & (kept.index < one.end)] = np.nan
    return kept


def find_gaps(series: Series, *, limit: int) -> tuple[int, list[Gap]]:
    """How many runs of missing values lie between the first and last value, and the earliest of them."""
    starts, step = pd.DatetimeIndex(series.values.index), pd.Timedelta(minutes=series.minutes)
    before = np.flatnonzero(starts[1:] - starts[:-1] > step)
    spans = zip(starts[before[:limit]] + step, starts[before[:limit] + 1], strict=True)
    return len(before), [Gap(a.to_pydatetime(), b.to_pydatetime(), (b - a) // step) for a, b in spans]
