import pghistory
import pgtrigger
from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.urls import reverse

from ercotas.core.market_time import MARKET_ZONE
from ercotas.core.models import Run, Upload
from ercotas.core.models.guards import append_only
from ercotas.marketdata.layouts.mapping import ColumnMapping


class DataImport(models.Model):
    """One saved upload. Versions count from 1 in the order of their commits."""

    version = models.PositiveIntegerField(primary_key=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField()
    preview = models.OneToOneField(Run, models.PROTECT, null=True, related_name="+")
    timezone = models.CharField(max_length=64, blank=True)
    new_count = models.PositiveBigIntegerField()
    corrected_count = models.PositiveBigIntegerField()
    report = models.JSONField(encoder=DjangoJSONEncoder)

    class Meta:
        ordering = ["-version"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"Import {self.version}"

    def get_absolute_url(self) -> str:
        return reverse("marketdata:import", args=[self.version])


class ImportedFile(models.Model):
    data_import = models.ForeignKey(DataImport, models.PROTECT, related_name="files")
    upload = models.ForeignKey(Upload, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
        triggers = append_only()

    def __str__(self) -> str:
        return self.upload.name


class Block(models.Model):
    """One UTC month of one series at one step, as it stood after an import. See `store`."""

    data_import = models.ForeignKey(DataImport, models.PROTECT, related_name="blocks")
    name = models.CharField(max_length=60)
    minutes = models.PositiveSmallIntegerField()
    month = models.DateField()
    values = models.BinaryField()
    zone = models.CharField(max_length=64, default=MARKET_ZONE.key)  # of the place where they were measured
    # Repeated from `values`, so that coverage is known without fetching them.
    count = models.PositiveIntegerField()
    start_at = models.DateTimeField()
    end_at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["name", "minutes", "month", "data_import"], name="one_block_a_month_per_import"
            )
        ]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.name}, {self.month:%b %Y}, import {self.data_import_id}"


@pghistory.track()
class Exclusion(models.Model):
    """A stretch that studies leave out. Its values stay stored, and it is lifted rather than deleted."""

    name = models.CharField("series", max_length=60, db_index=True)
    start = models.DateTimeField("from")
    end = models.DateTimeField("until")
    reason = models.TextField()
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField()
    lifted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    lifted_at = models.DateTimeField(null=True, blank=True)
    lifted_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["start", "id"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(start__lt=models.F("end")), name="exclusion_has_a_length"
            )
        ]
        triggers = [pgtrigger.Protect(name="no_delete", operation=pgtrigger.Delete)]

    def __str__(self) -> str:
        return f"Exclusion {self.pk} of {self.name}"

    @property
    def lift_url(self) -> str:
        return "" if self.lifted_at else reverse("marketdata:lift", args=[self.pk])


@pghistory.track()
class SavedMapping(models.Model):
    """How to read every file that has this header. Each upload copies the mappings that it is read by."""

    name = models.CharField(max_length=100, unique=True)
    header = models.JSONField(editable=False)
    columns = models.JSONField(editable=False)
    in_use = models.BooleanField(default=True, help_text="Untick it to map the next such file afresh.")

    class Meta:
        ordering = ["name"]
        verbose_name = "column mapping"

    def __str__(self) -> str:
        return self.name

    def mapping(self) -> ColumnMapping:
        return ColumnMapping(name=self.name, header=self.header, **self.columns)
