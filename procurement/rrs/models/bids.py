"""Bids and self-arranged MW. Each belongs to a submission, or to a study, and never changes."""

from typing import Any, Self, TypeVar

from django.db import models
from django.db.models import Exists, OuterRef, Q

from ercotas.core.models import User
from ercotas.core.models.guards import append_only
from procurement.models import Submission
from procurement.models.fields import mw_field, price_field
from procurement.rrs.models.days import Day, Hour
from procurement.rrs.rules import bids

M = TypeVar("M", bound=models.Model)


def seal(user: User, prefix: str = "") -> Q:
    """What `user` may read. No RRS window is ever disclosed, so a provider reads only its own."""
    sent = Q(Exists(Submission.objects.visible_to(user).filter(pk=OuterRef(f"{prefix}submission"))))
    return sent | Q((f"{prefix}submission", None)) if user.is_staff else sent


class BookQuerySet(models.QuerySet[M]):
    def visible_to(self, user: User) -> Self:
        return self.filter(seal(user))

    def standing(self, day: Day) -> Self:
        """The day's book. This is not behind the seal: a page must add `visible_to`."""
        if day.is_study:
            return self.filter(hour__day=day)
        return self.filter(submission__in=Submission.objects.filter(window=day.window_id).standing())


class BidQuerySet(BookQuerySet["Bid"]):
    def by_id(self) -> dict[int, bids.Bid]:
        """These bids as the rules take them."""
        rows: list[Any] = list(
            self.values_list("pk", "hour_id", "provider_code", "code", "kind", "mw", "price")
        )
        found = Hour.objects.filter(pk__in={row[1] for row in rows})
        hours = {pk: (day, label) for pk, day, label in found.values_list("pk", "day__date", "label")}
        return {pk: bids.Bid(*hours[hour], *figures) for pk, hour, *figures in rows}


class Bid(models.Model):
    class Kind(models.TextChoices):
        GEN = bids.GEN, "Generation"
        LOAD = bids.LOAD, "Load"

    submission = models.ForeignKey(Submission, models.PROTECT, null=True, related_name="bids")
    hour = models.ForeignKey(Hour, models.PROTECT, related_name="bids")
    provider_code = models.TextField()
    code = models.TextField(help_text="The draw uses it. In a book it is unique within its hour.")
    kind = models.CharField(max_length=4, choices=Kind)
    mw = mw_field("MW")
    price = price_field(signed=True)

    objects = BidQuerySet.as_manager()

    class Meta:
        triggers = append_only()

    def __str__(self) -> str:
        return f"Bid {self.pk}"


class SelfArranged(models.Model):
    """One provider's hour. A study has only the market's total, with no provider code."""

    submission = models.ForeignKey(Submission, models.PROTECT, null=True, related_name="self_arranged")
    hour = models.ForeignKey(Hour, models.PROTECT, related_name="self_arranged")
    provider_code = models.TextField(blank=True)
    gen_mw = mw_field(signed=True)
    load_mw = mw_field(signed=True)

    objects = BookQuerySet.as_manager()

    class Meta:
        triggers = append_only()

    def __str__(self) -> str:
        return f"Self-arranged MW {self.pk}"
