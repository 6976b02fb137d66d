"""Reading balances and writing entries. Writers hold the year's lock."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from ercotas.core import clock
from ercotas.core.models import User
from ercotas.core.money import ZERO
from procurement.ers.models import Account, BudgetYear, Entry, Period, Posting, Term
from procurement.ers.rules.offers import PeriodTerms

Kind = Account.Kind


class Place(NamedTuple):
    """An account of a year, whether or not it has been opened yet."""

    kind: str
    period_id: int | None = None


class Move(NamedTuple):
    source: Place
    target: Place
    amount: Decimal


SOURCE, RESERVE, POOL = Place(Kind.SOURCE), Place(Kind.RESERVE), Place(Kind.POOL)
HELD_BACK, EXPIRED = Place(Kind.HELD_BACK), Place(Kind.EXPIRED)


def available(period: Period) -> Place:
    return Place(Kind.AVAILABLE, period.pk)


def balances(year: BudgetYear) -> defaultdict[Place, Decimal]:
    rows = Account.objects.filter(year=year).values_list("kind", "period", "balance")
    return defaultdict(lambda: ZERO, {Place(kind, period): balance for kind, period, balance in rows})


def term_balance(term: Term) -> Decimal:
    """What the term has not committed or passed on."""
    accounts = Account.objects.filter(period__term=term, kind=Kind.AVAILABLE)
    return sum(accounts.values_list("balance", flat=True), ZERO)


def spend_cap(period: Period, now: Mapping[Place, Decimal]) -> Decimal:
    """A period's money is its spend cap until its window closes. Then the cap freezes."""
    return now[available(period)] if period.frozen_spend_cap is None else period.frozen_spend_cap


def period_terms(term: Term) -> list[PeriodTerms]:
    """What each period of an announced term buys, as it stands."""
    now = balances(term.year)
    return [period.terms(spend_cap(period, now)) for period in term.bought_periods()]


def post(
    *,
    year: BudgetYear,
    kind: Posting.Kind,
    moves: Iterable[Move],
    user: User,
    reason: str,
    working: Sequence[Mapping[str, Any]] = (),
    **source: Any,
) -> Posting | None:
    """Write moves in order, leaving out those of $0. `source` names the term, clearing and so on."""
    moves = [move for move in moves if move.amount]
    if not moves:
        return None
    accounts = {Place(each.kind, each.period_id): each for each in Account.objects.filter(year=year)}
    new = dict.fromkeys(place for move in moves for place in move[:2] if place not in accounts)
    opened = Account.objects.bulk_create(Account(year=year, **place._asdict()) for place in new)
    accounts.update(zip(new, opened, strict=True))
    posting = Posting.objects.create(
        year=year,
        kind=kind,
        reason=reason,
        working=list(working),
        created_by=user,
        created_at=clock.now(),
        **source,
    )
    Entry.objects.bulk_create(
        Entry(
            posting=posting,
            from_account=accounts[move.source],
            to_account=accounts[move.target],
            amount=move.amount,
        )
        for move in moves
    )
    return posting
