"""The lists of the ramp pages, and a study's stored result as tables."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from django_tables2 import Column

from ercotas.core.money import round_half_up
from ercotas.core.tables import Mw, Number, Sheet, Table, When
from ercotas.marketdata.catalogue import title
from requirements.ramps.models import Scenario

Rows = Sequence[Mapping[str, Any]]

WORDS = {"up": "increases", "down": "decreases"}
STATISTICS = {
    "p99_9": "99.9th percentile",
    "p95": "95th percentile",
    "p75": "75th percentile",
    "mean": "Average",
}


class StudyTable(Table):
    id = Column("Study", linkify=True)
    start_date = When("From")
    last_date = When("To")
    scenario_name = Column("Scenario")
    created_by = Column("Run by", accessor="run__created_by")
    created_at = When("Run on", accessor="run__created_at")

    class Meta:
        empty_text = "No study has run yet. Staff upload load or wind under Market data, then run one."

    def render_id(self, record: object) -> str:
        return str(record)


class ScenarioTable(Sheet):
    name = Column("Scenario", linkify=True)
    regions = Column("Scaled regions")
    sites = Column("New sites")
    added = Mw("Wind added", places=0, accessor="added_mw")

    class Meta:
        empty_text = "There is no scenario yet. One scales up regions' wind, or adds sites."

    def render_regions(self, record: Scenario) -> str:
        return ", ".join(title(region.series) for region in record.regions.all()) or "—"

    def render_sites(self, record: Scenario) -> str:
        return ", ".join(site.name for site in record.sites.all()) or "—"


class CurveTable(Sheet):
    name = Column("Power curve", linkify=True)
    cut_in = Number("Cut-in", places=1, unit=" m/s")
    cut_out = Number("Cut-out", places=1, unit=" m/s")
    created_at = When("Uploaded")

    class Meta:
        empty_text = "There is no power curve yet. A scenario's new sites need one."


class PointTable(Sheet):
    speed = Number("Wind speed", places=2, unit=" m/s")
    output = Number("Output", places=2)
    percent = Number("Share of rating", places=1, unit="%")


class CoverageTable(Sheet):
    series = Column("Series")
    minutes = Number("Step", unit=" min")
    count = Number("Values used")
    expected = Number("Intervals in the dates")
    percent = Number("Coverage", places=2, unit="%")

    def render_series(self, value: str) -> str:
        return title(value)


class ExclusionTable(Sheet):
    name = Column("Series")
    start = When("From")
    end = When("Until")
    reason = Column("Reason")
    by = Column("Excluded by")


class CoincidenceTable(Sheet):
    minutes = Number("Span", unit=" min")
    pair = Column("Large ramps")
    large_load = Number("Of load")
    large_wind = Number("Of wind")
    together = Number("At once")
    percent = Number("Share of load's", places=1, unit="%")
    by_chance = Number("If unrelated", places=1, unit="%")


class ComparisonTable(Sheet):
    ramps = Column("Ramps")
    minutes = Number("Span", unit=" min")
    today_p99_9 = Number("99.9th, today", places=2)
    scenario_p99_9 = Number("99.9th, scenario", places=2)
    today_p95 = Number("95th, today", places=2)
    scenario_p95 = Number("95th, scenario", places=2)
    today_over = Number("Over the cap, today", places=2, unit="%")
    scenario_over = Number("Over the cap, scenario", places=2, unit="%")


class PartTable(Sheet):
    part = Column("Part")
    added_mw = Mw("Added", places=1, total=True)
    working = Column("Output")


def ercot_form(columns: Rows) -> Sheet:
    """One series: a row for each statistic, and increases and decreases for each span."""
    keyed = {f"{each['direction']}_{each['minutes']}": each for each in columns}
    rows = [
        {"statistic": label, **{key: _mw(each["summary"][name]) for key, each in keyed.items()}}
        for name, label in STATISTICS.items()
    ]
    figures = [(key, Number(_heading(each), places=2)) for key, each in keyed.items()]
    return Sheet(rows, extra_columns=[("statistic", Column("MW")), *figures])


def all_figures(columns: Rows) -> Sheet:
    """Every series, in the layout that the command prints."""
    rows = [
        {**each, **each["summary"], **{n: _mw(each["summary"][n]) for n in STATISTICS}} for each in columns
    ]
    names = ["series", "minutes", "direction", *STATISTICS, "count"]
    return Sheet(rows, extra_columns=[(name, Column(name)) for name in names])


def by_hour(columns: Rows) -> Sheet:
    keyed = {f"{each['series']}_{each['direction']}": each for each in columns}
    rows = [
        {"hour": hour + 1, **{key: _mw(each["hours"][hour]) for key, each in keyed.items()}}
        for hour in range(24)
    ]
    figures = [
        (key, Number(f"{title(each['series'])} {WORDS[each['direction']]}", places=2))
        for key, each in keyed.items()
    ]
    return Sheet(rows, extra_columns=[("hour", Column("HE")), *figures])


def coincidences(found: Rows) -> Sheet:
    return CoincidenceTable(
        [
            {
                **each,
                "pair": f"Load {WORDS[each['load_direction']]}, wind {WORDS[each['wind_direction']]}",
                "percent": _percent(each["together"], each["large_load"]),
                "by_chance": _percent(each["large_wind"], each["ramps"]),
            }
            for each in found
        ]
    )


def comparisons(found: Rows) -> Sheet:
    rows = []
    for each in found:
        row = {"ramps": compared(each), "minutes": each["minutes"]}
        for case in ("today", "scenario"):
            row |= {f"{case}_{name}": _mw(each[case][name]) for name in ("p99_9", "p95")}
            row[f"{case}_over"] = _percent(each[f"{case}_over_cap"], each[case]["count"])
        rows.append(row)
    return ComparisonTable(rows)


def compared(comparison: Mapping[str, Any]) -> str:
    return f"{title(comparison['series'])} {WORDS[comparison['direction']]}"


def exclusions(copied: Rows) -> Sheet:
    return ExclusionTable(
        [{**each, **{key: datetime.fromisoformat(each[key]) for key in ("start", "end")}} for each in copied]
    )


def parts(scenario: Mapping[str, Any]) -> Sheet:
    """A study's copy of its scenario."""
    rows = []
    if scenario["fleet"]:
        rest = f"{scenario['fleet']}, less the regions below" if scenario["regions"] else scenario["fleet"]
        rows.append(("Wind kept as it is", 0.0, rest))
    for region in scenario["regions"]:
        installed, added = region["installed_mw"], region["added_mw"]
        working = f"{region['series']} × ({installed:,g} + {added:,g}) ÷ {installed:,g}"
        rows.append((title(region["series"]), added, working))
    for site in scenario["sites"]:
        curve, factor = site["curve"], site["hub_factor"]
        working = (
            f"The mean of the outputs at {', '.join(site['stations'])}, through {site['curve_name']}, "
            f"which runs from {curve['cut_in']:g} to {curve['cut_out']:g} m/s"
        ) + (f". Speeds × {factor:.4f} for hub height" if factor != 1 else "")
        rows.append((site["name"], site["capacity_mw"], working))
    return PartTable([dict(zip(("part", "added_mw", "working"), row, strict=True)) for row in rows])


def _heading(column: Mapping[str, Any]) -> str:
    return f"{column['minutes']} min {WORDS[column['direction']]}"


def _mw(stored: str | None) -> Decimal | None:
    return None if stored is None else Decimal(stored)


def _percent(part: int, whole: int) -> Decimal | None:
    return round_half_up(Decimal(100 * part) / whole) if whole else None
