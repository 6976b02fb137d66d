"""The output of wind that is not built yet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ercotas.core.errors import Refusal
from ercotas.marketdata.series import Series
from requirements.ramps.rules.sums import weighted_sum
from requirements.ramps.rules.turbines import PowerCurve


@dataclass(frozen=True)
class Region:
    series: str
    installed_mw: float
    added_mw: float


@dataclass(frozen=True)
class Site:
    name: str
    capacity_mw: float
    stations: Sequence[str]
    curve: PowerCurve
    curve_name: str
    hub_factor: float


@dataclass(frozen=True)
class Scenario:
    """`fleet` names the series that the regions are part of. If it is blank, only they are counted."""

    name: str
    fleet: str
    regions: Sequence[Region]
    sites: Sequence[Site]

    def __post_init__(self) -> None:
        if not self.regions and not self.sites:
            raise Refusal("The scenario adds no wind. Give it a region or a site.")
        if len({region.series for region in self.regions}) < len(self.regions):
            raise Refusal("A region is given more than once. Add up what it gains.")

    @property
    def needs(self) -> list[str]:
        stations = [station for site in self.sites for station in site.stations]
        names = [self.fleet, *(region.series for region in self.regions), *stations]
        return list(dict.fromkeys(filter(None, names)))

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Scenario":
        """The reverse of `dataclasses.asdict`."""
        sites = [Site(**site | {"curve": PowerCurve(**site["curve"])}) for site in stored["sites"]]
        return cls(stored["name"], stored["fleet"], [Region(**each) for each in stored["regions"]], sites)


def build_out(scenario: Scenario, data: Mapping[str, Series]) -> Series:
    terms = [(1.0, data[scenario.fleet])] if scenario.fleet else []
    for region in scenario.regions:
        # The fleet's series holds the region's installed part already.
        counted_mw = region.added_mw if scenario.fleet else region.installed_mw + region.added_mw
        terms.append((counted_mw / region.installed_mw, data[region.series]))
    for site in scenario.sites:
        terms += [(site.capacity_mw / len(site.stations), _share(site, data[name])) for name in site.stations]
    return weighted_sum("scenario_wind", terms)


def _share(site: Site, speeds: Series) -> Series:
    """At the station's own step, because the output at a mean speed is not the mean output."""
    shares = site.curve.share(speeds.values * site.hub_factor)
    return Series(speeds.name, speeds.minutes, pd.Series(shares, index=speeds.values.index))
