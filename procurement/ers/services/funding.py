"""New money for a published term, and money that comes free. Callers hold the year's lock."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from ercotas.core.errors import Refusal
from ercotas.core.models import User
from ercotas.core.money import ZERO, dollars, split
from procurement.ers.models import Posting, Term
from procurement.ers.services import budget, ledger
from procurement.ers.services.ledger import HELD_BACK, RESERVE, Kind, Move, Place, available

OWN, HELD, IN_RESERVE, UNCLOSED = (
    "The term's balance",
    "Money held back",
    "The renewal reserve",
    "Unclosed terms",
)


class Fund(NamedTuple):
    label: str
    balances: Mapping[Place, Decimal]

    @property
    def total(self) -> Decimal:
        return sum(self.balances.values(), ZERO)


def funds(term: Term, *, reserve_up_to: Decimal = ZERO, unclosed: bool = True) -> list[Fund]:
    """The money that a term may use, in the order in which it is used."""
    now = ledger.balances(term.year)

    def of(terms: Sequence[Term]) -> dict[Place, Decimal]:
        return {available(period): now[available(period)] for each in terms for period in each.periods.all()}

    found = [Fund(OWN, of([term])), Fund(HELD, {HELD_BACK: now[HELD_BACK]})]
    if reserve_up_to > 0:
        found.append(Fund(IN_RESERVE, {RESERVE: min(now[RESERVE], reserve_up_to)}))
    if unclosed:
        found.append(Fund(UNCLOSED, of(budget.unclosed_terms(term.year))))
    return found


def shares(amount: Decimal, sources: Sequence[Fund]) -> list[Decimal]:
    """What each fund gives. Refuses, naming the shortfall, if together they have too little."""
    taken: list[Decimal] = []
    for fund in sources:
        taken.append(min(fund.total, amount - sum(taken, ZERO)))
    if short := amount - sum(taken, ZERO):
        found = "; ".join(f"{fund.label.lower()} {dollars(fund.total)}" for fund in sources)
        raise Refusal(f"This needs {dollars(amount)} and is {dollars(short)} short. There is: {found}.")
    return taken


def _pair(sources: Mapping[Place, Decimal], targets: Mapping[Place, Decimal]) -> list[Move]:
    """Fill each target, from its own period's account first."""
    left, wanted, moves = dict(sources), dict(targets), []
    pairs = [(source, target) for target in targets for source in sources]
    for source, target in sorted(pairs, key=lambda pair: pair[0].period_id != pair[1].period_id):
        amount = min(left[source], wanted[target])
        left[source] -= amount
        wanted[target] -= amount
        moves.append(Move(source, target, amount))
    return moves


def spend(
    *,
    user: User,
    term: Term,
    kind: Posting.Kind,
    costs: Mapping[Place, Decimal],
    sources: Sequence[Fund],
    reason: str,
    **source: Any,
) -> None:
    """Move `costs` out of the term's balance, first drawing from the other `sources` what that lacks."""
    own, *others = sources
    _, *drawn = shares(sum(costs.values(), ZERO), sources)
    taken = {
        place: part
        for fund, amount in zip(others, drawn, strict=True)
        for place, part in zip(fund.balances, split(amount, list(fund.balances.values())), strict=True)
    }
    lacking = {place: -balance for place, balance in own.balances.items()}
    for place, cost in costs.items():
        lacking[Place(Kind.AVAILABLE, place.period_id)] += cost
    draws = _pair(taken, {place: amount for place, amount in lacking.items() if amount > 0})
    posting = {"year": term.year, "user": user, "reason": reason, "term": term, **source}
    ledger.post(kind=Posting.Kind.DRAW, moves=draws, **posting)
    now = ledger.balances(term.year)
    ledger.post(kind=kind, moves=_pair({place: now[place] for place in own.balances}, costs), **posting)
    budget.announce_new_caps(draws, f"Money was drawn for {term}.")


def return_to_reserve(*, user: User, term: Term, amount: Decimal, **source: Any) -> None:
    """The reserve is for renewals only, so what a renewal did not use must not carry forward."""
    moves = _pair(funds(term, unclosed=False)[0].balances, {RESERVE: max(amount, ZERO)})
    reason = "Renewal money that came from the reserve, and was not paid."
    ledger.post(
        year=term.year, kind=Posting.Kind.DRAW, moves=moves, user=user, reason=reason, term=term, **source
    )


def pass_on_freed(*, user: User, term: Term, reason: str, **source: Any) -> None:
    """Freed money follows the term's first unspent money, and waits with it until that is carried."""
    year = term.year
    if year.closed_at:
        moves = budget.expiring(year)
        reason = f"{reason} The year is closed."
        ledger.post(
            year=year, kind=Posting.Kind.EXPIRE, moves=moves, user=user, reason=reason, term=term, **source
        )
    elif term.state == Term.State.CARRIED:
        budget.pass_on(user=user, term=term, reason=reason, **source)
