"""Fourteen months of synthetic load, wind and Regulation, at about ERCOT's size. Speeds are in m/s."""

from collections.abc import Mapping
from datetime import date

import numpy as np
import pandas as pd
from dateutil.relativedelta import relativedelta
from numpy.typing import NDArray

from ercotas.core import clock
from ercotas.core.market_time import MARKET_ZONE, day_start
from ercotas.core.tabular import Source
from ercotas.demo.people import Cast
from ercotas.marketdata import services

Values = NDArray[np.floating]

MONTHS = 14
WIND_MW, WIND_WEST_MW = 8_760, 6_600  # installed today
STATIONS = ("wind_speed_amarillo", "wind_speed_dalhart", "wind_speed_pampa", "wind_speed_plainview")
HOUR, DAY = 12, 288  # in 5-minute steps


def load(cast: Cast) -> None:
    services.import_sources(sources=sources(clock.today()), user=cast.staff)


def sources(today: date) -> list[Source]:
    """A 5-minute file and an hourly one, which end with yesterday."""
    first = today.replace(day=1) - relativedelta(months=MONTHS)
    index = pd.date_range(day_start(first), day_start(today), freq="5min", inclusive="left")
    weather = _Weather(index)
    installed = WIND_MW - 100.0 * ((len(index) - 1 - np.arange(len(index))) // (60 * DAY))
    fine = {"load": weather.load(), **weather.wind(installed)}
    change = np.diff(fine["load"] - fine["wind"], prepend=fine["load"][0] - fine["wind"][0])
    deployed = 0.7 * change + weather.noise(2, 70)
    fine |= {"reg_up_deployed": deployed.clip(0), "reg_down_deployed": (-deployed).clip(0)}
    hourly = {
        "load_forecast": _hourly(fine["load"] * (1.002 + weather.noise(8 * HOUR, 0.02))),
        "wind_forecast": _hourly((fine["wind"] + weather.noise(5 * HOUR, 900)).clip(0, installed)),
        "wind_capacity": installed[::HOUR],
    }
    # Two faults of telemetry for staff to find: a spike, and three hours without any value.
    fine["load"][-9 * DAY + 14 * HOUR] += 9000
    kept = np.delete(np.arange(len(index)), np.arange(-12 * DAY, -12 * DAY + 3 * HOUR))
    return [
        _file("synthetic-5-minute.csv", index[kept], {name: values[kept] for name, values in fine.items()}),
        _file("synthetic-hourly.csv", index[::HOUR], hourly),
    ]


class _Weather:
    def __init__(self, index: pd.DatetimeIndex) -> None:
        local = index.tz_convert(MARKET_ZONE)
        self.rng = np.random.default_rng(2010)
        self.steps = np.arange(len(index))
        self.hour = (local.hour + local.minute / 60).to_numpy()
        days = np.asarray((index - pd.Timestamp("2000-07-28", tz="UTC")) / pd.Timedelta(days=1))
        self.summer = (1 + np.cos(2 * np.pi * days / 365.25)) / 2

    def noise(self, every: int, size: float) -> Values:
        """Random values `every` steps apart, joined by straight lines."""
        knots = np.arange(0, len(self.steps) + every, every)
        return np.interp(self.steps, knots, self.rng.normal(0, size, len(knots)))

    def _peak_at(self, hour: float, per_day: int = 1) -> Values:
        return np.cos(2 * np.pi * per_day * (self.hour - hour) / 24)

    def load(self) -> Values:
        heat = self.summer**2
        shape = (4200 + 8500 * heat) * self._peak_at(16) + 2300 * (1 - heat) * self._peak_at(8, 2)
        level = 34_000 + 14_000 * heat + shape
        return level * (1 + self.noise(2 * DAY, 0.05)) + self.noise(HOUR, 220) + self.noise(1, 35)

    def wind(self, installed: Values) -> dict[str, Values]:
        fronts = 7.6 + self.noise(20 * HOUR, 2.4) + 0.9 * self._peak_at(1)

        def speed(gusts: float) -> Values:
            return (fronts + self.noise(3 * HOUR, 1.1) + self.noise(4, gusts)).clip(0)

        def output(share: float) -> Values:
            return share * installed * 0.88 / (1 + np.exp((8.2 - speed(0.12)) / 1.7))

        share = WIND_WEST_MW / WIND_MW
        west, rest = output(share), output(1 - share)
        delivered = west - 0.6 * (west - 0.72 * share * installed).clip(0)
        farms = {"wind": delivered + rest, "wind_west": delivered, "wind_uncurtailed": west + rest}
        return farms | {station: speed(0.35) for station in STATIONS}


def _hourly(values: Values) -> Values:
    return values.reshape(-1, HOUR).mean(axis=1)


def _file(name: str, index: pd.DatetimeIndex, columns: Mapping[str, Values]) -> Source:
    stamps = np.datetime_as_string(index.tz_convert(None).to_numpy(), unit="s", timezone="UTC").tolist()
    cells = [_texts(values, places=1 if column in STATIONS else 0) for column, values in columns.items()]
    lines = [",".join(["interval_start", *columns]), *map(",".join, zip(stamps, *cells, strict=True))]
    return Source.from_text("\n".join(lines), name)


def _texts(values: Values, *, places: int) -> list[str]:
    """Each distinct value is formatted once, which is several times quicker than `to_csv`."""
    codes, distinct = pd.factorize(values.round(places) + 0.0)
    return np.array([f"{value:.{places}f}" for value in distinct], dtype=object)[codes].tolist()
