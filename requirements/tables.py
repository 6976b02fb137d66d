from collections.abc import Mapping
from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

import django_filters
import django_tables2
from django.urls import reverse
from django.utils.html import format_html

from ercotas.core import tables, wording
from ercotas.marketdata import catalogue
from requirements.models import Plan
from requirements.models.inputs import month_name

Text = django_tables2.Column


class Month(django_tables2.Column):
    def render(self, value: date | int) -> str:
        return month_name(value)

    def value(self, value: date | int) -> str | int:
        return value if isinstance(value, int) else f"{value:%Y-%m}"


class Difference(tables.Number):
    def render(self, value: Any) -> str:
        return f"{'+' if value > 0 else ''}{super().render(value)}"


class Term(django_tables2.Column):
    """The term that decided an hour."""

    NAMES = {
        "delta": "5-minute changes",
        "prior": "Last year",
        "deployments": "Deployments",
        "error": "Forecast error",
        "floor": "On-peak floor",
        "cap": "Cap",
        "percent": "Percentage",
        "mw": "Set in MW",
        "generator_minimum": "Generator minimum",
    }

    def __init__(self, label: str) -> None:
        super().__init__(label, attrs={"td": {"class": "nowrap"}})

    def render(self, value: str) -> str:
        return self.NAMES[value]


class PlanTable(tables.Table):
    month = Month(linkify=True)
    id = Text("Plan no.")
    state = tables.Badge()
    as_of = tables.When("As of")
    method_name = Text("Method")
    published_at = tables.When("Published")


class PlanFilter(django_filters.FilterSet):
    year = django_filters.NumberFilter(
        "month__year", label="Year", min_value=1990, max_value=2200, decimal_places=0
    )
    state = django_filters.ChoiceFilter(choices=Plan.State.choices)


class HourSheet(tables.Sheet):
    hour_ending = tables.Number("HE")


class FigureTable(HourSheet):
    reg_up = tables.Mw("Regulation Up", places=0)
    reg_down = tables.Mw("Regulation Down", places=0)
    non_spin = tables.Mw("Non-Spin", places=0)
    rrs = tables.Mw("Responsive Reserve", places=0)
    load_limit = tables.Mw("Of which loads, at most", places=0)
    forecast_adjustment = tables.Mw("Off the load forecast", places=0)
    overridden = Text("Overridden", default="")


class ComparisonTable(HourSheet):
    mw = tables.Mw("Study", places=0)
    planned = tables.Mw("Plan, after overrides", places=0)
    month_before = tables.Mw("Month before", places=0)
    on_month = Difference("Change on the month", unit=" MW")
    year_before = tables.Mw("Year before", places=0)
    on_year = Difference("Change on the year", unit=" MW")


class RegulationTable(HourSheet):
    delta_mw = tables.Number("5-minute changes")
    samples = tables.Number("Samples")
    period = Text("From", attrs={"td": {"class": "nowrap"}})
    prior_mw = tables.Number("Last year")
    prior_share_mw = tables.Number("Its share", places=1)
    deployed_mw = tables.Number("Deployed", places=1)
    decided_by = Term("Decided by")
    base_mw = tables.Number("Base", places=2)
    wind_mw_per_1000 = tables.Number("Per 1000 of wind", places=1)
    wind_growth_mw = tables.Number("Wind growth", places=2)
    cps1_score = tables.Number("CPS1", places=1, unit="%")
    cps1_adder_percent = tables.Number("Adds", places=1, unit="%")
    exhaustion_rate = tables.Number("Exhaustion", places=2, unit="%")
    exhaustion_adder_percent = tables.Number("Adds", places=1, unit="%")
    mw = tables.Mw("Result", places=0)


