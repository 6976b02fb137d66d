"""What market watch keeps: deployments, registrations of load resources, and exposures."""

from datetime import UTC, timedelta

import pghistory
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.urls import reverse

from ercotas.core import wording
from ercotas.core.models import Run, Upload
from ercotas.core.models.guards import append_only
from procurement.models import Provider, Resource
from procurement.models.fields import mw_field, price_field
from procurement.rrs.models.clearings import Clearing
from procurement.rrs.rules.performance import Instruction, Verdict


@pghistory.track()
class Deployment(models.Model):
    """An instruction to a QSE to deliver its reserve. The history keeps each earlier file and verdict."""

    class Ending(models.TextChoices):
        RECALL = "recall", "Recall"
        EXPIRY = "expiry", "End of obligation"

    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+", verbose_name="QSE")
    instructed_at = models.DateTimeField()
    ended_at = models.DateTimeField()
    ending = models.CharField("ended by", max_length=6, choices=Ending, default=Ending.RECALL)
    requested_mw = mw_field("requested MW")
    declared_mw = mw_field("declared capability, MW")
    load_limit_mw = mw_field("load limit, MW")
    longest_gap_seconds = models.PositiveSmallIntegerField(default=60)
    telemetry = models.ForeignKey(Upload, models.PROTECT, null=True, related_name="+")
    verdict = models.CharField(max_length=20, blank=True, choices=[(each.value,) * 2 for each in Verdict])
    has_gaps = models.BooleanField(default=False)
    is_over_armed = models.BooleanField("over-armed", default=False)

    class Meta:
        ordering = ["-instructed_at", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["provider", "instructed_at"], name="one_deployment_at_a_time"),
            models.CheckConstraint(
                condition=models.Q(
                    ended_at__gt=models.F("instructed_at"), requested_mw__gt=0, declared_mw__gt=0
                ),
                name="deployment_asks_for_something",
            ),
        ]

    def __str__(self) -> str:
        return f"Deployment of {self.provider}, {wording.moment(self.instructed_at)}"

    def get_absolute_url(self) -> str:
        return reverse("rrs:deployment", args=[self.pk])

    def instruction(self) -> Instruction:
        return Instruction(
            self.instructed_at.astimezone(UTC),
            self.ended_at.astimezone(UTC),
            self.requested_mw,
            self.declared_mw,
            self.load_limit_mw,
            timedelta(seconds=self.longest_gap_seconds),
        )


@pghistory.track()
class Registration(models.Model):
    """A load resource's MW from a date. It names the QSE of that time, as a resource can move."""

    resource = models.ForeignKey(Resource, models.PROTECT, related_name="registrations")
    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+", verbose_name="QSE")
    effective_date = models.DateField()
    mw = mw_field("MW", help_text="It stands until the resource's next date. 0 ends the registration.")

    class Meta:
        verbose_name = "load registration"
        ordering = ["-effective_date", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["resource", "effective_date"], name="one_registration_a_day"),
            models.CheckConstraint(condition=models.Q(mw__gte=0), name="registration_is_not_negative"),
        ]

    def __str__(self) -> str:
        return f"{self.resource} from {wording.day(self.effective_date)}"


class Exposure(models.Model):
    """A clearing's stack, cleared again so that loads could set the price. Figures are kept as exact text."""

    clearing = models.ForeignKey(Clearing, models.PROTECT, related_name="+")
    run = models.OneToOneField(Run, models.PROTECT, related_name="+")
    floor = price_field(signed=True)
    bids_under_floor = models.PositiveIntegerField()
    lowest_bid = price_field(signed=True, null=True)
    # Wider than other money: a price and an amount of MW that each fit can multiply to more.
    loads_pay = models.DecimalField(max_digits=26, decimal_places=2)
    loads_pay_with_floor = models.DecimalField(max_digits=26, decimal_places=2)
    hours = models.JSONField(encoder=DjangoJSONEncoder)
    qses = models.JSONField(encoder=DjangoJSONEncoder)

    class Meta:
        ordering = ["-id"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"Exposure of {self.clearing.day}"

    def get_absolute_url(self) -> str:
        return reverse("rrs:exposure", args=[self.pk])
