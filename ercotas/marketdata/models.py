from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.urls import reverse

from ercotas.core.models import Run, Upload
from ercotas.core.models.guards import append_only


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