class NonSpinTable(HourSheet):
    block = Text("Block", attrs={"td": {"class": "nowrap"}})
    error_mw = tables.Number("Percentile of error", places=1)
    samples = tables.Number("Samples")
    period = Text("From", attrs={"td": {"class": "nowrap"}})
    mean_reg_up_mw = tables.Number("Mean Regulation Up", places=1)
    base_mw = tables.Number("Base", places=1)
    mean_error_mw = tables.Number("Mean error", places=1)
    bias_mw = tables.Number("Over-forecast bias", places=1)
    forecast_adjustment_mw = tables.Number("Off the load forecast")
    floor_mw = tables.Number("On-peak floor")
    cap_mw = tables.Number("Cap")
    decided_by = Term("Decided by")
    mw = tables.Mw("Result", places=0)


class ReserveTable(HourSheet):
    mw = tables.Mw("Requirement", places=0)
    load_limit_percent = tables.Number("Share from loads", places=1, unit="%")
    generator_minimum_mw = tables.Mw("Minimum from generators", places=0)
    load_limit_mw = tables.Mw("Load limit", places=0)
    limit_decided_by = Term("Limit decided by")


class OverrideTable(tables.Table):
    service = Text()
    hour_ending = tables.Number("HE")
    mw = tables.Mw("Set to", places=0, default="The study's figure")
    reason = Text()
    created_by = Text("By")
    created_at = tables.When("On")

    class Meta:
        empty_text = "No hour has been overridden."


class CoverageTable(tables.Sheet):
    subject = Text("Data")
    period = Text()
    dates = Text()
    present = tables.Number("Intervals used")
    expected = tables.Number("Out of")
    excluded = tables.Number()
    percent = tables.Number("Coverage", places=2, unit="%")
    status = tables.Badge()

    class Meta:
        empty_text = "No service had enough data to be worked out."


class _StretchTable(tables.Table):
    """Times are in the plan's zone."""

    series = Text()
    start = Text("From")
    end = Text("Until")

    def __init__(self, *args: Any, zone: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.zone = ZoneInfo(zone)

    def _local(self, value: str) -> datetime:
        return datetime.fromisoformat(value).astimezone(self.zone)

    def render_series(self, value: str, record: Mapping[str, Any]) -> str:
        days = {name: self._local(record[name]).date().isoformat() for name in ("start", "end")}
        url = reverse("marketdata:series", query={"name": value, **days})
        return format_html('<a href="{}">{}</a>', url, catalogue.title(value))

    def value_series(self, value: str) -> str:
        return value

    def render_start(self, value: str) -> str:
        return f"{wording.day(self._local(value))}, {self._local(value):%H:%M %Z}"

    render_end = render_start


class SuspectTable(_StretchTable):
    kind = Text()
    detail = Text()
    excluded = tables.Flag()

    class Meta:
        empty_text = "No gap, spike or flat line was found."


class ExclusionTable(_StretchTable):
    reason = Text()

    class Meta:
        empty_text = "Nothing was excluded."


class NamedValueTable(tables.Sheet):
    name = Text("Name")
    value = Text("Value")


class RunTable(tables.Table):
    title = Text("Run", linkify=lambda record: record.get_absolute_url())
    state = tables.Badge()
    created_by = Text("Started by")
    created_at = tables.When("Started")
    summary = Text("Result", orderable=False)


class BacktestTable(RunTable):
    title = Text("Backtest", linkify=lambda record: record.result_url or record.get_absolute_url())

    class Meta:
        empty_text = "No backtest has run yet."


class ScoreTable(tables.Sheet):
    name = Text("Plan or method")
    months = tables.Number("Months tested")
    exceeded = tables.Number("Times exceeded")
    samples = tables.Number("Out of")
    rate_percent = tables.Number("Exceeded", places=2, unit="%")
    aim_percent = tables.Number("Aim", places=1, unit="%")
    mean_mw = tables.Mw("Mean bought", places=0)


class BacktestMonthTable(tables.Table):
    month = Text(attrs={"td": {"class": "nowrap"}})
    name = Text("Plan or method")
    reg_up = tables.Number("Up exceeded", places=2, unit="%")
    reg_down = tables.Number("Down exceeded", places=2, unit="%")
    non_spin = tables.Number("Non-Spin exceeded", places=2, unit="%")
    notes = Text(orderable=False)
