"""The deadline and the draw's commitments, for every market. Call these inside a transaction.

Submitting holds a window's lock shared, and every other step holds it alone. Each reads the database's
clock only once it has the lock. So an offer with a receipt is in the closed book, and a late one is not.
"""

import secrets
from collections.abc import Callable
from datetime import datetime, timedelta

from django.db.models import QuerySet

from ercotas.core import audit, clock, locks, wording
from ercotas.core.errors import Refusal
from ercotas.core.models import User
from procurement.draw import make_seed, sha256_hex
from procurement.models import Provider, Submission, Window
from procurement.services.providers import acting_provider, tell_providers

LONGEST_NOTICE = timedelta(days=180)


def _lock(window: Window, *, shared: bool = False) -> datetime:
    locks.lock_until_commit("window", window.pk, shared=shared)
    window.refresh_from_db()
    return clock.now()


def _check_deadline(closes_at: datetime, now: datetime) -> None:
    if closes_at <= now:
        raise Refusal(f"The deadline, {wording.moment(closes_at)}, has already passed.")
    # A deadline can never be brought forward, so a mistyped year would block its auction for good.
    if closes_at > now + LONGEST_NOTICE:
        raise Refusal(
            f"{wording.moment(closes_at)} is more than {LONGEST_NOTICE.days} days away. Check the date."
        )


def create_window(*, title: str, url: str, opens_at: datetime, closes_at: datetime) -> Window:
    if closes_at <= opens_at:
        raise Refusal("The deadline must be after the window opens.")
    _check_deadline(closes_at, clock.now())
    return Window.objects.create(title=title, url=url, opens_at=opens_at, closes_at=closes_at)


def open_window(*, window: Window) -> None:
    now = _lock(window)
    if window.opened_at:
        raise Refusal(f"The window opened on {wording.moment(window.opened_at)}.")
    if now < window.opens_at:
        tell_providers(
            subject=f"Opened early: {window}",
            body=(
                f"The window is open now, ahead of {wording.moment(window.opens_at)}. "
                f"The deadline stays at {wording.moment(window.closes_at)}."
            ),
            url=window.url,
        )
    window.opened_at, window.opens_at = now, min(window.opens_at, now)
    window.secret = secrets.token_hex(32)
    window.commitment = sha256_hex(window.secret)
    window.save()


def extend_deadline(*, window: Window, closes_at: datetime, reason: str) -> None:
    now = _lock(window)
    before = wording.moment(window.closes_at)
    if window.closed_at or now >= window.closes_at:
        raise Refusal(f"The deadline passed on {before}, so it can no longer be extended.")
    if closes_at <= window.closes_at:
        raise Refusal(f"A deadline can only be extended. Give a time after {before}.")
    _check_deadline(closes_at, now)
    window.closes_at = closes_at
    window.save()
    tell_providers(
        subject=f"Deadline extended: {window}",
        body=f"The deadline has moved from {before} to {wording.moment(closes_at)}. {reason}",
        url=window.url,
    )


def close_window(*, window: Window, book: Callable[[], str]) -> None:
    """Close for good, and fix the seed. `book` gives the closed book's text, once no offer can join it."""
    now = _lock(window)
    if window.closed_at:
        raise Refusal(f"The window closed on {wording.moment(window.closed_at)}.")
    if not window.opened_at:
        raise Refusal("The window has not opened.")
    if now < window.closes_at:
        raise Refusal(
            f"Providers have until {wording.moment(window.closes_at)}, and a deadline cannot be shortened."
        )
    window.closed_at = now
    window.book_hash = sha256_hex(book())
    window.seed = make_seed(window.secret, window.book_hash)
    window.save()


def reveal(*, window: Window, disclosed_at: datetime | None) -> None:
    """Publish the secret with the results, and say when every provider may see the offers."""
    window.published_at = window.published_at or clock.now()
    window.disclosed_at = disclosed_at
    window.save(update_fields=["published_at", "disclosed_at"])


def why_not_open(window: Window, now: datetime) -> str | None:
    if window.closed_at or now >= window.closes_at:
        return f"The deadline passed on {wording.moment(window.closes_at)}."
    if not window.opened_at:
        return f"The window opens on {wording.moment(window.opens_at)}."
    return None


def latest_submission(window: Window, provider: Provider) -> Submission | None:
    """For the provider's own eyes only."""
    return window.submissions.filter(provider=provider).order_by("-revision").first()


def who_has_submitted(window: Window) -> QuerySet[Provider]:
    """All that staff and auditors may know before the window closes."""
    return Provider.objects.filter(
        pk__in=Submission.objects.filter(window=window).standing().values("provider")
    )


def receive(
    *,
    window: Window,
    provider: Provider,
    user: User,
    content: str | None,
    offer_count: int,
    based_on: int | None,
) -> Submission:
    """Judge the deadline and give a receipt. No content is a withdrawal.

    `based_on` is the revision that the user was looking at (0 for none), so that a colleague's later one is
    not overwritten unseen.
    """
    locks.lock_until_commit("submitting", provider.pk)
    now = _lock(window, shared=True)
    if reason := why_not_open(window, now):
        raise Refusal(
            f"{reason} This reached us on {wording.moment(now, seconds=True)}, and was not accepted."
        )
    last = latest_submission(window, provider)
    if last and based_on is not None and based_on != last.revision:
        raise Refusal(
            f"{last.created_by} sent revision {last.revision} on "
            f"{wording.moment(last.received_at, seconds=True)}, "
            "after you opened this page. Submit again to replace it."
        )
    if content is None and (last is None or last.withdrawn):
        raise Refusal("You have no offers to withdraw.")
    submission = Submission.objects.create(
        window=window,
        provider=provider,
        revision=last.revision + 1 if last else 1,
        withdrawn=content is None,
        offer_count=offer_count,
        content=content or "",
        content_hash=sha256_hex(content or ""),
        received_at=now,
        created_by=user,
    )
    action = "withdrew all offers" if content is None else f"submitted revision {submission.revision}"
    tell_providers(
        subject=f"{submission}: {window}",
        body=f"{user} {action} on {wording.moment(now, seconds=True)}.",
        url=submission.get_absolute_url(),
        only=[provider],
    )
    return submission


def withdraw(*, user: User, window: Window, based_on: int | None = None) -> Submission:
    with audit.acting(user, "Withdraw offers"):
        provider = acting_provider(user)
        return receive(
            window=window, provider=provider, user=user, content=None, offer_count=0, based_on=based_on
        )


def check_book(window: Window, book: str) -> None:
    if sha256_hex(book) != window.book_hash:
        raise Refusal("The stored offers no longer match the hash published at the close. Tell the auditors.")
