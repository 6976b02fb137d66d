"""A term after its award: deployments, renewals and settlement."""

from decimal import Decimal
from typing import Any

import pghistory
from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from ercotas.core.models import User
from ercotas.core.models.guards import append_only
from procurement.ers.models.clearings import Clearing
from procurement.ers.models.years import Period, Term
from procurement.ers.rules.offers import SERVICES
from procurement.models import Provider, Resource
from procurement.models.drafts import Draft, DraftQuerySet, draft_triggers
from procurement.models.fields import money_field, mw_field, price_field

SERVICE_CHOICES = [(service, service) for service in SERVICES]


@pghistory.track()
class Deployment(models.Model):
    term = models.ForeignKey(Term, models.PROTECT, related_name="deployments")
    service = models.CharField(max_length=6, choices=SERVICE_CHOICES)
    started_at = models.DateTimeField("started")
    ended_at = models.DateTimeField("ended")
    note = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["started_at", "service"]
        constraints = [
            models.CheckConstraint(name="deployment_takes_time", condition=Q(started_at__lt=F("ended_at")))
        ]

    def __str__(self) -> str:
        return f"{self.service} deployment in {self.term}"


@pghistory.track()
class OptIn(models.Model):
    """A provider's word that a resource will go on if its contract period is exhausted."""

    term = models.ForeignKey(Term, models.PROTECT, related_name="opt_ins")
    resource = models.ForeignKey(Resource, models.PROTECT, related_name="+")

    class Meta:
        verbose_name = "renewal opt-in"
        constraints = [models.UniqueConstraint(fields=["term", "resource"], name="one_opt_in")]

    def __str__(self) -> str:
        return f"{self.resource} in {self.term}"


@pghistory.track(pghistory.InsertEvent())
class Renewal(models.Model):
    """A new contract period for one service, from `start_date` to the end of the term."""

    term = models.ForeignKey(Term, models.PROTECT, related_name="renewals")
    service = models.CharField(max_length=6, choices=SERVICE_CHOICES)
    number = models.PositiveSmallIntegerField(help_text="From 1, within the term and service.")
    start_date = models.DateField("first day")
    cost = money_field()
    shortfall = money_field(help_text="What more it would have taken to renew everyone who opted in.")
    from_reserve = money_field()
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField("confirmed")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["term", "service", "number"], name="one_renewal_per_number")
        ]
        triggers = append_only()

    def __str__(self) -> str:
        return f"Renewal {self.number} of {self.service} in {self.term}"

    def get_absolute_url(self) -> str:
        return reverse("ers:renewal", args=[self.pk])


class LineQuerySet(models.QuerySet):
    def visible_to(self, user: User) -> "LineQuerySet":
        return self if user.is_staff else self.filter(provider__memberships__user=user)


class Line(models.Model):
    """One resource's MW in one time period, at a price."""

    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")
    resource = models.ForeignKey(Resource, models.PROTECT, related_name="+")
    period = models.ForeignKey(Period, models.PROTECT, related_name="+")
    mw = mw_field("MW")
    price = price_field()
    hours = models.PositiveIntegerField()
    cost = money_field()

    objects = LineQuerySet.as_manager()

    class Meta:
        abstract = True


class RenewalLine(Line):
    renewal = models.ForeignKey(Renewal, models.PROTECT, related_name="lines")
    bought = models.BooleanField(help_text="False if the money ran out before this resource.")

    class Meta:
        ordering = ["id"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"Renewal line {self.pk}"


class SettlementQuerySet(DraftQuerySet["Settlement"]):
    pass


@pghistory.track()
class Settlement(Draft):
    """What a term's awards and renewals are paid. A later one supersedes it, and both stay on record."""

    term = models.ForeignKey(Term, models.PROTECT, related_name="settlements")
    clearing = models.ForeignKey(Clearing, models.PROTECT, related_name="+")
    reason = models.TextField(blank=True, help_text="Why an earlier settlement is replaced.")
    committed = money_field()
    paid = money_field()
    to_reserve = money_field(help_text="Unpaid renewal money that had come from the reserve.")

    objects = SettlementQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["term", "state"],
                condition=Q(state__in=["draft", "published"]),
                name="one_settlement_in_force",
            )
        ]
        triggers = draft_triggers(supersedable=True)

    def __str__(self) -> str:
        return f"Settlement {self.pk} of {self.term}"

    def get_absolute_url(self) -> str:
        return reverse("ers:settlement", args=[self.pk])

    @property
    def freed(self) -> Decimal:
        return self.committed - self.paid


def _factor(**options: Any) -> Any:
    return models.DecimalField(max_digits=8, decimal_places=6, **options)


class SettlementLine(Line):
    settlement = models.ForeignKey(Settlement, models.PROTECT, related_name="lines")
    renewal_number = models.PositiveSmallIntegerField(help_text="0 for the first award.")
    availability = _factor()
    performance = _factor(null=True)
    test_factor = _factor()
    deployed = models.BooleanField()
    hours_served = models.PositiveIntegerField(help_text="Before exhaustion cut the contract period short.")
    weight = _factor()
    payment = money_field()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(name="paid_within_cost", condition=Q(payment__range=(0, F("cost"))))
        ]
        triggers = append_only()

    def __str__(self) -> str:
        return f"Settlement line {self.pk}"
