"""Telling users that something happened: in the app at once, and by mail afterwards."""

import logging
import time
from collections.abc import Iterable
from datetime import timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage
from django.template.loader import render_to_string

from ercotas.core import clock, locks, queue
from ercotas.core.models import Notice, User

logger = logging.getLogger(__name__)
Mail = Notice.Mail

RETRY_AFTER = [timedelta(minutes=minutes) for minutes in (1, 5, 15, 60, 240)]
MAX_ATTEMPTS = len(RETRY_AFTER) + 1
BATCH_SECONDS = 5


def notify(*, users: Iterable[User], subject: str, body: str, url: str) -> None:
    """Mail leaves the seal behind, so neither the subject nor the body may hold an offer's figures."""
    now = clock.now()
    created = Notice.objects.bulk_create(
        Notice(
            user=user,
            subject=subject[:255],
            body=body,
            url=url,
            created_at=now,
            mail_state=Mail.WAITING if user.email else Mail.NONE,
            mail_due_at=now,
        )
        for user in users
    )
    if any(notice.mail_state == Mail.WAITING for notice in created):
        _queue_mail()


def _queue_mail() -> None:
    queue.send_on_commit("ercotas.core.tasks.send_mail")


def requeue_due_mail() -> None:
    if Notice.objects.mail_due(clock.now()).exists():
        _queue_mail()


def retry_failed_mail() -> int:
    """Start again with all mail that has failed, whether or not it was given up."""
    count = Notice.objects.mail_failing().update(
        mail_state=Mail.WAITING, mail_attempts=0, mail_due_at=clock.now()
    )
    requeue_due_mail()
    return count


def send_due_mail() -> None:
    """One worker sends at a time, and briefly, so a stuck mail server cannot occupy the others."""
    stop = time.monotonic() + BATCH_SECONDS
    with locks.try_lock("mail", 0) as taken:
        while taken and time.monotonic() < stop:
            due = Notice.objects.mail_due(clock.now()).select_related("user")
            if (notice := due.order_by("mail_due_at", "id").first()) is None:
                break
            _attempt(notice)


def _attempt(notice: Notice) -> None:
    row = Notice.objects.filter(pk=notice.pk)
    if not (notice.user.email and notice.user.is_active):
        row.update(mail_state=Mail.NONE)
        return
    # Recorded as a failure beforehand, so that an attempt that kills its worker counts and backs off too.
    attempt = notice.mail_attempts + 1
    row.update(mail_attempts=attempt, mail_error="The mail server has not answered.")
    if attempt < MAX_ATTEMPTS:
        row.update(mail_due_at=clock.now() + RETRY_AFTER[attempt - 1])
    else:
        row.update(mail_state=Mail.FAILED)
    try:
        _message(notice).send()
    except Exception as error:  # each mail backend raises its own kinds
        logger.warning("Could not mail notice %s (attempt %s): %r", notice.pk, attempt, error)
        row.update(mail_error=_one_line(f"{type(error).__name__}: {error}")[:255])
    else:
        row.update(mail_state=Mail.SENT, mail_error="")


def _one_line(text: str) -> str:
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())


def _message(notice: Notice) -> EmailMessage:
    # The same on every attempt, so that a mailbox can drop a repeat.
    message_id = (
        f"<notice.{notice.pk}.{notice.created_at:%Y%m%d%H%M%S%f}@{urlsplit(settings.SITE_URL).hostname}>"
    )
    return EmailMessage(
        subject=_one_line(notice.subject),
        body=render_to_string("core/notice_mail.txt", {"notice": notice, "site_url": settings.SITE_URL}),
        to=[notice.user.email],
        headers={"Message-ID": message_id, "Auto-Submitted": "auto-generated"},
    )
