"""The stored series of a study's periods. Only those months are read, however many years are stored."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

import pandas as pd

from ercotas.core.market_time import MARKET_ZONE
from ercotas.marketdata import quality, store
from requirements.rules import non_spin, regulation
from requirements.rules.periods import Exclusion, Period, month_period, year_before

NAMES = tuple(dict.fromkeys((*regulation.SERIES, *non_spin.SERIES)))
MOST_SUSPECTS = 50  # For each series and period.


def zone_for(month: date, chosen: str = "") -> ZoneInfo:
    """The chosen zone, or else that of the load data which a study of the month starts from."""
    earlier = month_period(year_before(month), MARKET_ZONE)
    return ZoneInfo(chosen) if chosen else store.zone_of("load", earlier.start, earlier.end)


def read(periods: Sequence[Period], version: int) -> dict[str, pd.Series]:
    found = {}
    for name in NAMES:
        parts = [
            store.read(name, period.read_from, period.end, version=version).dropna() for period in periods
        ]
        if parts := [part for part in parts if len(part)]:
            joined = pd.concat(parts)
            found[name] = joined[~joined.index.duplicated()].sort_index()
    return found


def changed(periods: Sequence[Period], version: int, later: int) -> list[str]:
    then, now = read(periods, version), read(periods, later)
    return [name for name in now if name not in then or not now[name].equals(then[name])]


def exclusions(periods: Sequence[Period]) -> list[dict[str, str]]:
    found = {each for period in periods for each in store.exclusions(NAMES, period.read_from, period.end)}
    return [
        {
            "series": each.name,
            "start": each.start.isoformat(),
            "end": each.end.isoformat(),
            "reason": each.reason,
        }
        for each in sorted(found, key=lambda each: (each.start, each.end, each.name, each.reason))
    ]


def as_rules(kept: Sequence[Mapping[str, str]]) -> list[Exclusion]:
    return [
        Exclusion(datetime.fromisoformat(each["start"]), datetime.fromisoformat(each["end"]), each["series"])
        for each in kept
    ]


def suspects(
    values: Mapping[str, pd.Series], periods: Sequence[Period], kept: Sequence[Mapping[str, str]]
) -> list[dict[str, Any]]:
    """Spikes, flat lines and gaps, in that order of claim to the limited room."""
    excluded, found = as_rules(kept), []
    for name, series in values.items():
        for period in periods:
            part = series[(series.index >= period.start) & (series.index < period.end)]
            if len(part) < 2:
                continue
            minutes = int(pd.Series(part.index).diff().min().total_seconds()) // 60
            stretches = sorted(
                quality.inspect(part, name=name, minutes=minutes), key=lambda each: each.kind == quality.GAP
            )
            found += [
                {
                    "series": name,
                    "kind": each.kind,
                    "start": each.start.isoformat(),
                    "end": each.end.isoformat(),
                    "detail": each.detail,
                    "excluded": any(
                        x.series == name and x.start <= each.start and each.end <= x.end for x in excluded
                    ),
                }
                for each in stretches[:MOST_SUSPECTS]
            ]
    return found
