"""Statements. Lines never change, and the database takes a posting's lines only if they add up to zero."""

from typing import Any

import pghistory
import pgtrigger
from django.conf import settings
from django.db import models
from django.db.models import OuterRef, Q, Subquery, Sum
from django.urls import reverse

from ercotas.core.models import Role, User
from ercotas.core.models.guards import append_only
from ercotas.core.money import ZERO
from procurement.models import Provider
from procurement.models.fields import money_field, mw_field, price_field
from procurement.rrs.models.adjustments import Adjustment
from procurement.rrs.models.days import Day, Hour
from procurement.rrs.models.shares import ShareSet


@pghistory.track(pghistory.InsertEvent())
class Posting(models.Model):
    """One step's lines, with who took it, when and why."""

    class Kind(models.TextChoices):
        DAY_AHEAD = "day_ahead", "Day-ahead market"
        ADJUSTMENT = "adjustment", "Adjustment market"
        UPLIFT = "uplift"

    day = models.ForeignKey(Day, models.PROTECT, related_name="postings")
    kind = models.CharField(max_length=10, choices=Kind)
    share_set = models.ForeignKey(ShareSet, models.PROTECT, null=True, related_name="postings")
    adjustment = models.OneToOneField(Adjustment, models.PROTECT, null=True, related_name="posting")
    reason = models.TextField()
    line_count = models.PositiveIntegerField()
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField()

    class Meta:
        verbose_name = "statement posting"
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["day"], condition=Q(kind="day_ahead"), name="settled_once")
        ]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {self.day}"


class StatementQuerySet(models.QuerySet["Statement"]):
    def visible_to(self, user: User) -> "StatementQuerySet":
        return self.filter(provider__memberships__user=user) if user.role == Role.PROVIDER else self

    def with_totals(self) -> Any:
        """Adds `payments`, `charges`, `adjustment`, `uplift`, and their sum, `net`."""
        lines = Line.objects.filter(statement=OuterRef("pk")).order_by().values("statement")
        parts = {
            "payments": Q(kind=Line.Kind.PAYMENT),
            "charges": Q(kind=Line.Kind.CHARGE),
            "adjustment": Q(posting__kind=Posting.Kind.ADJUSTMENT),
            "uplift": Q(posting__kind=Posting.Kind.UPLIFT),
            "net": None,
        }
        return self.select_related("day", "provider").annotate(
            **{
                name: Subquery(lines.annotate(total=Sum("amount", filter=part, default=ZERO)).values("total"))
                for name, part in parts.items()
            }
        )


class Statement(models.Model):
    """One QSE's day. Its totals are always added up from its lines."""

    day = models.ForeignKey(Day, models.PROTECT, related_name="statements", db_index=False)
    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")

    objects = StatementQuerySet.as_manager()

    class Meta:
        ordering = ["-day__date", "provider__code"]
        constraints = [models.UniqueConstraint("day", "provider", name="one_statement_a_day")]
        triggers = append_only()

    def __str__(self) -> str:
        return f"Statement for {self.provider}, {self.day}"

    def get_absolute_url(self) -> str:
        return reverse("rrs:statement", args=[self.pk])


class Line(models.Model):
    """An amount above zero is paid to the QSE, and one below zero by it."""

    class Kind(models.TextChoices):
        PAYMENT = "payment", "Award"
        CHARGE = "charge", "Obligation"
        REPLACEMENT = "replacement"
        DEFAULT = "default"
        UNPAID = "unpaid", "Left unpaid"
        SHORT_PAID = "short_paid", "Not received"
        UPLIFT = "uplift", "Uplift charge"
        PASSED_ON = "passed_on", "Uplift payment"

    posting = models.ForeignKey(Posting, models.PROTECT, related_name="lines")
    statement = models.ForeignKey(Statement, models.PROTECT, related_name="lines")
    hour = models.ForeignKey(Hour, models.PROTECT, null=True, related_name="+", db_index=False)
    kind = models.CharField(max_length=12, choices=Kind)
    mw = mw_field(null=True)
    price = price_field(signed=True, null=True)
    amount = money_field(signed=True)
    note = models.TextField(blank=True)
    figures = models.JSONField(default=dict, help_text="The working of an obligation, as exact decimals.")

    class Meta:
        ordering = ["id"]
        triggers = [
            *append_only(),
            # Once per INSERT, not per row: a day has thousands of lines, and they must arrive together.
            pgtrigger.Trigger(
                name="posting_balances",
                when=pgtrigger.After,
                operation=pgtrigger.Insert,
                level=pgtrigger.Statement,
                referencing=pgtrigger.Referencing(new="added"),
                func="""
                    PERFORM FROM rrs_line line JOIN rrs_posting posting ON posting.id = line.posting_id
                    WHERE posting.id IN (SELECT posting_id FROM added) GROUP BY posting.id
                    HAVING sum(line.amount) <> 0 OR count(*) <> posting.line_count;
                    IF FOUND THEN
                        RAISE EXCEPTION 'A posting takes its lines once, and they must add up to zero';
                    END IF;
                    RETURN NULL;
                """,
            ),
        ]

    def __str__(self) -> str:
        return f"Line {self.pk}"
