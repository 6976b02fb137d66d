from decimal import Decimal

import pghistory
import pgtrigger
from django.db import models
from django.urls import reverse

from procurement.ers.models.rulebooks import PeriodParameters, TermParameters, YearParameters
from procurement.ers.rules.allocation import PlanRow
from procurement.ers.rules.offers import PeriodTerms
from procurement.models import Window
from procurement.models.fields import money_field, mw_field, price_field


@pghistory.track()
class BudgetYear(YearParameters):
    name = models.CharField(max_length=80, unique=True)
    rulebook_code = models.CharField("rulebook", max_length=20, editable=False)
    start_date = models.DateField("first day")
    last_date = models.DateField("last day")
    allocated_at = models.DateTimeField("allocated", null=True, editable=False)
    closed_at = models.DateTimeField("closed", null=True, editable=False)

    class Meta:
        ordering = ["-start_date", "id"]
        triggers = [
            pgtrigger.Protect(
                name="budget_fixed_once_allocated",
                operation=pgtrigger.Update,
                condition=pgtrigger.Condition(
                    "OLD.allocated_at IS NOT NULL AND (OLD.budget, OLD.renewal_reserve, OLD.allocated_at) "
                    "IS DISTINCT FROM (NEW.budget, NEW.renewal_reserve, NEW.allocated_at)"
                ),
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("ers:year", args=[self.pk])

    @property
    def state(self) -> str:
        return "Closed" if self.closed_at else "Allocated" if self.allocated_at else "Set up"


@pghistory.track()
class Holiday(models.Model):
    year = models.ForeignKey(BudgetYear, models.CASCADE, related_name="holidays")
    date = models.DateField()
    name = models.CharField(max_length=80)

    class Meta:
        ordering = ["date"]
        constraints = [models.UniqueConstraint(fields=["year", "date"], name="one_holiday_per_day")]

    def __str__(self) -> str:
        return f"{self.name}, {self.date}"


@pghistory.track()
class Term(TermParameters):
    """A contract term, and the step that its auction has reached."""

    class State(models.TextChoices):
        SET_UP = "set_up", "Set up"
        ANNOUNCED = "announced"
        OPEN = "open"
        CLOSED = "closed"
        DRAFT = "draft"
        PUBLISHED = "published"
        CARRIED = "carried", "Carried forward"

    year = models.ForeignKey(BudgetYear, models.CASCADE, related_name="terms")
    name = models.CharField(max_length=60)
    start_date = models.DateField("first day")
    last_date = models.DateField("last day")
    state = models.CharField("step", max_length=10, choices=State, default=State.SET_UP, editable=False)
    window = models.OneToOneField(Window, models.PROTECT, null=True, editable=False, related_name="term")
    announced_at = models.DateTimeField("announced", null=True, editable=False)
    frozen_at = models.DateTimeField("caps frozen", null=True, editable=False)
    waiver_reason = models.TextField("carry-forward waived because", blank=True, editable=False)
    rerun_reason = models.TextField("run again because", blank=True, editable=False)
    capacity_basis = models.CharField("capacity requirement from", max_length=200, blank=True, editable=False)

    class Meta:
        ordering = ["start_date", "id"]
        constraints = [models.UniqueConstraint(fields=["year", "name"], name="one_term_per_name")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("ers:term", args=[self.pk])

    @property
    def is_published(self) -> bool:
        return self.state in (self.State.PUBLISHED, self.State.CARRIED)

    def bought_periods(self) -> list["Period"]:
        return [period for period in self.periods.all() if period.enabled]


@pghistory.track(exclude=["cap_working"])
class Period(PeriodParameters):
    """A time period of a term: the unit that has a spend cap and clears on its own."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="periods")
    computed_hours = models.PositiveIntegerField(default=0, editable=False)
    hours_override = models.PositiveSmallIntegerField(
        "hours by hand", null=True, blank=True, help_text="Leave blank to use the computed hours."
    )
    cap_10 = price_field("10-minute cap ($/MW/h)", null=True, blank=True)
    cap_30 = price_field("30-minute cap ($/MW/h)", null=True, blank=True)
    cap_working = models.JSONField(default=dict, editable=False)
    capacity_mw = models.PositiveIntegerField("capacity requirement (MW)", null=True, blank=True)
    max_mw = mw_field(
        "MW ceiling",
        null=True,
        blank=True,
        help_text="Leave blank for the capacity requirement, if there is one.",
    )
    frozen_spend_cap = money_field(null=True, editable=False)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["term", "code"], name="one_period_per_code")]
        triggers = [
            pgtrigger.Protect(
                name="frozen_once_closed",
                operation=pgtrigger.Update | pgtrigger.Delete,
                condition=pgtrigger.Q(old__frozen_spend_cap__isnull=False),
            )
        ]

    def __str__(self) -> str:
        return f"{self.term} {self.code}"

    @property
    def hours(self) -> int:
        return self.computed_hours if self.hours_override is None else self.hours_override

    @property
    def price_cap(self) -> Decimal | None:
        """The higher of the two caps, by which money is shared."""
        return None if self.cap_10 is None or self.cap_30 is None else max(self.cap_10, self.cap_30)

    @property
    def weight(self) -> int | None:
        return self.capacity_mw if self.term.year.weighs_by_capacity else self.risk_factor

    @property
    def ceiling_mw(self) -> Decimal | None:
        if self.max_mw is None and self.term.year.weighs_by_capacity and self.capacity_mw is not None:
            return Decimal(self.capacity_mw)
        return self.max_mw

    def plan_row(self) -> PlanRow | None:
        """None until the period has its price caps and its weight."""
        if self.price_cap is None or self.weight is None:
            return None
        return PlanRow(self.term.name, self.code, self.hours, self.price_cap, self.weight)

    def terms(self, spend_cap: Decimal) -> PeriodTerms:
        return PeriodTerms(
            self.code,
            self.hours,
            spend_cap,
            self.cap_10,
            self.cap_30,
            self.ceiling_mw,
            self.weather_sensitive,
        )
