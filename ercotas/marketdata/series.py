"""A series as it is read from files, and the holes in one."""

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


@dataclass(frozen=True)
class Gap:
    """A run of intervals without a value. `end` is exclusive."""

    start: datetime
    end: datetime
    intervals: int


def find_gaps(series: Series, *, limit: int) -> tuple[int, list[Gap]]:
    """How many runs of missing values lie between the first and last value, and the earliest of them."""
    starts, step = pd.DatetimeIndex(series.values.index), pd.Timedelta(minutes=series.minutes)
    before = np.flatnonzero(starts[1:] - starts[:-1] > step)
    spans = zip(starts[before[:limit]] + step, starts[before[:limit] + 1], strict=True)
    return len(before), [Gap(a.to_pydatetime(), b.to_pydatetime(), (b - a) // step) for a, b in spans]
