"""A stored series made small enough for a page. Needs no database."""

from collections.abc import Iterator
from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from ercotas.core.market_time import day_start


def outline(values: pd.Series, *, buckets: int) -> pd.Series:
    """Each bucket's lowest and highest value, so that no spike is lost. An empty bucket stays NaN."""
    size = -(-len(values) // buckets)
    if size <= 2:
        return values
    table = np.pad(values.to_numpy(), (0, -len(values) % size), constant_values=np.nan).reshape(-1, size)
    blank, firsts = np.isnan(table), np.arange(len(table)) * size
    lowest, highest = np.where(blank, np.inf, table).argmin(1), np.where(blank, -np.inf, table).argmax(1)
    return values.iloc[np.union1d(firsts + lowest, firsts + highest)]


def by_month(values: pd.Series, zone: ZoneInfo) -> Iterator[tuple[date, date, int, int]]:
    """Each local month of a regular series: its first and last day, and its values and intervals."""
    if values.empty:
        return
    first, last = (values.index[at].astimezone(zone).date() for at in (0, -1))
    for month in pd.period_range(first, last, freq="M"):
        days = month.start_time.date(), (month + 1).start_time.date()
        start, stop = (values.index.searchsorted(day_start(day, zone)) for day in days)
        yield days[0], month.end_time.date(), int(values.iloc[start:stop].count()), int(stop - start)
