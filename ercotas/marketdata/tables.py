from decimal import Decimal
from typing import Any

import django_tables2

from ercotas.core import tables
from ercotas.marketdata import catalogue
from ercotas.marketdata.models import DataImport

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


class CoverageTable(_OfSeries):
    start = tables.When("From")
    end = tables.When("Until")
    count = tables.Number("Values")
    missing = tables.Number("Missing")
    percent = tables.Number("Coverage", places=2, unit="%")

    class Meta:
        empty_text = "No series yet. Staff upload ERCOT's day-ahead price files here to get price caps."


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
