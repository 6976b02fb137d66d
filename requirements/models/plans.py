"""A plan is one study's result. It keeps a copy of every input, so that it can always be repeated."""

import pghistory
import pgtrigger
from django.conf import settings
from django.db import models
from django.urls import reverse

from ercotas.core.models import Run, User
from ercotas.core.models.guards import append_only


class Service(models.TextChoices):
    REG_UP = "reg_up", "Regulation Up"
    REG_DOWN = "reg_down", "Regulation Down"
    NON_SPIN = "non_spin", "Non-Spin"
    RRS = "rrs", "Responsive Reserve"
    LOAD_LIMIT = "load_limit", "Responsive Reserve load limit"


class PlanQuerySet(models.QuerySet["Plan"]):
    def visible_to(self, user: User) -> "PlanQuerySet":
        """Providers see only what has been published."""
        return self if user.is_staff else self.filter(published_at__isnull=False)

    def in_force(self) -> "PlanQuerySet":
        return self.filter(state=Plan.State.PUBLISHED)

    def drafts(self) -> "PlanQuerySet":
        return self.filter(state=Plan.State.DRAFT)

    def brief(self) -> "PlanQuerySet":
        return self.defer("inputs", "result", "suspects")


_PUBLICATION = ["figures", "published_at", "published_by", "supersedes", "reason"]
_PUBLICATION_CHANGED = pgtrigger.Q(
    *((f"old__{name}__df", pgtrigger.F(f"new__{name}")) for name in _PUBLICATION), _connector="OR"
)


@pghistory.track(exclude=["inputs", "result", "suspects", "figures"])
class Plan(models.Model):
    class State(models.TextChoices):
        DRAFT = "draft"
        DISCARDED = "discarded"
        PUBLISHED = "published"
        SUPERSEDED = "superseded"

    month = models.DateField(db_index=True)
    as_of = models.DateField()
    zone = models.CharField(max_length=64)
    method = models.ForeignKey("Method", models.PROTECT, related_name="plans")
    method_name = models.CharField(max_length=60)
    version = models.PositiveIntegerField("version of the market data")
    inputs = models.JSONField()
    result = models.JSONField()
    suspects = models.JSONField()
    figures = models.JSONField(help_text="MW for HE 1 to 24 by service, after overrides. Null is missing.")
    run = models.OneToOneField(Run, models.PROTECT, related_name="+")
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    created_at = models.DateTimeField("studied")
    published_at = models.DateTimeField("published", null=True)
    published_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    supersedes = models.OneToOneField("self", models.PROTECT, null=True, related_name="superseded_by")
    reason = models.TextField("reason for superseding", blank=True)

    objects = PlanQuerySet.as_manager()

    class Meta:
        ordering = ["-month", "-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["month", "state"],
                condition=models.Q(state__in=["draft", "published"]),
                name="one_plan_in_force",
            )
        ]
        triggers = [
            pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete),
            pgtrigger.ReadOnly(name="study_frozen", exclude=["state", *_PUBLICATION]),
            pgtrigger.Protect(
                name="publication_frozen",
                operation=pgtrigger.Update,
                condition=~pgtrigger.Q(old__state="draft") & _PUBLICATION_CHANGED,
            ),
            pgtrigger.FSM(
                name="steps",
                field="state",
                transitions=[("draft", "discarded"), ("draft", "published"), ("published", "superseded")],
            ),
        ]

    def __str__(self) -> str:
        return f"Plan {self.pk} for {self.month:%B %Y}"

    def get_absolute_url(self) -> str:
        return reverse("requirements:plan", args=[self.pk])

    def mw(self, service: str) -> dict[int, int]:
        """By hour ending, without the hours that have no figure."""
        return {hour: mw for hour, mw in enumerate(self.figures[service], 1) if mw is not None}

    def unfilled(self) -> list[str]:
        """The services that lack a figure for some hour."""
        return [str(service.label) for service in Service if None in self.figures[service]]


class Override(models.Model):
    """Staff's figure for one hour. The latest stands, and one without MW goes back to the study's."""

    plan = models.ForeignKey(Plan, models.PROTECT, related_name="overrides")
    service = models.CharField(max_length=10, choices=Service)
    hour_ending = models.PositiveSmallIntegerField()
    mw = models.PositiveIntegerField(null=True)
    reason = models.TextField()
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        triggers = [
            *append_only(),
            pgtrigger.Trigger(
                name="drafts_only",
                when=pgtrigger.Before,
                operation=pgtrigger.Insert,
                func="IF (SELECT state FROM requirements_plan WHERE id = NEW.plan_id FOR SHARE) <> 'draft' "
                "THEN RAISE EXCEPTION 'Only a draft can be overridden'; END IF; RETURN NEW;",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_service_display()}, HE {self.hour_ending}"
