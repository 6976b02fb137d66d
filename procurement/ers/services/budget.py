"""Sharing a year's money out: allocation, carry-forward and expiry."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ercotas.core import clock, wording
from ercotas.core.errors import Refusal
from ercotas.core.models import User
from ercotas.core.money import ZERO, dollars, round_half_up
from procurement.ers.models import BudgetYear, Period, Posting, Term
from procurement.ers.rules import allocation
from procurement.ers.services import ledger
from procurement.ers.services.ledger import EXPIRED, HELD_BACK, POOL, RESERVE, SOURCE, Kind, Move, available
from procurement.ers.services.locking import term_step, year_step
from procurement.services.providers import tell_providers

UNCOMMITTED = (Kind.AVAILABLE, Kind.HELD_BACK, Kind.RESERVE)


@dataclass(frozen=True)
class Share:
    """A period's part of a sum."""

    period: Period
    part: allocation.Allocation

    @property
    def amount(self) -> Decimal:
        return self.part.spend_cap


def unclosed_terms(year: BudgetYear) -> list[Term]:
    return list(year.terms.filter(frozen_at=None).prefetch_related("periods"))


def terms_to_buy(year: BudgetYear) -> list[Term]:
    """The unclosed terms, less any that was passed over: still unannounced when a later one closed."""
    latest = year.terms.exclude(frozen_at=None).last()
    return [
        term
        for term in unclosed_terms(year)
        if term.announced_at or not latest or term.start_date > latest.start_date
    ]


def plan_rows(periods: Sequence[Period]) -> list[allocation.PlanRow]:
    """Refuses, naming what is missing, unless each period has its caps and weight."""
    lacking = {
        "price caps": [period for period in periods if period.price_cap is None],
        "a capacity requirement": [period for period in periods if period.weight is None],
    }
    faults = [
        f"Still without {what}: {', '.join(map(str, found))}." for what, found in lacking.items() if found
    ]
    if faults:
        raise Refusal(" ".join(faults))
    return [row for period in periods if (row := period.plan_row())]


def share_out(amount: Decimal, terms: Iterable[Term]) -> list[Share]:
    """Split by weight × hours × price cap."""
    periods = [period for term in terms for period in term.bought_periods()]
    parts = allocation.allocate(plan_rows(periods), amount)
    return [Share(period, part) for period, part in zip(periods, parts, strict=True)]


def _working(shares: Iterable[Share]) -> list[dict[str, Any]]:
    return [
        {**vars(share.part.row), "share": round_half_up(share.part.share, 6), "amount": share.amount}
        for share in shares
    ]


def plan_allocation(year: BudgetYear) -> list[Share]:
    """What `allocate` would make the spend caps of the unclosed terms."""
    terms = terms_to_buy(year)
    if not terms:
        raise Refusal("No term is left whose caps can change: a term's caps freeze when its window closes.")
    unclosed_money = sum(map(ledger.term_balance, unclosed_terms(year)), ZERO)
    return share_out(unclosed_money if year.allocated_at else year.budget, terms)


def allocate(*, user: User, year: BudgetYear, reason: str = "") -> None:
    """Allocate the budget, or from then on redistribute the balances of the unclosed terms."""
    with year_step(year, user, "Allocate"):
        shares = plan_allocation(year)
        if year.allocated_at:
            kind, moves = Posting.Kind.REALLOCATE, _reallocation(year, shares)
        else:
            kind, moves = Posting.Kind.ALLOCATE, [Move(SOURCE, available(s.period), s.amount) for s in shares]
            moves.append(Move(SOURCE, RESERVE, year.renewal_reserve))
            year.allocated_at = clock.now()
            year.save(update_fields=["allocated_at"])
        reason = reason or "Shared by weight × hours × price cap."
        ledger.post(year=year, kind=kind, moves=moves, user=user, reason=reason, working=_working(shares))
        announce_new_caps(moves, "The year's money was reallocated.")


def _reallocation(year: BudgetYear, shares: Sequence[Share]) -> list[Move]:
    now, wanted = ledger.balances(year), {available(share.period): share.amount for share in shares}
    # A period that is turned off or passed over gives up whatever it holds.
    places = [available(period) for term in unclosed_terms(year) for period in term.periods.all()]
    changes = {place: wanted.get(place, ZERO) - now[place] for place in places}
    if not any(changes.values()):
        raise Refusal("The spend caps already match the worksheet, so there is nothing to move.")
    return [Move(place, POOL, -change) for place, change in changes.items() if change < 0] + [
        Move(POOL, place, change) for place, change in changes.items() if change > 0
    ]


