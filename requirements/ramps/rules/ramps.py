"""Ramps of one series, and of two together. A series has a UTC index, and no entry for a gap."""

from dataclasses import dataclass
from decimal import Decimal
from zoneinfo import ZoneInfo

import pandas as pd

from ercotas.core.money import round_half_up
from requirements.rules.arithmetic import PLACES, exact, percentile

SPANS = (15, 30, 60, 180)
DIRECTIONS = ("up", "down")
LARGE = 95  # the percentile from which a ramp is large


@dataclass(frozen=True)
class Summary:
    """One column of ERCOT's table, in MW. The figures are None if there is no such ramp."""

    count: int
    p99_9: Decimal | None
    p95: Decimal | None
    p75: Decimal | None
    mean: Decimal | None


@dataclass(frozen=True)
class Coincidence:
    """Of `ramps` moments with both a load and a wind ramp, how many had a large one of each, and of both."""

    minutes: int
    load_direction: str
    wind_direction: str
    ramps: int
    large_load: int
    large_wind: int
    together: int


def changes(values: pd.Series, minutes: int) -> pd.Series:
    """Each sample less the one `minutes` before it, where both exist, at the later one's time."""
    earlier = values.reindex(pd.DatetimeIndex(values.index) - pd.Timedelta(minutes=minutes)).to_numpy()
    # Without the rounding, float noise in a sum such as net load would turn no change into a tiny ramp.
    return (values - earlier).dropna().round(PLACES)


def sizes(ramps: pd.Series, direction: str) -> pd.Series:
    """The increases, or the sizes of the decreases. A zero is neither."""
    return ramps[ramps > 0] if direction == "up" else -ramps[ramps < 0]


def summarise(sized: pd.Series) -> Summary:
    if sized.empty:
        return Summary(0, None, None, None, None)
    figures = [*(percentile(sized.to_numpy(), rank) for rank in (99.9, 95, 75)), exact(float(sized.mean()))]
    return Summary(len(sized), *map(round_half_up, figures))


def large_by_hour(sized: pd.Series, zone: ZoneInfo) -> list[Decimal | None]:
    """The 95th percentile in each of HE 1 to 24. A ramp belongs to its later sample's hour."""
    hours = pd.DatetimeIndex(sized.index).tz_convert(zone).hour.to_numpy()
    groups = (sized.to_numpy()[hours == hour] for hour in range(24))
    return [round_half_up(percentile(group, LARGE)) if len(group) else None for group in groups]


def coincidences(load: pd.Series, wind: pd.Series, minutes: int) -> list[Coincidence]:
    """From both series' `changes` at the same moments. The pairs that add up in net load come first."""
    if load.empty:
        return []
    found = []
    for pair in (("up", "down"), ("down", "up"), ("up", "up"), ("down", "down")):
        of_load, of_wind = _large(load, pair[0]), _large(wind, pair[1])
        together = len(of_load.intersection(of_wind))
        found.append(Coincidence(minutes, *pair, len(load), len(of_load), len(of_wind), together))
    return found


def _large(ramps: pd.Series, direction: str) -> pd.Index:
    sized = sizes(ramps, direction)
    return sized.index[sized >= float(percentile(sized.to_numpy(), LARGE))]
