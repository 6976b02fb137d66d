"""What the clearings of every market share: a run gives a draft, which is replaced or published."""

from typing import Any, Self, TypeVar

import pgtrigger
from django.conf import settings
from django.db import models

from ercotas.core.models import Run, User

D = TypeVar("D", bound="BaseDraft")


class DraftQuerySet(models.QuerySet[D]):
    def visible_to(self, user: User) -> Self:
        """Providers see only what has been published."""
        return self if user.is_staff else self.filter(published_at__isnull=False)

    def in_force(self) -> Self:
        return self.filter(state=BaseDraft.State.PUBLISHED)

    def drafts(self) -> Self:
        return self.filter(state=BaseDraft.State.DRAFT)

    def discard_drafts(self) -> None:
        self.drafts().update(state=BaseDraft.State.DISCARDED)


class BaseDraft(models.Model):
    class State(models.TextChoices):
        DRAFT = "draft"
        DISCARDED = "discarded"
        PUBLISHED = "published"
        SUPERSEDED = "superseded"
        WHAT_IF = "what_if", "What-if"  # no step leads out of this state

    inputs_hash: Any
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    published_at = models.DateTimeField("published", null=True)
    published_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")

    class Meta:
        abstract = True


class Draft(BaseDraft):
    """With the usual record of how it was made."""

    run = models.OneToOneField(Run, models.PROTECT, related_name="+")
    inputs_hash = models.CharField(max_length=64)
    created_at = models.DateTimeField("cleared")

    class Meta:
        abstract = True


def draft_triggers(*, supersedable: bool = False) -> list[pgtrigger.Trigger]:
    """Unless it can be superseded, a published row takes no update at all."""
    steps = [("draft", "discarded"), ("draft", "published")]
    if supersedable:
        steps.append(("published", "superseded"))
    triggers: list[pgtrigger.Trigger] = [
        pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete),
        pgtrigger.ReadOnly(name="figures_frozen", exclude=["state", "published_at", "published_by"]),
        pgtrigger.FSM(name="steps", field="state", transitions=steps),
    ]
    if not supersedable:
        published = pgtrigger.Q(old__state="published")
        triggers.append(
            pgtrigger.Protect(name="published_frozen", operation=pgtrigger.Update, condition=published)
        )
    return triggers
