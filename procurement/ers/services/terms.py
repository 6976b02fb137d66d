"""A term's auction, from its announcement to the close of its window."""

from datetime import datetime

from django.db.models import Q

from ercotas.core import clock, wording
from ercotas.core.errors import Refusal
from ercotas.core.models import User
from procurement.ers.files import offers_csv
from procurement.ers.models import Offer, Term
from procurement.ers.models.offers import OfferQuerySet
from procurement.ers.services import budget, ledger
from procurement.ers.services.locking import term_step
from procurement.models import Submission, Window
from procurement.services import schedule, windows
from procurement.services.providers import tell_providers

State = Term.State


def window_of(term: Term) -> Window:
    if term.window is None:
        raise Refusal(f"{term} has not been announced.")
    return term.window


def book(window: Window) -> OfferQuerySet:
    """The offers that stand. This is not behind the seal: a page must add `visible_to`."""
    return Offer.objects.filter(submission__in=Submission.objects.filter(window=window).standing())


def awaited_term(term: Term) -> Term | None:
    """The term before, if its money has yet to be carried forward."""
    before = term.year.terms.filter(start_date__lt=term.start_date).last()
    return before if before and before.state != State.CARRIED else None


def check_ready(term: Term) -> None:
    budget.plan_rows(term.bought_periods())
    if not term.year.allocated_at:
        raise Refusal(f"Allocate the budget of {term.year} first, so that {term} has spend caps.")
    now = ledger.balances(term.year)
    for period in term.periods.all():
        if not period.enabled and now[ledger.available(period)]:
            raise Refusal(f"{period} is turned off but still holds money. Reallocate the year first.")


def announce(
    *, user: User, term: Term, opens_at: datetime, closes_at: datetime, waiver_reason: str = ""
) -> None:
    """Fix the term's parameters and tell providers. A window whose time has come opens at once."""
    with term_step(term, user, "Announce", State.SET_UP):
        check_ready(term)
        if before := awaited_term(term):
            if not waiver_reason.strip():
                raise Refusal(
                    f"The money of {before} has not been carried forward. Do that, or waive it with a reason."
                )
            term.waiver_reason = waiver_reason
        term.announced_at = clock.now()
        _schedule(
            term, opens_at, closes_at, f"ERS {term} is announced", "Its periods and caps are on its page."
        )


def rerun(*, user: User, term: Term, opens_at: datetime, closes_at: datetime, reason: str) -> None:
    """Set an unpublished book aside, and take offers again in a new window. The caps stay frozen."""
    with term_step(term, user, "Run again in a new window", State.CLOSED, State.DRAFT):
        term.clearings.discard_drafts()
        term.rerun_reason = reason
        _schedule(
            term,
            opens_at,
            closes_at,
            f"ERS {term} will be run again",
            f"Earlier offers do not count. {reason}",
        )


def _schedule(term: Term, opens_at: datetime, closes_at: datetime, subject: str, news: str) -> None:
    url = term.get_absolute_url()
    term.window = windows.create_window(title=f"ERS {term}", url=url, opens_at=opens_at, closes_at=closes_at)
    term.state = State.ANNOUNCED
    term.save()
    times = f"Offers are taken from {wording.moment(opens_at)} until {wording.moment(closes_at)}."
    tell_providers(subject=subject, body=f"{times} {news}", url=url)
    if opens_at <= clock.now():
        _open(term)


def _open(term: Term) -> None:
    windows.open_window(window=window_of(term))
    term.state = State.OPEN
    term.save(update_fields=["state"])


def open_term(*, user: User | None, term: Term) -> None:
    with term_step(term, user, "Open the window", State.ANNOUNCED):
        _open(term)


def extend_deadline(*, user: User, term: Term, closes_at: datetime, reason: str) -> None:
    with term_step(term, user, f"Extend the deadline: {reason}", State.ANNOUNCED, State.OPEN):
        windows.extend_deadline(window=window_of(term), closes_at=closes_at, reason=reason)


def close_term(*, user: User | None, term: Term) -> None:
    """Close the book and freeze the caps together, so that no cap moves once offers can be seen."""
    with term_step(term, user, "Close the window", State.OPEN):
        window = window_of(term)
        windows.close_window(window=window, book=lambda: offers_csv(book(window).by_id().values()))
        now = ledger.balances(term.year)
        for period in term.periods.filter(frozen_spend_cap=None):
            period.frozen_spend_cap = ledger.spend_cap(period, now)
            period.save(update_fields=["frozen_spend_cap"])
        term.state, term.frozen_at = State.CLOSED, term.frozen_at or window.closed_at
        term.save(update_fields=["state", "frozen_at"])


def advance_due_terms() -> None:
    now = clock.now()
    steps = (
        (open_term, Q(state=State.ANNOUNCED, window__opens_at__lte=now)),
        (close_term, Q(state=State.OPEN, window__closes_at__lte=now)),
    )
    for step, due in steps:
        for term in Term.objects.filter(due).select_related("year"):
            with schedule.on_its_own(term):
                step(user=None, term=term)
