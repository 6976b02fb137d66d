"""Hourly prices as exact decimals. Needs no database."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal

import pandas as pd

from ercotas.core.errors import BadInput, Problem
from ercotas.core.tabular import Source
from ercotas.marketdata.layouts import read_series


def exact(values: pd.Series) -> dict[datetime, Decimal]:
    """The decimals that the file held: a float's shortest form gives back any number of up to 15 digits."""
    present = values.dropna()
    starts = pd.DatetimeIndex(present.index).to_pydatetime()
    return {start: Decimal(repr(value)) for start, value in zip(starts, present.tolist(), strict=True)}


def read_prices(sources: Iterable[Source]) -> dict[str, dict[datetime, Decimal]]:
    """Each hourly price series in the files (`price_rrs`, `price_non_spin`, ...), by UTC hour start."""
    prices = {
        series.name: exact(series.values)
        for series in read_series(sources).series
        if series.name.startswith("price_") and series.minutes == 60
    }
    if not prices:
        raise BadInput([Problem("These files hold no hourly prices.")])
    return prices
