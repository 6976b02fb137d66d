"""Load ratio shares. A change is a new set, so a statement's shares can always be looked up."""

from datetime import date
from decimal import Decimal

import pghistory
import pgtrigger
from django.conf import settings
from django.db import models
from django.urls import reverse

from ercotas.core import wording
from ercotas.core.models.guards import append_only
from procurement.models import Provider

SHARE_PLACES = 8


class ShareSetQuerySet(models.QuerySet["ShareSet"]):
    def in_force(self, day: date) -> "ShareSet | None":
        """The latest set to have taken effect. Of two with one date, the one recorded last."""
        return self.filter(effective_date__lte=day).order_by("-effective_date", "-id").first()


@pghistory.track()
class ShareSet(models.Model):
    effective_date = models.DateField("in force from")
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField("recorded")

    objects = ShareSetQuerySet.as_manager()

    class Meta:
        verbose_name = "set of load ratio shares"
        verbose_name_plural = "sets of load ratio shares"
        ordering = ["-effective_date", "-id"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"Load ratio shares from {wording.day(self.effective_date)}"

    def get_absolute_url(self) -> str:
        return reverse("rrs:share_set", args=[self.pk])

    def by_code(self) -> dict[str, Decimal]:
        return dict(self.shares.values_list("provider__code", "share"))


class LoadShare(models.Model):
    share_set = models.ForeignKey(ShareSet, models.PROTECT, related_name="shares")
    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")
    share = models.DecimalField(max_digits=SHARE_PLACES + 1, decimal_places=SHARE_PLACES)

    class Meta:
        ordering = ["provider__code"]
        constraints = [
            models.UniqueConstraint("share_set", "provider", name="one_share_each"),
            models.CheckConstraint(name="share_above_zero", condition=models.Q(share__gt=0)),
        ]
        triggers = [
            *append_only(),
            pgtrigger.Trigger(
                name="add_up_to_one",
                when=pgtrigger.After,
                operation=pgtrigger.Insert,
                timing=pgtrigger.Deferred,
                func="""
                    IF (SELECT sum(share) FROM rrs_loadshare WHERE share_set_id = NEW.share_set_id) <> 1 THEN
                        RAISE EXCEPTION 'Load ratio shares must add up to 1';
                    END IF;
                    RETURN NULL;
                """,
            ),
        ]

    def __str__(self) -> str:
        return f"{self.provider}: {self.share}"
