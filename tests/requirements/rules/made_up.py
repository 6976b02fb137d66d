"""Small synthetic series for the rules' tests."""

from datetime import date

import numpy as np
import pandas as pd

from ercotas.core.market_time import MARKET_ZONE
from requirements.rules.method import Method

JUNE = {"month": date(2012, 6, 1), "as_of": date(2012, 5, 17), "zone": MARKET_ZONE, "method": Method()}


def local(text):
    return pd.Timestamp(text, tz=MARKET_ZONE)


def flat(mw, minutes=5, start="2011-05-31", end="2012-05-18"):
    index = pd.date_range(local(start), local(end), freq=f"{minutes}min", inclusive="left")
    return pd.Series(float(mw), index.tz_convert("UTC"))


def sawtooth(size, **span):
    """Every change is a rise or a fall of `size`."""
    series = flat(30_000, **span)
    return series + size * (np.arange(len(series)) % 2)


def hours_of(series):
    return series.index.tz_convert(MARKET_ZONE).hour + 1


def every_hour(mw):
    return dict.fromkeys(range(1, 25), mw)


def both_ways(mw):
    return {(hour, way): mw for hour in range(1, 25) for way in ("up", "down")}
