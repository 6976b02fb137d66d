"""Hourly prices as exact decimals. Needs no database."""

from datetime import datetime
from decimal import Decimal

import pandas as pd


def exact(values: pd.Series) -> dict[datetime, Decimal]:
    """The decimals that the file held: a float's shortest form gives back any number of up to 15 digits."""
    present = values.dropna()
    starts = pd.DatetimeIndex(present.index).to_pydatetime()
    return {start: Decimal(repr(value)) for start, value in zip(starts, present.tolist(), strict=True)}
