"""Tokens, the keys of requests already answered, and the counts behind the rate limits."""

import pghistory
import pgtrigger
from django.conf import settings
from django.db import models

from ercotas.core.models import User
from ercotas.core.models.guards import append_only
from procurement.models import Provider, Submission


class TokenQuerySet(models.QuerySet["Token"]):
    def visible_to(self, user: User) -> "TokenQuerySet":
        return self if user.is_staff else self.filter(user=user)

    def live(self) -> "TokenQuerySet":
        return self.filter(revoked_at=None)


@pghistory.track(exclude=["digest", "last_used_at"])
class Token(models.Model):
    """Acts as its user. Only the SHA-256 of its text is kept."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    name = models.CharField(max_length=60)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField("made")
    last_used_at = models.DateTimeField("last used", null=True)
    revoked_at = models.DateTimeField("revoked", null=True)

    objects = TokenQuerySet.as_manager()

    class Meta:
        verbose_name = "API token"
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["user", "name"], condition=models.Q(revoked_at=None), name="one_live_token_per_name"
            )
        ]
        triggers = [pgtrigger.ReadOnly(name="owner_fixed", fields=["user", "digest"])]

    def __str__(self) -> str:
        return f"{self.user}’s token “{self.name}”"


class IdempotencyKey(models.Model):
    """The receipt that a key was first answered with. The fingerprint is as sealed as the offers."""

    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+", db_index=False)
    key = models.CharField(max_length=200)
    fingerprint = models.CharField(max_length=64)
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["provider", "key"], name="one_answer_per_key")]
        triggers = append_only()

    def __str__(self) -> str:
        return self.key


class RequestCount(models.Model):
    """One caller's API requests, failures or password resets, in the period that ends at `resets_at`."""

    caller = models.TextField(primary_key=True)
    resets_at = models.DateTimeField()
    count = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return self.caller
