"""A clearing keeps a copy of every input, so that it can be read and repeated whatever changes later."""

import pghistory
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse

from ercotas.core.models import Run, User
from ercotas.core.models.guards import append_only
from procurement.ers.models.offers import Offer
from procurement.ers.models.rulebooks import ClearingParameters
from procurement.ers.models.years import Period, Term
from procurement.ers.rules.offers import PeriodTerms
from procurement.models import Submission, Window
from procurement.models.drafts import BaseDraft, DraftQuerySet, draft_triggers
from procurement.models.fields import money_field, mw_field, price_field


class ClearingQuerySet(DraftQuerySet["Clearing"]):
    pass


@pghistory.track()
class Clearing(ClearingParameters, BaseDraft):
    term = models.ForeignKey(Term, models.PROTECT, related_name="clearings")
    window = models.ForeignKey(Window, models.PROTECT, related_name="+")
    run = models.OneToOneField(Run, models.PROTECT, related_name="+")
    supersedes = models.ForeignKey("self", models.PROTECT, null=True, related_name="corrections")
    reason = models.TextField(blank=True, help_text="Why it is corrected, or what the what-if asks.")
    excluded = ArrayField(models.CharField(max_length=40), default=list, verbose_name="resources left out")
    inputs_hash = models.CharField(max_length=64)
    cost = money_field(help_text="Self-provision included.")
    self_provided_cost = money_field()
    created_at = models.DateTimeField("cleared")

    objects = ClearingQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["term", "state"],
                condition=models.Q(state__in=["draft", "published"]),
                name="one_in_force",
            )
        ]
        triggers = draft_triggers(supersedable=True)

    def __str__(self) -> str:
        return f"Clearing {self.pk} of {self.term}"

    def get_absolute_url(self) -> str:
        return reverse("ers:clearing", args=[self.pk])


class PeriodResult(models.Model):
    clearing = models.ForeignKey(Clearing, models.PROTECT, related_name="results")
    period = models.ForeignKey(Period, models.PROTECT, related_name="+")
    hours = models.PositiveIntegerField()
    spend_cap = money_field()
    cap_10 = price_field()
    cap_30 = price_field()
    max_mw = mw_field(null=True)
    weather_sensitive = models.BooleanField()
    price_10 = price_field(null=True)
    price_30 = price_field(null=True)
    offer_count = models.PositiveIntegerField()
    offered_mw = mw_field()
    awarded_mw = mw_field(help_text="Self-provision included.")
    self_provided_mw = mw_field()
    cost = money_field(help_text="Self-provision included.")
    self_provided_cost = money_field()

    class Meta:
        ordering = ["clearing_id", "period_id"]
        constraints = [models.UniqueConstraint(fields=["clearing", "period"], name="one_result_per_period")]
        triggers = append_only()

    def __str__(self) -> str:
        return f"Result for {self.period}"

    def get_absolute_url(self) -> str:
        return reverse("ers:period_result", args=[self.pk])

    def terms(self) -> PeriodTerms:
        return PeriodTerms(
            self.period.code,
            self.hours,
            self.spend_cap,
            self.cap_10,
            self.cap_30,
            self.max_mw,
            self.weather_sensitive,
        )


class AwardQuerySet(models.QuerySet["Award"]):
    def visible_to(self, user: User) -> "AwardQuerySet":
        return self.filter(
            offer__submission__in=Submission.objects.visible_to(user),
            result__clearing__in=Clearing.objects.visible_to(user),
        )

    def visible_in(self, user: User, *results: PeriodResult) -> "AwardQuerySet":
        """What `visible_to` gives of these results, with the seal worked out once, not for each row."""
        clearings = Clearing.objects.visible_to(user).filter(pk__in={each.clearing_id for each in results})
        windows = dict(clearings.values_list("pk", "window"))
        shown = [each for each in results if each.clearing_id in windows]
        sent = Submission.objects.visible_to(user).filter(window__in=windows.values())
        return self.filter(
            result__in=shown,
            offer__submission__in=list(sent.values_list("pk", flat=True)),
            offer__period__in=[each.period_id for each in shown],  # changes no row, but narrows the join
        )


class Award(models.Model):
    """What became of one offer, winner or not."""

    class Outcome(models.TextChoices):
        AWARDED = "awarded"
        PRORATED = "prorated"
        SELF_PROVIDED = "self_provided", "Self-provided"
        REJECTED = "rejected"

    result = models.ForeignKey(PeriodResult, models.PROTECT, related_name="awards")
    offer = models.ForeignKey(Offer, models.PROTECT, related_name="awards")
    rank = models.PositiveIntegerField()
    outcome = models.CharField(max_length=15, choices=Outcome)
    awarded_mw = mw_field()
    clearing_price = price_field(null=True)
    cost = money_field()
    reason = models.TextField()

    objects = AwardQuerySet.as_manager()

    class Meta:
        ordering = ["result_id", "rank"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"Award {self.pk}"
