"""A clearing keeps a copy of every input, so that it can be read and repeated whatever changes later."""

from decimal import Decimal

import pghistory
from django.db import models
from django.urls import reverse

from ercotas.core.models import Run, User
from ercotas.core.models.guards import append_only
from procurement.models import Submission
from procurement.models.drafts import BaseDraft, DraftQuerySet, draft_triggers
from procurement.models.fields import mw_field, price_field
from procurement.rrs.models.bids import Bid, seal
from procurement.rrs.models.days import Day, Hour
from procurement.rrs.rules.bids import HourTerms


class DayClearingQuerySet(DraftQuerySet["Clearing"]):
    pass


@pghistory.track(exclude=["seed"])
class Clearing(BaseDraft):
    """A study's clearing stays a draft."""

    inputs_hash = models.CharField(max_length=64)
    created_at = models.DateTimeField("cleared")
    day = models.ForeignKey(Day, models.PROTECT, related_name="clearings")
    # One run imports and clears a study for each date in its files.
    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    seed = models.CharField(max_length=200)
    floor = price_field("bid floor", signed=True, null=True)
    lot_mw = mw_field("lot")

    objects = DayClearingQuerySet.as_manager()

    class Meta:
        verbose_name = "RRS clearing"
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["day"], condition=~models.Q(state="discarded"), name="one_clearing_a_day"
            )
        ]
        triggers = draft_triggers()

    def __str__(self) -> str:
        return f"Clearing {self.pk} of {self.day}"

    def get_absolute_url(self) -> str:
        return reverse("rrs:clearing", args=[self.pk])


class HourResult(models.Model):
    class SetBy(models.TextChoices):
        GEN = "gen", "Generation"
        LOAD = "load", "Load"
        BOTH = "both", "Both"

    clearing = models.ForeignKey(Clearing, models.PROTECT, related_name="results", db_index=False)
    hour = models.ForeignKey(Hour, models.PROTECT, related_name="+")
    requirement_mw = mw_field()
    load_limit_mw = mw_field()
    self_gen_mw = mw_field(signed=True)
    self_load_mw = mw_field(signed=True)
    counted_load_mw = mw_field(signed=True)
    excess_load_mw = mw_field()
    need_mw = mw_field()
    room_mw = mw_field()
    gen_mw = mw_field()
    load_mw = mw_field()
    shortfall_mw = mw_field()
    price = price_field(signed=True, null=True)
    set_by = models.CharField(max_length=4, choices=SetBy, blank=True)

    class Meta:
        ordering = ["clearing_id", "hour_id"]
        constraints = [models.UniqueConstraint(fields=["clearing", "hour"], name="one_result_per_hour")]
        triggers = append_only()

    def __str__(self) -> str:
        return f"Result for {self.hour}"

    def get_absolute_url(self) -> str:
        return reverse("rrs:hour", args=[self.pk])

    @property
    def awarded_mw(self) -> Decimal:
        return self.gen_mw + self.load_mw

    def terms(self) -> HourTerms:
        figures = (self.requirement_mw, self.load_limit_mw, self.self_gen_mw, self.self_load_mw)
        return HourTerms(self.clearing.day.date, self.hour.label, *figures)


class BidAwardQuerySet(models.QuerySet["Award"]):
    def visible_to(self, user: User) -> "BidAwardQuerySet":
        return self.filter(seal(user, "bid__"), result__clearing__in=Clearing.objects.visible_to(user))

    def visible_in(self, user: User, *results: HourResult) -> "BidAwardQuerySet":
        """What `visible_to` gives of these results, with the seal worked out once, not for each row."""
        clearings = Clearing.objects.visible_to(user).filter(pk__in={each.clearing_id for each in results})
        windows = dict(clearings.values_list("pk", "day__window"))
        shown = [each for each in results if each.clearing_id in windows]
        sent = Submission.objects.visible_to(user).filter(window__in=windows.values())
        readable = models.Q(bid__submission__in=list(sent.values_list("pk", flat=True)))
        return self.filter(
            readable | models.Q(bid__submission=None) if user.is_staff else readable,
            result__in=shown,
            bid__hour__in=[each.hour_id for each in shown],  # changes no row, but narrows the join
        )


class Award(models.Model):
    """What became of one bid, winner or not. `awarded_mw` is `step1_mw` plus `step2_mw`."""

    class Outcome(models.TextChoices):
        AWARDED = "awarded"
        PRORATED = "prorated"
        REJECTED = "rejected"

    # Results and bids can never be deleted, and checking two keys for each row would slow a large day down.
    result = models.ForeignKey(HourResult, models.DO_NOTHING, related_name="awards", db_constraint=False)
    bid = models.ForeignKey(
        Bid, models.DO_NOTHING, related_name="awards", db_constraint=False, db_index=False
    )
    rank = models.PositiveIntegerField()
    outcome = models.CharField(max_length=10, choices=Outcome)
    step1_mw = mw_field()
    step2_mw = mw_field(signed=True)
    awarded_mw = mw_field()
    tied = models.BooleanField(help_text="It shared an amount with other bids of its kind and price.")
    under_floor = models.BooleanField()
    reason = models.TextField()

    objects = BidAwardQuerySet.as_manager()

    class Meta:
        ordering = ["result_id", "rank"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"Award {self.pk}"
