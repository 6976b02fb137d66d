"""Defaults, and the adjustment-period markets that replace them."""

import pghistory
import pgtrigger
from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse

from ercotas.core.models.guards import append_only
from ercotas.core.money import megawatts
from procurement.models import Provider
from procurement.models.drafts import Draft, DraftQuerySet, draft_triggers
from procurement.models.fields import money_field, mw_field, price_field
from procurement.rrs.models.days import Day, Hour
from procurement.rrs.rules.bids import GEN, LOAD

KIND_CHOICES = [(GEN, "Generation"), (LOAD, "Load")]


@pghistory.track()
class Adjustment(Draft):
    day = models.ForeignKey(Day, models.PROTECT, related_name="adjustments")

    objects = DraftQuerySet["Adjustment"].as_manager()

    class Meta:
        verbose_name = "adjustment market"
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["day"], condition=Q(state="draft"), name="one_draft_adjustment")
        ]
        triggers = draft_triggers()

    def __str__(self) -> str:
        return f"Adjustment market {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("rrs:adjustment", args=[self.pk])


@pghistory.track(pghistory.InsertEvent(), pghistory.DeleteEvent())
class Default(models.Model):
    """MW that a QSE failed to supply. It is open, and can be withdrawn, until its adjustment is published."""

    hour = models.ForeignKey(Hour, models.PROTECT, related_name="defaults")
    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=4, choices=KIND_CHOICES)
    mw = mw_field("MW")
    reason = models.TextField()
    adjustment = models.ForeignKey(Adjustment, models.PROTECT, null=True, related_name="defaults")
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField()

    class Meta:
        ordering = ["hour_id", "id"]
        constraints = [models.CheckConstraint(name="default_above_zero", condition=Q(mw__gt=0))]
        triggers = [
            pgtrigger.ReadOnly(name="never_edited", exclude=["adjustment"]),
            pgtrigger.Protect(
                name="replaced_frozen",
                operation=pgtrigger.Update | pgtrigger.Delete,
                condition=pgtrigger.Q(old__adjustment__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.provider}'s default of {megawatts(self.mw)} on {self.hour}"


class AdjustedHour(models.Model):
    adjustment = models.ForeignKey(Adjustment, models.PROTECT, related_name="hours")
    hour = models.ForeignKey(Hour, models.PROTECT, related_name="+")
    defaulted_mw = mw_field()
    room_mw = mw_field()
    shortfall_mw = mw_field()
    cost = money_field(signed=True)

    class Meta:
        ordering = ["id"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.adjustment}, HE {self.hour.label}"


class Replacement(models.Model):
    """What was taken from a bid that was still active, at the bid's own price."""

    market = models.ForeignKey(AdjustedHour, models.PROTECT, related_name="replacements")
    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")
    bid = models.TextField()
    kind = models.CharField(max_length=4, choices=KIND_CHOICES)
    price = price_field(signed=True)
    active_mw = mw_field()
    step1_mw = mw_field()
    step2_mw = mw_field(signed=True)
    awarded_mw = mw_field()
    amount = money_field(signed=True)

    class Meta:
        ordering = ["id"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.bid} in {self.market}"


class DefaultCharge(models.Model):
    market = models.ForeignKey(AdjustedHour, models.PROTECT, related_name="charges")
    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")
    defaulted_mw = mw_field()
    amount = money_field(signed=True)

    class Meta:
        ordering = ["id"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.provider} in {self.market}"
