from datetime import date, datetime
from decimal import Decimal
from typing import Any

import django_tables2
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html

from ercotas.core import tables, wording
from ercotas.marketdata import catalogue
from ercotas.marketdata.models import DataImport
from ercotas.marketdata.store import Coverage

_NOWRAP = {"td": {"class": "nowrap"}}


class Exact(tables.Number):
    """A stored value with all its digits, so that a small correction shows."""

    def render(self, value: Decimal | float) -> str:
        return f"{Decimal(str(value)).normalize():,f}".replace("-", "−")


class _OfSeries(tables.Sheet):
    name = django_tables2.Column("Series", attrs=_NOWRAP)
    minutes = tables.Number("Step", unit="\xa0min")

    def render_name(self, value: str) -> str:
        return catalogue.title(value)

    def value_name(self, value: str) -> str:
        return value


def series_url(name: str, minutes: int | None = None, **query: Any) -> str:
    return reverse(
        "marketdata:series", query={"name": name} | ({"minutes": minutes} if minutes else {}) | query
    )


class CoverageTable(_OfSeries):
    name = django_tables2.Column(
        "Series", attrs=_NOWRAP, linkify=lambda record: series_url(record.name, record.minutes)
    )
    start = tables.When("From")
    end = tables.When("Until")
    count = tables.Number("Values")
    missing = tables.Number("Missing")
    percent = tables.Number("Coverage", places=2, unit="%")

    class Meta:
        sequence = ("name", "minutes", "...")
        empty_text = "No series yet. Staff upload load, wind and price files here."

    def render_start(self, record: Coverage) -> str:
        return wording.moment(record.start, zone=record.zone)

    def render_end(self, record: Coverage) -> str:
        return wording.moment(record.end, zone=record.zone)

    def value_start(self, record: Coverage) -> datetime:
        return record.start.astimezone(record.zone)

    def value_end(self, record: Coverage) -> datetime:
        return record.end.astimezone(record.zone)


class ChangeTable(_OfSeries):
    start = tables.When("From")
    end = tables.When("Until")
    new = tables.Number("New", total=True)
    same = tables.Number("Same", total=True)
    corrected = tables.Number("Corrected", total=True)
    gaps = tables.Number("Gaps", total=True)


class CorrectionTable(_OfSeries):
    start = tables.When("Interval starting")
    before = Exact("Before")
    after = Exact("After")
    unit = django_tables2.Column(empty_values=(), attrs=_NOWRAP)

    def render_unit(self, record: dict[str, Any]) -> str:
        return catalogue.unit(record["name"])


class GapTable(_OfSeries):
    start = tables.When("From")
    end = tables.When("Until")
    intervals = tables.Number("Intervals missing")


class FileTable(tables.Sheet):
    name = django_tables2.Column("File")
    size = tables.Number("Bytes")
    sha256 = django_tables2.Column("SHA-256", attrs={"td": {"class": "hash"}})


class ImportTable(tables.Table):
    version = django_tables2.Column("Import", linkify=True, attrs=_NOWRAP)
    created_at = tables.When("Saved")
    created_by = django_tables2.Column("By", default="system")
    files = django_tables2.Column("Files", orderable=False)
    new_count = tables.Number("New values")
    corrected_count = tables.Number("Corrections")

    class Meta:
        empty_text = "Nothing has been imported yet."

    def render_version(self, record: DataImport) -> str:
        return str(record)

    def value_version(self, value: int) -> int:
        return value

    def render_files(self, record: DataImport) -> str:
        return ", ".join(map(str, record.files.all()))


class Local(tables.When):
    """An instant in the current time zone, which a series' page sets to that of the series."""

    def render(self, value: date) -> str:
        local = self.value(value)
        return f"{wording.day(local)}, {local:%H:%M %Z}"

    def value(self, value: date) -> date:
        return timezone.localtime(value) if isinstance(value, datetime) else value


class _Action(django_tables2.Column):
    """A button that leads to the URL in its cell."""

    def __init__(self, label: str, **kwargs: Any) -> None:
        super().__init__("Action", orderable=False, exclude_from_export=True, default="", **kwargs)
        self.label = label

    def render(self, value: str) -> str:
        return format_html('<a class="btn" href="{}">{}</a>', value, self.label)


class MonthTable(tables.Table):
    per_page = 12
    month = django_tables2.Column(linkify=lambda record: record["url"], attrs=_NOWRAP)
    count = tables.Number("Values")
    missing = tables.Number("Missing")
    percent = tables.Number("Coverage", places=2, unit="%")

    def render_month(self, value: date) -> str:
        return f"{value:%b %Y}"

    def value_month(self, value: date) -> str:
        return f"{value:%Y-%m}"


class StretchTable(tables.Table):
    per_page = 12
    start = Local("From", linkify=lambda record: record["url"])
    end = Local("Until")
    intervals = tables.Number("Intervals")

    class Meta:
        empty_text = "No gaps in these dates."


class SuspectTable(StretchTable):
    kind = django_tables2.Column("Looks like", attrs=_NOWRAP)
    detail = django_tables2.Column("Values", orderable=False)
    excluded = tables.Flag("Excluded")
    action = _Action("Exclude")

    class Meta:
        empty_text = "No spikes or flat lines in these dates."


class ExclusionTable(tables.Table):
    per_page = 12
    start = Local("From")
    end = Local("Until")
    reason = django_tables2.Column()
    created_by = django_tables2.Column("By", default="system")
    created_at = tables.When("On")
    lifted_at = tables.When("Lifted")
    lifted_by = django_tables2.Column("Lifted by")
    lifted_reason = django_tables2.Column("Why lifted")
    action = _Action("Lift", accessor="lift_url")

    class Meta:
        empty_text = "Nothing is excluded in these dates."


class HistoryTable(tables.Table):
    per_page = 12
    start = Local("Interval starting")
    before = Exact("Before")
    after = Exact("After")
    version = django_tables2.Column("Import", linkify=("marketdata:import", [django_tables2.A("version")]))

    class Meta:
        empty_text = "No value in these dates has been corrected."
