from dataclasses import fields
from typing import Any

import pghistory
from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from ercotas.core.errors import BadInput
from requirements.rules.method import Method as Rules

PARAMETERS = [field.name for field in fields(Rules)]
FIRST_DAY = "Give the month's first day."


def _float(label: str, default: float, help_text: str = "") -> Any:
    return models.FloatField(label, default=default, help_text=help_text)


def _whole(label: str, default: int) -> Any:
    return models.PositiveIntegerField(label, default=default)


def _block_starts() -> list[int]:
    return list(Rules.block_starts)


@pghistory.track()
class Method(models.Model):
    """A named set of a study's parameters. The defaults are the 2010 method's."""

    name = models.CharField(max_length=60, unique=True)
    is_default = models.BooleanField(
        "default", default=False, help_text="The schedule uses this method. Ticking it unticks any other."
    )
    study_day = models.PositiveSmallIntegerField(
        "day of the study",
        default=17,
        validators=[MinValueValidator(1), MaxValueValidator(28)],
        help_text="The day of each month on which the next month is studied.",
    )
    combine = models.CharField(
        "the two study periods",
        max_length=10,
        default=Rules.combine,
        choices=[("pool", "Pool them"), ("larger", "Take the larger result")],
    )
    recent_days = _whole("days before the as-of date", Rules.recent_days)
    warn_coverage_percent = _float("warn under coverage of (%)", Rules.warn_coverage_percent)
    refuse_coverage_percent = _float("refuse under coverage of (%)", Rules.refuse_coverage_percent)

    regulation_percentile = _float("percentile of 5-minute changes", Rules.regulation_percentile)
    prior_factor = _float("share of last year's requirement", Rules.prior_factor, "0.5 is half.")
    prior_last_month = models.DateField(
        "last month for that share", null=True, blank=True, help_text=f"{FIRST_DAY} Blank for no end."
    )
    deployment_percentile = _float("percentile of deployments", Rules.deployment_percentile)
    deployments_first_month = models.DateField(
        "first month for deployments", default=Rules.deployments_first_month, help_text=FIRST_DAY
    )
    cps1_threshold = _float("low CPS1 is under (%)", Rules.cps1_threshold)
    cps1_adder_percent = _float("add for low CPS1 (%)", Rules.cps1_adder_percent)
    cps1_severe_threshold = _float("very low CPS1 is under (%)", Rules.cps1_severe_threshold)
    cps1_severe_adder_percent = _float("add for very low CPS1 (%)", Rules.cps1_severe_adder_percent)
    exhaustion_threshold_percent = _float("high exhaustion is over (%)", Rules.exhaustion_threshold_percent)
    exhaustion_adder_percent = _float("add for high exhaustion (%)", Rules.exhaustion_adder_percent)

    non_spin_percentile = _float("percentile of forecast error", Rules.non_spin_percentile)
    block_starts = ArrayField(
        models.PositiveSmallIntegerField(),
        verbose_name="first hour ending of each block",
        default=_block_starts,
    )
    on_peak_first = _whole("first on-peak hour ending", Rules.on_peak_first)
    on_peak_last = _whole("last on-peak hour ending", Rules.on_peak_last)
    non_spin_cap_mw = _whole("Non-Spin cap (MW)", Rules.non_spin_cap_mw)

    rrs_mw = _whole("Responsive Reserve (MW)", Rules.rrs_mw)
    load_limit_percent = _float("load limit (%)", Rules.load_limit_percent)
    load_limit_mw = models.PositiveIntegerField(
        "load limit (MW)", null=True, blank=True, help_text="If given, it takes the place of the percentage."
    )
    generator_minimum_mw = _whole("minimum from generators (MW)", Rules.generator_minimum_mw)

    class Meta:
        ordering = ["-is_default", "name"]
        constraints = [
            models.UniqueConstraint(
                fields=["is_default"], condition=models.Q(is_default=True), name="one_default_method"
            )
        ]

    def __str__(self) -> str:
        return self.name

    def rules(self) -> Rules:
        values = {name: getattr(self, name) for name in PARAMETERS}
        return Rules(**values | {"block_starts": tuple(self.block_starts)})

    def clean(self) -> None:
        try:
            self.rules()
        except BadInput as error:
            raise ValidationError({each.column: each.message for each in error.problems}) from error

    def validate_constraints(self, exclude: Any = None) -> None:
        """A new default is not a clash: saving it unticks the old one."""
        super().validate_constraints({*(exclude or ()), "is_default"})
