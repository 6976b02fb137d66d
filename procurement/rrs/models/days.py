"""Operating days, their hours, and the bid floor."""

from datetime import date
from decimal import Decimal

import pghistory
import pgtrigger
from django.db import models
from django.db.models import Q
from django.urls import reverse

from ercotas.core import wording
from ercotas.core.models import Run, User
from ercotas.core.money import ZERO, dollars
from procurement.models import Window
from procurement.models.fields import mw_field, price_field
from requirements.models import Plan


@pghistory.track()
class BidFloor(models.Model):
    effective_date = models.DateField("first operating day", unique=True)
    price = price_field("floor ($/MW)", signed=True, help_text="Lower bids are refused. It may be negative.")
    reason = models.CharField(max_length=200)

    class Meta:
        ordering = ["-effective_date"]

    def __str__(self) -> str:
        return f"{dollars(self.price)} from {wording.day(self.effective_date)}"

    @classmethod
    def on(cls, day: date) -> Decimal:
        floor = cls.objects.filter(effective_date__lte=day).first()
        return floor.price if floor else ZERO


class DayQuerySet(models.QuerySet["Day"]):
    def visible_to(self, user: User) -> "DayQuerySet":
        return self if user.is_staff else self.market()

    def market(self) -> "DayQuerySet":
        return self.filter(is_study=False)


@pghistory.track()
class Day(models.Model):
    """One day's auction. A study is an uploaded stack instead: it has no window, and is never published."""

    class State(models.TextChoices):
        SCHEDULED = "scheduled"
        OPEN = "open"
        CLOSED = "closed"
        DRAFT = "draft"
        PUBLISHED = "published"
        STUDY = "study"

    date = models.DateField("operating day")
    is_study = models.BooleanField(default=False)
    name = models.CharField(max_length=100, blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.SCHEDULED)
    window = models.OneToOneField(Window, models.PROTECT, null=True, related_name="+")
    plan = models.ForeignKey(Plan, models.PROTECT, null=True, related_name="+")
    import_run = models.ForeignKey(Run, models.PROTECT, null=True, related_name="+")
    floor = price_field("bid floor", signed=True, null=True)
    lot_mw = mw_field("lot")

    objects = DayQuerySet.as_manager()

    class Meta:
        verbose_name = "operating day"
        ordering = ["-date", "-id"]
        constraints = [
            models.UniqueConstraint(fields=["date"], condition=Q(is_study=False), name="one_auction_a_day"),
            models.CheckConstraint(
                name="auction_or_study",
                condition=Q(is_study=True, state="study", window=None)
                | Q(is_study=False, window__isnull=False, plan__isnull=False, floor__isnull=False),
            ),
        ]
        triggers = [
            pgtrigger.ReadOnly(name="terms_fixed", exclude=["state", "plan"]),
            pgtrigger.Protect(
                name="published_frozen",
                operation=pgtrigger.Update,
                condition=pgtrigger.Q(old__state="published"),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name}, {wording.day(self.date)}" if self.is_study else wording.day(self.date)

    def get_absolute_url(self) -> str:
        return reverse("rrs:day", args=[self.pk])


@pghistory.track(pghistory.UpdateEvent())
class Hour(models.Model):
    """What one hour needs. Its day's hours are stored in clock order."""

    day = models.ForeignKey(Day, models.PROTECT, related_name="hours", db_index=False)
    label = models.CharField("hour ending", max_length=3, help_text="The repeated autumn hour is 2*.")
    requirement_mw = mw_field("requirement")
    load_limit_mw = mw_field("load limit")
    ercot_gen_mw = mw_field(null=True, help_text="What ERCOT bought, in a study of its disclosure.")
    ercot_load_mw = mw_field(null=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["day", "label"], name="one_row_per_hour")]
        triggers = [
            pgtrigger.Trigger(
                name="published_frozen",
                when=pgtrigger.Before,
                operation=pgtrigger.Update,
                func="IF (SELECT state FROM rrs_day WHERE id = OLD.day_id) = 'published' "
                "THEN RAISE EXCEPTION 'A published day is frozen'; END IF; RETURN NEW;",
            )
        ]

    def __str__(self) -> str:
        return f"{self.day}, HE {self.label}"
