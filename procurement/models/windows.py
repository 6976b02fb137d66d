"""Offer windows, what providers send into them, and the seal."""

import pghistory
import pgtrigger
from django.conf import settings
from django.contrib.postgres.expressions import ArraySubquery
from django.db import models
from django.db.models import Exists, F, Func, OuterRef, Q, Subquery
from django.urls import reverse

from ercotas.core import clock
from ercotas.core.models import Role, User
from ercotas.core.models.guards import append_only
from procurement.models.providers import Membership, Provider


def _written_once(*columns: str) -> pgtrigger.Condition:
    changes = (f"(OLD.{name}::text <> '' AND OLD.{name} IS DISTINCT FROM NEW.{name})" for name in columns)
    return pgtrigger.Condition(f"({' OR '.join(changes)})")


@pghistory.track(exclude=["secret"])
class Window(models.Model):
    """The time in which sealed offers are taken, and the commitments that fix its draw."""

    title = models.CharField(max_length=200)
    url = models.CharField(max_length=200, help_text="The page of what is being bought.")
    opens_at = models.DateTimeField("opens")
    closes_at = models.DateTimeField("deadline")
    opened_at = models.DateTimeField("opened", null=True)
    closed_at = models.DateTimeField("closed", null=True)
    published_at = models.DateTimeField("results published", null=True)
    disclosed_at = models.DateTimeField("offers disclosed", null=True)
    secret = models.CharField(max_length=64, blank=True, editable=False)
    commitment = models.CharField(max_length=64, blank=True)
    book_hash = models.CharField(max_length=64, blank=True)
    seed = models.CharField(max_length=64, blank=True)

    class Meta:
        verbose_name = "offer window"
        indexes = [models.Index("closes_at", condition=Q(closed_at=None), name="unclosed_windows")]
        constraints = [
            models.CheckConstraint(name="opens_first", condition=Q(opens_at__lt=models.F("closes_at")))
        ]
        triggers = [
            pgtrigger.Protect(
                name="written_once",
                operation=pgtrigger.Update,
                condition=_written_once(
                    "opened_at", "closed_at", "secret", "commitment", "book_hash", "seed"
                ),
            ),
            pgtrigger.Protect(
                name="deadline_only_extends",
                operation=pgtrigger.Update,
                condition=pgtrigger.Condition(
                    "NEW.closes_at < OLD.closes_at OR (OLD.closed_at IS NOT NULL AND NEW.closes_at <> "
                    "OLD.closes_at)"
                ),
            ),
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return self.url

    @property
    def noun(self) -> str:
        """What its market calls an offer."""
        return "bid" if self.url.startswith("/rrs/") else "offer"

    @property
    def revealed_secret(self) -> str:
        """The only way in which a page may read the secret."""
        return self.secret if self.published_at else ""


class _Among(Func):
    template, arg_joiner, output_field = "%(expressions)s)", " = ANY(", models.BooleanField()


class SubmissionQuerySet(models.QuerySet["Submission"]):
    def visible_to(self, user: User) -> "SubmissionQuerySet":
        """The seal. Whatever shows an offer, or anything worked out from one, goes through here."""
        if user.role == Role.PROVIDER:
            # Each side is one value or one array, so that the database can use an index for both.
            windows = ArraySubquery(Window.objects.filter(disclosed_at__lte=clock.now()).values("pk"))
            disclosed = Q(_is_latest(), _Among(F("window"), windows))
            own = Q(provider=Subquery(Membership.objects.filter(user=user).values("provider")))
            return self.filter(own | disclosed)
        return self.filter(window__closed_at__isnull=False)

    def standing(self) -> "SubmissionQuerySet":
        """Each provider's last word, unless that was to withdraw. Once the window has closed, the book."""
        return self.filter(_is_latest(), withdrawn=False)


def _is_latest() -> Q:
    later = Submission.objects.filter(
        window=OuterRef("window"), provider=OuterRef("provider"), revision__gt=OuterRef("revision")
    )
    return ~Q(Exists(later))


class Submission(models.Model):
    """A provider's whole set of offers for a window, and its receipt.

    A revision or withdrawal is a new row, so offers need no history table that could leak past the seal.
    """

    window = models.ForeignKey(Window, models.PROTECT, related_name="submissions")
    provider = models.ForeignKey(Provider, models.PROTECT, related_name="submissions")
    revision = models.PositiveIntegerField()
    withdrawn = models.BooleanField(default=False)
    offer_count = models.PositiveIntegerField()
    content = models.TextField(help_text="What was received, as CSV.")
    content_hash = models.CharField(max_length=64)
    received_at = models.DateTimeField()
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    objects = SubmissionQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint("window", "provider", "revision", name="one_row_per_revision")]
        triggers = [
            *append_only(),
            pgtrigger.Trigger(
                name="window_is_open",
                when=pgtrigger.Before,
                operation=pgtrigger.Insert,
                func="""
                    PERFORM FROM procurement_window
                    WHERE id = NEW.window_id AND opened_at IS NOT NULL AND closed_at IS NULL
                        AND NEW.received_at < closes_at;
                    IF NOT FOUND THEN RAISE EXCEPTION 'The offer window is not open'; END IF;
                    RETURN NEW;
                """,
            ),
        ]

    def __str__(self) -> str:
        return f"Receipt {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("procurement:receipt", args=[self.pk])

    @property
    def number(self) -> str:
        return f"{self.window_id}-{self.provider.code}-{self.revision}"
