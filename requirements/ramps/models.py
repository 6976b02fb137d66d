from decimal import Decimal
from typing import Any

import pghistory
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.serializers.json import DjangoJSONEncoder
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from ercotas.core.errors import Refusal
from ercotas.core.models import Run, Upload
from ercotas.core.models.guards import append_only
from ercotas.marketdata.catalogue import LONGEST_NAME
from requirements.ramps.rules import scenarios, turbines


def _amount(label: str, minimum: str, **options: Any) -> Any:
    validators = [MinValueValidator(Decimal(minimum))]
    return models.DecimalField(label, max_digits=7, decimal_places=1, validators=validators, **options)


class PowerCurve(models.Model):
    """A turbine's curve as it was uploaded. A corrected curve is a new one."""

    name = models.CharField(max_length=100, unique=True)
    points = models.JSONField()
    cut_in = models.FloatField()
    cut_out = models.FloatField()
    upload = models.ForeignKey(Upload, models.PROTECT, related_name="+")
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField()

    class Meta:
        ordering = ["name"]
        triggers = append_only()

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("ramps:curve", args=[self.pk])

    def rule(self) -> turbines.PowerCurve:
        return turbines.PowerCurve(self.points, self.cut_in, self.cut_out)


@pghistory.track()
class Scenario(models.Model):
    name = models.CharField(max_length=100, unique=True)
    fleet = models.CharField(
        "today's wind",
        max_length=LONGEST_NAME,
        blank=True,
        default="wind",
        help_text="The total that the regions are part of. What lies outside them is kept as it is. "
        "Leave it out to add up only the regions and sites.",
    )

    class Meta:
        verbose_name = "build-out scenario"
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("admin:ramps_scenario_change", args=[self.pk])

    @property
    def added_mw(self) -> Decimal:
        parts = [*(r.added_mw for r in self.regions.all()), *(s.capacity_mw for s in self.sites.all())]
        return sum(parts, Decimal(0))

    def rule(self) -> scenarios.Scenario:
        regions = [region.rule() for region in self.regions.all()]
        sites = [site.rule() for site in self.sites.select_related("curve")]
        return scenarios.Scenario(self.name, self.fleet, regions, sites)


@pghistory.track()
class Region(models.Model):
    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="regions")
    series = models.CharField("output series", max_length=LONGEST_NAME)
    installed_mw = _amount("installed (MW)", "0.1")
    added_mw = _amount("added (MW)", "0")

    class Meta:
        verbose_name = "scaled region"
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["scenario", "series"], name="a_region_is_scaled_once")]

    def __str__(self) -> str:
        return self.series

    def rule(self) -> scenarios.Region:
        return scenarios.Region(self.series, float(self.installed_mw), float(self.added_mw))


@pghistory.track()
class Site(models.Model):
    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="sites")
    name = models.CharField(max_length=100)
    capacity_mw = _amount("capacity (MW)", "0.1")
    stations = models.JSONField("weather stations")
    curve = models.ForeignKey(PowerCurve, models.PROTECT, related_name="+", verbose_name="power curve")
    station_height_m = _amount("station height (m)", "1", null=True, blank=True)
    hub_height_m = _amount(
        "hub height (m)",
        "1",
        null=True,
        blank=True,
        help_text="Leave both heights out to use speeds as stored.",
    )
    shear = models.DecimalField(
        "shear exponent",
        max_digits=4,
        decimal_places=3,
        default=Decimal(str(turbines.OPEN_LAND_SHEAR)),
        validators=[MinValueValidator(0), MaxValueValidator(1)],
        help_text="Speeds are multiplied by (hub height ÷ station height) to this power.",
    )

    class Meta:
        verbose_name = "new site"
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["scenario", "name"], name="a_site_is_named_once")]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        try:
            self._hub_factor()
        except Refusal as refusal:
            raise ValidationError(str(refusal)) from refusal

    def rule(self) -> scenarios.Site:
        return scenarios.Site(
            self.name,
            float(self.capacity_mw),
            self.stations,
            self.curve.rule(),
            self.curve.name,
            self._hub_factor(),
        )

    def _hub_factor(self) -> float:
        station, hub = (float(m) if m else None for m in (self.station_height_m, self.hub_height_m))
        return turbines.hub_factor(station, hub, float(self.shear))


class RampStudy(models.Model):
    """A finished study. `inputs` is a copy of all that is needed to work it out again."""

    run = models.OneToOneField(Run, models.PROTECT, related_name="+")
    start_date = models.DateField()
    last_date = models.DateField()
    scenario_name = models.CharField(max_length=100, blank=True)
    inputs = models.JSONField()
    result = models.JSONField(encoder=DjangoJSONEncoder)

    class Meta:
        ordering = ["-id"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"Ramp study {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("ramps:study", args=[self.pk])