def announce_new_caps(moves: Iterable[Move], why: str) -> None:
    """Tell providers about each announced term whose spend caps these moves changed."""
    touched = {place.period_id for move in moves if move.amount for place in move[:2]} - {None}
    terms = Term.objects.filter(periods__in=touched, announced_at__isnull=False, frozen_at=None).distinct()
    for term in terms:
        caps = "; ".join(f"{each.period} {dollars(each.spend_cap)}" for each in ledger.period_terms(term))
        tell_providers(
            subject=f"Spend caps changed: ERS {term}",
            body=f"{why} They are now: {caps}.",
            url=term.get_absolute_url(),
        )


def receiving_terms(year: BudgetYear, after: Term | None = None) -> list[Term]:
    """Where freed money goes: the next term still to be bought or all of them, by the year's rule."""
    later = [term for term in terms_to_buy(year) if after is None or term.start_date > after.start_date]
    return later[:1] if year.carry == BudgetYear.Carry.NEXT else later


def plan_carry(term: Term, amount: Decimal) -> list[Share]:
    """How this much of a term's money would be shared. Empty if it would be held back."""
    receivers = receiving_terms(term.year, term)
    return share_out(amount, receivers) if receivers and amount else []


def carry_forward(*, user: User, term: Term, hold_back: Decimal = ZERO, reason: str = "") -> None:
    with term_step(term, user, "Carry forward", Term.State.PUBLISHED):
        pass_on(user=user, term=term, hold_back=hold_back, reason=reason or f"Not committed in {term}.")
        term.state = Term.State.CARRIED
        term.save(update_fields=["state"])


def pass_on(*, user: User, term: Term, reason: str, hold_back: Decimal = ZERO, **source: Any) -> None:
    """Empty a published term's balance into later terms, holding back what is asked or has nowhere to go."""
    now = ledger.balances(term.year)
    moves = [Move(available(period), POOL, now[available(period)]) for period in term.periods.all()]
    unspent = sum((move.amount for move in moves), ZERO)
    if not 0 <= hold_back <= unspent or hold_back != round_half_up(hold_back):
        raise Refusal(f"{term} has {dollars(unspent)} unspent, so {dollars(hold_back)} cannot be held back.")
    shares = plan_carry(term, unspent - hold_back)
    moves += [Move(POOL, available(share.period), share.amount) for share in shares]
    moves.append(Move(POOL, HELD_BACK, hold_back if shares else unspent))
    ledger.post(
        year=term.year,
        kind=Posting.Kind.CARRY,
        moves=moves,
        user=user,
        reason=reason,
        working=_working(shares),
        term=term,
        **source,
    )
    announce_new_caps(moves, f"Money was carried forward from {term}.")


def release_held_back(*, user: User, year: BudgetYear, amount: Decimal, reason: str) -> None:
    """Carry forward money that was held back and is no longer needed for renewals."""
    with year_step(year, user, "Release held-back money"):
        held = ledger.balances(year)[HELD_BACK]
        if not 0 < amount <= held:
            raise Refusal(f"{dollars(held)} is held back, so {dollars(amount)} cannot be released.")
        receivers = receiving_terms(year)
        if not receivers:
            raise Refusal("No unclosed term is left to take it. It stays held back until the year closes.")
        shares = share_out(amount, receivers)
        moves = [Move(HELD_BACK, available(share.period), share.amount) for share in shares]
        ledger.post(
            year=year,
            kind=Posting.Kind.CARRY,
            moves=moves,
            user=user,
            reason=reason,
            working=_working(shares),
        )
        announce_new_caps(moves, "Money that was held back has been released.")


def expiring(year: BudgetYear) -> list[Move]:
    now = sorted(ledger.balances(year).items(), key=lambda item: (item[0].period_id or 0, item[0].kind))
    return [Move(place, EXPIRED, balance) for place, balance in now if place.kind in UNCOMMITTED and balance]


def close_year(*, user: User, year: BudgetYear) -> None:
    """Expire everything that is not committed. Nothing carries into the next year."""
    with year_step(year, user, "Close the year"):
        if clock.today() <= year.last_date:
            raise Refusal(
                f"{year} runs until {wording.day(year.last_date)}. It can be closed after that day."
            )
        under_way = [t for t in year.terms.all() if t.state != Term.State.SET_UP and not t.is_published]
        if under_way:
            raise Refusal(f"Publish the results of {' and '.join(map(str, under_way))} first.")
        reason = "The year has ended, and its money does not carry into the next."
        ledger.post(year=year, kind=Posting.Kind.EXPIRE, moves=expiring(year), user=user, reason=reason)
        year.closed_at = clock.now()
        year.save(update_fields=["closed_at"])
