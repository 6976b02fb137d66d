"""Adding up series that may have different steps, without filling any gap."""

import math
from collections.abc import Sequence

import pandas as pd

from ercotas.marketdata.series import Series


def at_step(series: Series, minutes: int) -> pd.Series:
    """Means over `minutes`, a multiple of the series' step. An interval that lacks any part is a gap."""
    if minutes == series.minutes:
        return series.values
    groups = series.values.groupby(pd.DatetimeIndex(series.values.index).floor(f"{minutes}min"))
    return groups.mean()[groups.count() == minutes // series.minutes]


def weighted_sum(name: str, terms: Sequence[tuple[float, Series]]) -> Series:
    """At the finest step that every term can give, wherever all of them have a value."""
    minutes = math.lcm(*(series.minutes for _, series in terms))
    total, *others = (weight * at_step(series, minutes) for weight, series in terms)
    for other in others:
        total = total + other
    return Series(name, minutes, total.dropna())
