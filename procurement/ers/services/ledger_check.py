"""Replays a year's entries and holds them against everything else on record. It trusts no stored balance."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import Any, NamedTuple

from django.db import connection, transaction
from django.db.models import Q, Sum

from ercotas.core.money import ZERO, dollars
from procurement.ers.models import (
    Account,
    Award,
    BudgetYear,
    Clearing,
    Entry,
    Period,
    PeriodResult,
    Posting,
    RenewalLine,
    Settlement,
    SettlementLine,
)
from procurement.ers.services.budget import UNCOMMITTED
from procurement.ers.services.ledger import POOL, Kind, Place, available
from procurement.ers.services.money_trail import HOLDINGS, entries_of

Balances = defaultdict[Place, Decimal]


class Finding(NamedTuple):
    rule: str
    faults: list[str]


@dataclass(frozen=True)
class Report:
    posting_count: int
    entry_count: int
    findings: list[Finding]

    @property
    def faults(self) -> list[str]:
        return [fault for finding in self.findings for fault in finding.faults]


def _place(account: Account) -> Place:
    return Place(account.kind, account.period_id)


class Books:
    """A year's records, with the balances after each posting worked out afresh."""

    def __init__(self, year: BudgetYear) -> None:
        self.year = year
        self.entries = entries_of(year)
        accounts = Account.objects.filter(year=year).select_related("period__term").order_by("id")
        self.accounts = {_place(account): account for account in accounts}
        self.periods = list(Period.objects.filter(term__year=year).select_related("term"))
        self.clearings = list(Clearing.objects.in_force().filter(term__year=year).select_related("term"))
        self.results = list(
            PeriodResult.objects.filter(clearing__term__year=year, clearing__state=Clearing.State.PUBLISHED)
            .select_related("period__term")
            .order_by("period")
        )
        # By their ids, or the database reads the awards of every year. No result has the id 0.
        ids = [result.pk for result in self.results] or [0]
        awards = Award.objects.filter(result__in=ids).order_by().values("result")
        self.awarded: dict[int, Any] = {
            row["result"]: row
            for row in awards.annotate(
                self_provided_cost_sum=Sum("cost", filter=Q(outcome="self_provided"), default=ZERO),
                cost_sum=Sum("cost"),
            )
        }
        renewed = RenewalLine.objects.filter(renewal__term__year=year, bought=True)
        self.renewed = dict(renewed.order_by().values_list("period").annotate(Sum("cost")))
        settlements = Settlement.objects.in_force().filter(term__year=year)
        self.settled_terms = set(settlements.values_list("term", flat=True))
        lines = SettlementLine.objects.filter(settlement__in=settlements).order_by().values_list("period")
        self.settled = {period: sums for period, *sums in lines.annotate(Sum("cost"), Sum("payment"))}
        self.now: Balances = defaultdict(lambda: ZERO)
        self.history: list[tuple[Posting, Balances]] = []
        for posting, entries in groupby(self.entries, lambda entry: entry.posting):
            for entry in entries:
                self.now[_place(entry.from_account)] -= entry.amount
                self.now[_place(entry.to_account)] += entry.amount
            self.history.append((posting, self.now.copy()))


def _stored_balances(books: Books) -> Iterator[str]:
    for place, account in books.accounts.items():
        if account.balance != books.now[place]:
            yield (
                f"“{account}” shows {dollars(account.balance)}, "
                f"but its entries add up to {dollars(books.now[place])}."
            )


def _own_year(books: Books) -> Iterator[str]:
    def crosses(entry: Entry) -> bool:
        return {entry.from_account.year_id, entry.to_account.year_id} != {books.year.pk}

    yield from (f"{entry} uses an account of another year." for entry in books.entries if crosses(entry))


def _identity(books: Books) -> Iterator[str]:
    funds = books.year.budget + books.year.renewal_reserve
    if books.year.allocated_at and funds and not books.history:
        yield f"The year is marked as allocated, but no entry shares out its {dollars(funds)}."
    for posting, balances in books.history:
        held = sum((amount for place, amount in balances.items() if place.kind in HOLDINGS), ZERO)
        if held != funds:
            yield (
                f"After posting {posting.pk} the accounts hold {dollars(held)}, "
                f"but budget and reserve are {dollars(funds)}."
            )


def _no_overdraft(books: Books) -> Iterator[str]:
    for posting, balances in books.history:
        for place, account in books.accounts.items():
            if balances[place] < 0 and place.kind != Kind.SOURCE:
                yield f"After posting {posting.pk}, “{account}” is overdrawn by {dollars(-balances[place])}."


def _pool_empty(books: Books) -> Iterator[str]:
    for posting, balances in books.history:
        if balances[POOL]:
            yield f"After posting {posting.pk}, {dollars(balances[POOL])} is still being shared out."


