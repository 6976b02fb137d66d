"""Rulebooks, and the parameters that a budget year copies from one."""

from typing import Any, cast

import pghistory
from django.contrib.postgres.fields import ArrayField
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from procurement.ers.rules import rulebooks
from procurement.ers.rules.offers import ClearingRules
from procurement.models.fields import CodeField, money_field, mw_field, price_field


def _between(low: int, high: int) -> list[Any]:
    return [MinValueValidator(low), MaxValueValidator(high)]


class Season(models.TextChoices):
    SPRING = "spring"
    SUMMER = "summer"
    FALL = "fall"
    WINTER = "winter"


class Pricing(models.TextChoices):
    BY_RAMP = "by_ramp", "One price for 10-minute, one for 30-minute"
    SINGLE = "single", "One price for all"


class ClearingParameters(models.Model):
    pricing = models.CharField("clearing prices", max_length=10, choices=Pricing)
    min_mw = mw_field("minimum offer (MW)")
    min_ws_mw = mw_field("minimum weather-sensitive offer (MW)")

    class Meta:
        abstract = True

    def clearing_rules(self) -> ClearingRules:
        return ClearingRules(cast(rulebooks.Pricing, self.pricing), self.min_mw, self.min_ws_mw)


class YearParameters(ClearingParameters):
    class Weighting(models.TextChoices):
        CAPACITY = "capacity", "Capacity requirement, which is also the MW ceiling"
        RISK = "risk", "Risk factor"

    class Carry(models.TextChoices):
        NEXT = "next", "To the next term"
        SPREAD = "spread", "Spread over the remaining terms"

    budget = money_field("budget ($)")
    renewal_reserve = money_field("renewal reserve ($)")
    fixed_price_cap = price_field(
        "fixed price cap ($/MW/h)",
        null=True,
        blank=True,
        help_text="Leave blank to take caps from price history.",
    )
    weighting = models.CharField("budget weight", max_length=10, choices=Weighting)
    carry = models.CharField("unspent money goes", max_length=10, choices=Carry)
    mlk_day = models.BooleanField("Martin Luther King Jr. Day is a holiday")
    history_years = models.PositiveSmallIntegerField("years of price history", validators=_between(1, 10))
    program_cost_per_kw_year = price_field("load management program cost ($/kW-year)")
    program_hours_per_day = models.PositiveSmallIntegerField(
        "program hours each business day", validators=_between(1, 24)
    )
    reserve_target_mw = models.PositiveIntegerField("reserve target (MW)")
    min_requirement_mw = models.PositiveIntegerField("least on-peak requirement (MW)")

    class Meta:
        abstract = True

    @property
    def weighs_by_capacity(self) -> bool:
        return self.weighting == self.Weighting.CAPACITY


class TermParameters(models.Model):
    seasons = ArrayField(
        models.CharField(max_length=6, choices=Season),
        verbose_name="SARA seasons",
        blank=True,
        default=list,
        help_text="The term uses the lowest of these seasons' figures.",
    )
    deployment_hours = models.PositiveSmallIntegerField(
        default=12,
        validators=_between(1, 999),
        help_text="Hours of deployment that exhaust a contract period.",
    )

    class Meta:
        abstract = True


class PeriodParameters(models.Model):
    class Days(models.TextChoices):
        BUSINESS = "business", "Business days"
        WEEKEND = "weekend", "Weekends and holidays"
        OTHER = "other", "All other hours"

    class CapRule(models.TextChoices):
        HISTORY = "history", "Price history"
        PROGRAM = "program", "History or program cost"
        WEEKEND = "weekend", "Non-Spin or program cost"

    code = CodeField(max_length=10)
    enabled = models.BooleanField("on", default=True)
    days = models.CharField(max_length=10, choices=Days)
    first_he = models.PositiveSmallIntegerField("first HE", default=1, validators=_between(1, 24))
    last_he = models.PositiveSmallIntegerField("last HE", default=24, validators=_between(1, 24))
    on_peak = models.BooleanField("on-peak", default=True)
    weather_sensitive = models.BooleanField("takes weather-sensitive", default=False)
    cap_rule = models.CharField(max_length=10, choices=CapRule, default=CapRule.HISTORY)
    risk_factor = models.PositiveSmallIntegerField(
        default=1, validators=_between(1, 100), help_text="Low 1–29, medium 30–79, high 80–100."
    )

    class Meta:
        abstract = True

    def rule(self) -> rulebooks.PeriodRule:
        return rulebooks.PeriodRule(**parameters(PeriodParameters, self))

    @property
    def span(self) -> str:
        days = self.get_days_display()
        return days if self.days == self.Days.OTHER else f"{days}, HE\u00a0{self.first_he}–{self.last_he}"


def parameters(kind: type[models.Model], source: object) -> dict[str, Any]:
    """The values on `source` of one of the parameter sets above, ready to copy."""
    return {field.name: getattr(source, field.name) for field in kind._meta.fields}


@pghistory.track()
class Rulebook(YearParameters):
    """A pattern for budget years. Each year keeps its own copy, so an edit here changes no past result."""

    code = models.SlugField(max_length=20, unique=True)
    name = models.CharField(max_length=200)
    first_month = models.PositiveSmallIntegerField("first month of the year", validators=_between(1, 12))

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return f"{self.code}: {self.name}"


@pghistory.track()
class RulebookTerm(TermParameters):
    rulebook = models.ForeignKey(Rulebook, models.CASCADE, related_name="terms")
    name = models.CharField(max_length=40)
    first_month = models.PositiveSmallIntegerField(validators=_between(1, 12))
    months = models.PositiveSmallIntegerField(validators=_between(1, 12))

    class Meta:
        ordering = ["rulebook", "id"]

    def __str__(self) -> str:
        return f"{self.name} in rulebook {self.rulebook.code}"


@pghistory.track()
class RulebookPeriod(PeriodParameters):
    term = models.ForeignKey(RulebookTerm, models.CASCADE, related_name="periods")

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["term", "code"], name="one_rulebook_period_per_code")]

    def __str__(self) -> str:
        return f"{self.code} of {self.term}"
