"""What staff put on record for studies to use. A study copies what it needs, so all of it can be edited."""

import calendar
from datetime import date
from decimal import Decimal
from typing import Any

import pghistory
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from requirements.rules.method import HOURS, LARGEST_MW


def _first_day(value: date) -> None:
    if value.day != 1:
        raise ValidationError("Give the month's first day.")


def _amount(label: str, least: int = 0, most: int = LARGEST_MW, **options: Any) -> Any:
    bounds = [MinValueValidator(Decimal(least)), MaxValueValidator(Decimal(most))]
    return models.DecimalField(label, max_digits=13, decimal_places=6, validators=bounds, **options)


def _optional_mw(label: str) -> Any:
    return models.PositiveIntegerField(
        label, null=True, blank=True, validators=[MaxValueValidator(LARGEST_MW)]
    )


class HourlyInput(models.Model):
    month: Any = models.DateField(validators=[_first_day], help_text="Give the month's first day.")
    hour_ending = models.PositiveSmallIntegerField(choices=[(hour, str(hour)) for hour in HOURS])

    class Meta:
        abstract = True
        ordering = ["-month", "hour_ending"]
        constraints = [models.UniqueConstraint(fields=["month", "hour_ending"], name="one_%(class)s_an_hour")]

    def __str__(self) -> str:
        return f"{month_name(self.month)}, HE {self.hour_ending}"


def month_name(month: date | int) -> str:
    return calendar.month_name[month] if isinstance(month, int) else f"{month:%B %Y}"


@pghistory.track()
class EarlierRequirement(HourlyInput):
    reg_up = _amount("Regulation Up (MW)")
    reg_down = _amount("Regulation Down (MW)")


@pghistory.track()
class Cps1Score(HourlyInput):
    cps1 = _amount("CPS1 score (%)", -LARGEST_MW, 200)

    class Meta(HourlyInput.Meta):
        verbose_name = "CPS1 score"


@pghistory.track()
class ExhaustionRate(HourlyInput):
    exhaustion = _amount("exhaustion rate (%)", 0, 100)


@pghistory.track()
class WindFactor(HourlyInput):
    month = models.PositiveSmallIntegerField(choices=[(n, month_name(n)) for n in range(1, 13)])
    reg_up = _amount("Up (MW per 1000 MW)", -1000, 1000)
    reg_down = _amount("Down (MW per 1000 MW)", -1000, 1000)

    class Meta(HourlyInput.Meta):
        ordering = ["month", "hour_ending"]
        verbose_name = "wind table row"


@pghistory.track()
class ReserveAmount(HourlyInput):
    """A blank keeps the method's value."""

    rrs_mw = _optional_mw("Responsive Reserve (MW)")
    load_limit_percent = _amount("load limit (%)", 0, 100, null=True, blank=True)
    load_limit_mw = _optional_mw("load limit (MW)")
    generator_minimum_mw = _optional_mw("minimum from generators (MW)")

    class Meta(HourlyInput.Meta):
        verbose_name = "Responsive Reserve amount"

    def clean(self) -> None:
        if self.load_limit_percent is not None and self.load_limit_mw is not None:
            raise ValidationError(
                {"load_limit_mw": "Give the load limit as a percentage or in MW, not both."}
            )
        if self.rrs_mw is not None and (self.generator_minimum_mw or 0) > self.rrs_mw:
            raise ValidationError({"generator_minimum_mw": "This must not be above the requirement."})


class DatedInput(models.Model):
    from_date = models.DateField("from", unique=True, help_text="It holds until the next entry's date.")
    mw = models.PositiveIntegerField("MW", validators=[MaxValueValidator(LARGEST_MW)])

    class Meta:
        abstract = True
        ordering = ["-from_date"]

    def __str__(self) -> str:
        return f"{self.mw:,} MW from {self.from_date}"


@pghistory.track()
class InstalledWind(DatedInput):
    class Meta(DatedInput.Meta):
        verbose_name_plural = "installed wind"


@pghistory.track()
class LargestUnit(DatedInput):
    pass
