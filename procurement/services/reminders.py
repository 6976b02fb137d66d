"""Reminding providers that a deadline is near."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet

from ercotas.core import clock, locks, wording
from procurement.models import Provider, Reminder, Submission, Window
from procurement.rrs.models import Day
from procurement.services import schedule, windows
from procurement.services.providers import tell_providers

LEAD = timedelta(hours=24)
RECENT = timedelta(days=7)


def _due(now: datetime) -> QuerySet[Window]:
    sent = Reminder.objects.filter(window=OuterRef("pk"), closes_at=OuterRef("closes_at"))
    open_windows = Window.objects.filter(opened_at__isnull=False, closed_at=None)
    return open_windows.filter(~Exists(sent), closes_at__gt=now, closes_at__lte=now + LEAD)


def send_due_reminders() -> None:
    for pk in _due(clock.now()).values_list("pk", flat=True):
        with schedule.on_its_own(f"the reminder of window {pk}"), transaction.atomic():
            # No offer, extension or second scheduler can come between looking and telling.
            locks.lock_until_commit("window", pk)
            if window := _due(clock.now()).filter(pk=pk).first():
                _remind(window)


def _remind(window: Window) -> None:
    Reminder.objects.create(window=window, closes_at=window.closes_at)
    for providers, news in _audiences(window):
        tell_providers(
            subject=f"Deadline near: {window}",
            body=f"The window closes on {wording.moment(window.closes_at)}. {news}",
            url=window.url,
            only=providers,
        )


def _audiences(window: Window) -> Iterator[tuple[QuerySet[Provider], str]]:
    submitted = windows.who_has_submitted(window)
    others = Provider.objects.exclude(pk__in=submitted)
    if day := Day.objects.filter(window=window).first():
        # One closes every day, so only those who seem to have forgotten hear of it.
        recent = Day.objects.filter(date__gte=day.date - RECENT, date__lt=day.date).values("window")
        regulars = Submission.objects.filter(window__in=recent).standing().values("provider")
        yield others.filter(pk__in=regulars), "You bid on a recent day, but have no bids in for this one."
    else:
        yield submitted, "Your offers are in. You can revise or withdraw them until then."
        yield others, "You have no offers in."
