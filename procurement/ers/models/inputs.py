"""Figures that staff bring in from outside."""

from typing import cast

import pghistory
from django.db import models

from procurement.ers.models.rulebooks import Season
from procurement.ers.models.years import Period
from procurement.ers.rules import capacity, rulebooks
from procurement.models import Provider
from procurement.models.fields import mw_field


@pghistory.track()
class Assessment(models.Model):
    """One figure from a Seasonal Assessment of Resource Adequacy (SARA)."""

    season = models.CharField(max_length=6, choices=Season)
    final = models.BooleanField(default=True, help_text="Untick for a preliminary figure.")
    release_date = models.DateField()
    reserves_mw = models.IntegerField(
        "operating reserves (MW)", help_text="Capacity available under extreme load and typical outages."
    )

    class Meta:
        verbose_name = "SARA figure"
        ordering = ["-release_date", "season"]
        constraints = [
            models.UniqueConstraint(fields=["season", "release_date"], name="one_figure_per_release")
        ]

    def __str__(self) -> str:
        return f"{'Final' if self.final else 'Preliminary'} {self.season} SARA of {self.release_date}"

    def rule(self) -> capacity.Assessment:
        season = cast(rulebooks.Season, self.season)
        return capacity.Assessment(season, self.final, self.release_date, self.reserves_mw)


@pghistory.track()
class TypedMean(models.Model):
    """A period's mean price in an earlier year, typed in. It takes the place of uploaded prices."""

    class Service(models.TextChoices):
        RRS = "price_rrs", "RRS"
        NON_SPIN = "price_non_spin", "Non-Spin"

    period = models.ForeignKey(Period, models.CASCADE, related_name="typed_means")
    service = models.CharField(max_length=20, choices=Service)
    year = models.PositiveSmallIntegerField(help_text="The year in which the earlier term started.")
    mean = models.DecimalField("mean ($/MW/h)", max_digits=12, decimal_places=6)

    class Meta:
        verbose_name = "typed yearly mean"
        constraints = [
            models.UniqueConstraint(fields=["period", "service", "year"], name="one_mean_per_year")
        ]

    def __str__(self) -> str:
        return f"{self.get_service_display()} mean of {self.year} for {self.period}"


@pghistory.track()
class Allowance(models.Model):
    """The MW that a provider may self-provide in a period. Without one it may self-provide nothing."""

    period = models.ForeignKey(Period, models.CASCADE, related_name="allowances")
    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")
    mw = mw_field("MW")

    class Meta:
        verbose_name = "self-provision allowance"
        constraints = [
            models.UniqueConstraint(fields=["period", "provider"], name="one_allowance_per_period")
        ]

    def __str__(self) -> str:
        return f"{self.provider} in {self.period}"
