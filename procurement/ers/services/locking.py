"""Every step in a budget year takes that year's lock, so that its steps happen one at a time."""

from collections.abc import Iterator
from contextlib import contextmanager

from ercotas.core import audit, locks
from ercotas.core.errors import Refusal
from ercotas.core.models import User
from procurement.ers.models import BudgetYear, Term


def lock_year(year_id: int) -> None:
    locks.lock_until_commit("budget year", year_id)


@contextmanager
def year_step(
    year: BudgetYear, user: User | None, step: str, *, even_if_closed: bool = False
) -> Iterator[None]:
    """One audited transaction under the lock, with `year` read afresh."""
    with audit.acting(user, step):
        lock_year(year.pk)
        year.refresh_from_db()
        if year.closed_at and not even_if_closed:
            raise Refusal(f"The budget year {year} is closed.")
        yield


@contextmanager
def term_step(
    term: Term, user: User | None, step: str, *states: Term.State, even_if_closed: bool = False
) -> Iterator[None]:
    """The same for a term, which must be at one of `states`."""
    year = term.year
    with year_step(year, user, step, even_if_closed=even_if_closed):
        term.refresh_from_db(from_queryset=Term.objects.select_related("window"))
        term.year = year
        if obstacle := wrong_step(term, *states):
            raise Refusal(obstacle)
        yield


def wrong_step(term: Term, *states: Term.State) -> str:
    if term.state in states:
        return ""
    wanted = " or ".join(f"“{state.label}”" for state in states)
    return f"{term} is at the step “{term.get_state_display()}”, and this needs it to be at {wanted}."
