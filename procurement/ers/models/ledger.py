"""The budget ledger. The database keeps each balance itself, and refuses to change or overdraw one."""

import pgtrigger
from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from ercotas.core.models.guards import append_only
from procurement.ers.models.clearings import Clearing
from procurement.ers.models.contracts import Renewal, Settlement
from procurement.ers.models.years import BudgetYear, Period, Term
from procurement.models.fields import money_field


class Account(models.Model):
    class Kind(models.TextChoices):
        # One of each per year.
        SOURCE = "source", "Year's budget"
        RESERVE = "reserve", "Renewal reserve"
        HELD_BACK = "held_back", "Held back"
        EXPIRED = "expired"
        POOL = "pool", "Being shared out"
        # One of each per period.
        AVAILABLE = "available"
        COMMITTED = "committed"
        SELF_PROVIDED = "self_provided", "Self-provided"
        PAID = "paid"

    year = models.ForeignKey(BudgetYear, models.PROTECT, related_name="accounts")
    period = models.ForeignKey(Period, models.PROTECT, null=True, related_name="accounts")
    kind = models.CharField(max_length=15, choices=Kind)
    balance = money_field(signed=True, default=0)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["year", "period", "kind"], nulls_distinct=False, name="one_account"
            ),
            models.CheckConstraint(name="never_overdrawn", condition=Q(balance__gte=0) | Q(kind="source")),
        ]
        triggers = [
            pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete),
            pgtrigger.Protect(
                name="opens_empty", operation=pgtrigger.Insert, condition=~pgtrigger.Q(new__balance=0)
            ),
            pgtrigger.Protect(
                name="only_entries_move_money",
                operation=pgtrigger.Update,
                condition=pgtrigger.Condition("pg_trigger_depth() = 0"),
            ),
            pgtrigger.Trigger(
                name="pool_ends_empty",
                when=pgtrigger.After,
                operation=pgtrigger.Update,
                timing=pgtrigger.Deferred,
                condition=pgtrigger.Q(new__kind="pool"),
                func="""
                    IF (SELECT balance FROM ers_account WHERE id = NEW.id) <> 0 THEN
                        RAISE EXCEPTION 'Money that was being shared out has been left in the pool';
                    END IF;
                    RETURN NULL;
                """,
            ),
        ]

    def __str__(self) -> str:
        kind = self.get_kind_display()
        return f"{self.period}: {kind.lower()}" if self.period else kind


class Posting(models.Model):
    """One step's entries, with who took it, when and why."""

    class Kind(models.TextChoices):
        ALLOCATE = "allocate", "Allocation"
        REALLOCATE = "reallocate", "Reallocation"
        COMMIT = "commit", "Commitment"
        CARRY = "carry", "Carry-forward"
        DRAW = "draw", "Draw"
        RENEW = "renew", "Renewal"
        REVERSE = "reverse", "Reversal"
        SETTLE = "settle", "Settlement"
        EXPIRE = "expire", "Expiry"

    year = models.ForeignKey(BudgetYear, models.PROTECT, related_name="postings")
    term = models.ForeignKey(Term, models.PROTECT, null=True, related_name="postings")
    clearing = models.ForeignKey(Clearing, models.PROTECT, null=True, related_name="postings")
    renewal = models.ForeignKey(Renewal, models.PROTECT, null=True, related_name="postings")
    settlement = models.ForeignKey(Settlement, models.PROTECT, null=True, related_name="postings")
    kind = models.CharField(max_length=15, choices=Kind)
    reason = models.TextField()
    working = models.JSONField(
        default=list,
        encoder=DjangoJSONEncoder,
        help_text="The weights by which money was shared, as they then stood.",
    )
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"Posting {self.pk}: {self.get_kind_display()}"

    def get_absolute_url(self) -> str:
        return reverse("ers:posting", args=[self.pk])


class Entry(models.Model):
    """Dollars moved from one account to another. With both sides in one row, it always balances."""

    posting = models.ForeignKey(Posting, models.PROTECT, related_name="entries")
    from_account = models.ForeignKey(Account, models.PROTECT, related_name="entries_out")
    to_account = models.ForeignKey(Account, models.PROTECT, related_name="entries_in")
    amount = money_field()

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "entries"
        constraints = [
            models.CheckConstraint(
                name="moves_money", condition=Q(amount__gt=0) & ~Q(from_account=F("to_account"))
            )
        ]
        triggers = [
            *append_only(),
            pgtrigger.Trigger(
                name="keep_balances",
                when=pgtrigger.After,
                operation=pgtrigger.Insert,
                declare=[("moved", "integer")],
                func="""
                    UPDATE ers_account
                    SET balance = balance
                        + CASE WHEN id = NEW.to_account_id THEN NEW.amount ELSE -NEW.amount END
                    WHERE id IN (NEW.from_account_id, NEW.to_account_id)
                        AND year_id = (SELECT year_id FROM ers_posting WHERE id = NEW.posting_id);
                    GET DIAGNOSTICS moved = ROW_COUNT;
                    IF moved <> 2 THEN RAISE EXCEPTION 'Money cannot move between budget years'; END IF;
                    RETURN NULL;
                """,
            ),
        ]

    def __str__(self) -> str:
        return f"Entry {self.pk}"