def _commitments(books: Books) -> Iterator[str]:
    published = {
        result.period_id: (result.cost - result.self_provided_cost, result.self_provided_cost)
        for result in books.results
    }
    for period in books.periods:
        awarded, self_provided = published.get(period.pk, (ZERO, ZERO))
        owed = awarded + books.renewed.get(period.pk, ZERO)
        covered, paid = books.settled.get(period.pk, (ZERO, ZERO))
        is_settled = period.term_id in books.settled_terms
        if is_settled and covered != owed:
            yield (
                f"{period} was settled on {dollars(covered)}, but its awards and renewals cost "
                f"{dollars(owed)}."
            )
        expected = {
            Kind.COMMITTED: ZERO if is_settled else owed,
            Kind.SELF_PROVIDED: self_provided,
            Kind.PAID: paid,
        }
        for kind, cost in expected.items():
            if (found := books.now[Place(kind, period.pk)]) != cost:
                yield (
                    f"{period} has {dollars(found)} {kind.label.lower()}, but its published results come to "
                    f"{dollars(cost)}."
                )


def _awards(books: Books) -> Iterator[str]:
    for field, what in (("cost", "cost"), ("self_provided_cost", "self-provided cost")):
        for result in books.results:
            stated, added = getattr(result, field), books.awarded.get(result.pk, {}).get(f"{field}_sum", ZERO)
            if stated != added:
                yield (
                    f"The {what} of {result.period} is {dollars(stated)}, "
                    f"but its awards add up to {dollars(added)}."
                )
        for clearing in books.clearings:
            stated = getattr(clearing, field)
            added = sum(getattr(each, field) for each in books.results if each.clearing_id == clearing.pk)
            if stated != added:
                yield (
                    f"The {what} of {clearing.term} is {dollars(stated)}, "
                    f"but its periods add up to {dollars(added)}."
                )


def _within_caps(books: Books) -> Iterator[str]:
    for result in books.results:
        if result.cost > (cap := result.period.frozen_spend_cap or ZERO):
            yield f"{result.period} has used {dollars(result.cost)}, above its frozen cap of {dollars(cap)}."


def _balance_at_close(books: Books, period: Period) -> Decimal:
    """Nothing may touch a closed term's money before a posting of its own, or the year's expiry.

    So this goes by the order of postings, and also finds money that was moved after the close.
    """
    balance = ZERO
    for posting, balances in books.history:
        if posting.term_id == period.term_id or posting.kind == Posting.Kind.EXPIRE:
            break
        balance = balances[available(period)]
    return balance


def _frozen_caps(books: Books) -> Iterator[str]:
    for period in books.periods:
        cap = period.frozen_spend_cap
        if (cap is None) != (period.term.frozen_at is None):
            yield f"{period} must have a frozen cap if, and only if, its window has closed."
        elif cap is not None and cap != (balance := _balance_at_close(books, period)):
            yield f"{period} is frozen at {dollars(cap)}, but held {dollars(balance)} at the close."
    for result in books.results:
        if result.spend_cap != result.period.frozen_spend_cap:
            yield (
                f"{result.period} was cleared against {dollars(result.spend_cap)}, "
                "which is not its frozen cap."
            )


def _closed_year(books: Books) -> Iterator[str]:
    for place, account in books.accounts.items():
        if books.year.closed_at and place.kind in UNCOMMITTED and books.now[place]:
            yield f"The year is closed, but “{account}” still holds {dollars(books.now[place])}."


CHECKS: dict[str, Callable[[Books], Iterator[str]]] = {
    "Each stored balance equals the sum of its entries": _stored_balances,
    "No entry crosses into another year": _own_year,
    "Budget and reserve are fully accounted for after every posting": _identity,
    "No account is overdrawn after any posting": _no_overdraft,
    "Nothing is left half shared out after any posting": _pool_empty,
    "Commitments and payments equal the published results, renewals and settlements": _commitments,
    "Published costs equal the sum of their awards": _awards,
    "No clearing costs more than its frozen cap": _within_caps,
    "Each frozen cap equals the balance at the close": _frozen_caps,
    "A closed year holds nothing uncommitted": _closed_year,
}


@contextmanager
def snapshot() -> Iterator[None]:
    """Read one moment's data, so that a step taken meanwhile neither waits nor looks like a fault."""
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        if outermost:
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        yield


def check_year(year: BudgetYear) -> Report:
    with snapshot():
        books = Books(BudgetYear.objects.get(pk=year.pk))
    findings = [Finding(rule, list(check(books))) for rule, check in CHECKS.items()]
    return Report(len(books.history), len(books.entries), findings)
