from collections.abc import Mapping, Sequence
from typing import Any

from django.core.management.base import CommandParser

from ercotas.core.errors import Refusal
from ercotas.core.file_command import cell, iso_date
from ercotas.core.tabular import Source, cells
from ercotas.marketdata.command import SeriesCommand
from ercotas.marketdata.series import Series
from requirements.ramps.files import read_curve
from requirements.ramps.rules import turbines
from requirements.ramps.rules.ramps import SPANS
from requirements.ramps.rules.scenarios import Region, Scenario, Site
from requirements.ramps.rules.study import study_ramps
from requirements.rules.method import LARGEST_MW, Method

_SITE_FLAGS = ("power_curve", "cut_in", "cut_out", "station_height", "hub_height", "shear")


def _within(minimum: int, maximum: int) -> Any:
    return cell(lambda text: float(cells.number(minimum=minimum, maximum=maximum)(text)))


def _mw(text: str, minimum: int = 0) -> float:
    return float(cells.number(minimum=minimum, maximum=LARGEST_MW)(text))


def _spans(text: str) -> list[int]:
    parts = [part.strip() for part in text.split(",")]
    if not all(part.isdecimal() and 1 <= int(part) <= 10_080 for part in parts):
        raise ValueError("Give whole numbers of minutes up to a week, such as 15,30,60,180.")
    return sorted(set(map(int, parts)))


def _region(text: str) -> Region:
    if text.count(":") != 2:
        raise ValueError("Write SERIES:INSTALLED:ADDED, such as wind_west:7000:3847.")
    series, installed, added = text.split(":")
    return Region(series, _mw(installed, minimum=1), _mw(added))


def _site(text: str) -> tuple[float, list[str]]:
    capacity, _, stations = text.partition(":")
    if not all(name.startswith("wind_speed") for name in stations.split("+")):
        raise ValueError("Write MW:STATION+STATION, such as 2393:wind_speed_a+wind_speed_b.")
    return _mw(capacity), list(dict.fromkeys(stations.split("+")))


class Command(SeriesCommand):
    help = "Percentiles of the ramps in load, wind, solar and net load, and in a build-out scenario."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        add = parser.add_argument
        add("--start", type=iso_date, required=True, metavar="DATE")
        add("--end", type=iso_date, required=True, metavar="DATE", help="the last day included")
        add("--minutes", type=cell(_spans), default=SPANS, help="the spans (default: 15,30,60,180)")
        add = parser.add_argument_group("a build-out scenario").add_argument
        add("--region", type=cell(_region), action="append", default=[], metavar="SERIES:INSTALLED:ADDED")
        add("--site", type=cell(_site), action="append", default=[], metavar="MW:STATION+STATION")
        add(
            "--fleet",
            metavar="SERIES",
            help="what the regions are part of, or none (default: wind, if given)",
        )
        add("--power-curve", metavar="FILE", help="a table of wind_speed in m/s, and output")
        add("--cut-in", type=_within(0, 100), metavar="M/S")
        add("--cut-out", type=_within(0, 100), metavar="M/S")
        add("--station-height", type=_within(1, 1000), metavar="METRES")
        add("--hub-height", type=_within(1, 1000), metavar="METRES")
        add(
            "--shear",
            type=_within(0, 1),
            help=f"the power law's exponent (default: {turbines.OPEN_LAND_SHEAR})",
        )
        add("--non-spin-cap", type=cell(_mw), default=Method.non_spin_cap_mw, metavar="MW")

    def table(self, **options: Any) -> tuple[Sequence[str], list[Sequence[object]]]:
        sites, files, cap_mw = _sites(options), self.read(options), options["non_spin_cap"]
        scenario = None
        if sites or options["region"] or options["fleet"]:
            fleet = options["fleet"] or ("wind" if "wind" in files.series else "none")
            scenario = Scenario("given", "" if fleet == "none" else fleet, options["region"], sites)
        study = study_ramps(
            {name: Series(name, files.minutes[name], values) for name, values in files.series.items()},
            start=options["start"],
            last=options["end"],
            zone=files.zone,
            spans=options["minutes"],
            scenario=scenario,
            cap_mw=cap_mw,
        )
        self.note(
            "Coverage: " + ", ".join(f"{each.series} {each.percent:g}%" for each in study.coverage) + "."
        )
        for note in [*study.warnings, *study.notes]:
            self.note(note)
        for each in study.comparisons:
            self.note(
                f"{each.series} {each.direction} over {each.minutes} minutes passes the cap of "
                f"{cap_mw:,g} MW in "
                f"{each.today_over_cap:,} of {each.today.count:,} today and "
                f"{each.scenario_over_cap:,} of {each.scenario.count:,} in the scenario."
            )
        figures = ("p99_9", "p95", "p75", "mean", "count")
        return ("series", "minutes", "direction", *figures), [
            (each.series, each.minutes, each.direction, *(getattr(each.summary, name) for name in figures))
            for each in study.columns
        ]


def _sites(options: Mapping[str, Any]) -> list[Site]:
    if not options["site"]:
        if unused := [flag for flag in _SITE_FLAGS if options[flag] is not None]:
            raise Refusal(f"--{unused[0].replace('_', '-')} describes new sites. Give a --site too.")
        return []
    if not options["power_curve"]:
        raise Refusal("A --site needs a --power-curve.")
    if options["shear"] is not None and options["hub_height"] is None:
        raise Refusal("--shear needs --station-height and --hub-height.")
    source = Source.from_path(options["power_curve"])
    curve = read_curve(source, options["cut_in"], options["cut_out"])
    shear = turbines.OPEN_LAND_SHEAR if options["shear"] is None else options["shear"]
    factor = turbines.hub_factor(options["station_height"], options["hub_height"], shear)
    return [
        Site(f"Site {number}", capacity_mw, stations, curve, source.name, factor)
        for number, (capacity_mw, stations) in enumerate(options["site"], 1)
    ]
