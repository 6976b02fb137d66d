"""A year's money from allocation to expiry. Each figure carries the filter that lists its entries."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.db import models
from django.urls import reverse

from ercotas.core.money import ZERO
from procurement.ers.models import Account, BudgetYear, Entry, Posting, Term

Kind, Step = Account.Kind, Posting.Kind


class Direction(models.TextChoices):
    """Which entries of the chosen accounts count. With none, money in counts up and money out counts down."""

    IN = "in", "Money in"
    OUT = "out", "Money out"


class Flow(NamedTuple):
    """A column of the table: what it does to a term's balance, and which entries make it."""

    label: str
    sign: int
    account: str
    kind: str = ""
    direction: str = ""


ANY_ALLOCATION = "any_allocation"
KIND_GROUPS = {ANY_ALLOCATION: (Step.ALLOCATE, Step.REALLOCATE)}
FLOWS = {
    "allocated": Flow("Allocated", 1, Kind.AVAILABLE, ANY_ALLOCATION),
    "carried_in": Flow("Carried in", 1, Kind.AVAILABLE, Step.CARRY, Direction.IN),
    "drawn_in": Flow("Drawn in", 1, Kind.AVAILABLE, Step.DRAW, Direction.IN),
    "committed": Flow("Committed", -1, Kind.COMMITTED),
    "paid": Flow("Paid", -1, Kind.PAID),
    "self_provided": Flow("Self-provided", -1, Kind.SELF_PROVIDED),
    "carried_out": Flow("Carried out", -1, Kind.AVAILABLE, Step.CARRY, Direction.OUT),
    "drawn_out": Flow("Drawn out", -1, Kind.AVAILABLE, Step.DRAW, Direction.OUT),
    "expired": Flow("Expired", -1, Kind.AVAILABLE, Step.EXPIRE, Direction.OUT),
    "left": Flow("Left", 0, Kind.AVAILABLE),
}
# The right-hand side of the identity.
HOLDINGS = {
    Kind.AVAILABLE: "Available",
    Kind.HELD_BACK: "Held back",
    Kind.RESERVE: "Reserve left",
    Kind.COMMITTED: "Committed",
    Kind.SELF_PROVIDED: "Self-provided",
    Kind.PAID: "Paid",
    Kind.EXPIRED: "Expired",
}
VERBS: dict[str, str] = {
    Step.ALLOCATE: "Allocated",
    Step.REALLOCATE: "Reallocated",
    Step.COMMIT: "Committed",
    Step.CARRY: "Carried",
    Step.DRAW: "Drew",
    Step.RENEW: "Renewed with",
    Step.REVERSE: "Took back",
    Step.SETTLE: "Settled",
    Step.EXPIRE: "Expired",
}
ARRIVALS: dict[str, str] = {
    Kind.AVAILABLE: "to {term}",
    Kind.HELD_BACK: "held back",
    Kind.RESERVE: "to the renewal reserve",
    Kind.COMMITTED: "for awards",
    Kind.SELF_PROVIDED: "for self-provision",
    Kind.PAID: "paid to providers",
    Kind.EXPIRED: "never to be spent",
}
DEPARTURES: dict[str, str] = {
    Kind.SOURCE: "from the year's funds",
    Kind.COMMITTED: "committed in {term}",
    Kind.SELF_PROVIDED: "of self-provision in {term}",
    Kind.PAID: "paid for {term}",
    Kind.HELD_BACK: "from money held back",
    Kind.RESERVE: "from the renewal reserve",
}


@dataclass(frozen=True)
class Sum:
    """An amount, and the page of the ledger whose entries add up to it."""

    label: str
    amount: Decimal
    url: str


@dataclass(frozen=True)
class Event:
    """A posting in words: the verb, where the money came from, and where it went."""

    posting: Posting
    verb: str
    taken: list[Sum]
    given: list[Sum]


@dataclass(frozen=True)
class Trail:
    terms: dict[Term, dict[str, Sum]]  # each by the keys of FLOWS
    totals: dict[str, Sum]
    budget: Sum
    reserve: Sum
    holdings: list[Sum]
    accounted_for: Sum
    events: list[Event]


def entries_of(year: BudgetYear) -> list[Entry]:
    """In the order of their postings, with all that is needed to name them."""
    related = ("posting__created_by", "from_account__period__term", "to_account__period__term")
    return list(Entry.objects.filter(posting__year=year).select_related(*related).order_by("posting", "id"))


def ledger_url(**filters: Any) -> str:
    chosen = {name: getattr(value, "pk", value) for name, value in filters.items() if value}
    return f"{reverse('ers:ledger')}?{urlencode(chosen)}"


def _term_of(account: Account) -> Term | None:
    return account.period.term if account.period else None


def _add_up(entries: Iterable[Entry], flow: Flow, year: BudgetYear, term: Term | None = None) -> Sum:
    def chosen(account: Account) -> bool:
        return account.kind == flow.account and term in (None, _term_of(account))

    kinds = KIND_GROUPS.get(flow.kind, (flow.kind,))
    changes = [
        entry.amount * (chosen(entry.to_account) - chosen(entry.from_account))
        for entry in entries
        if not flow.kind or entry.posting.kind in kinds
    ]
    if flow.direction:
        sign = 1 if flow.direction == Direction.IN else -1
        changes = [sign * change for change in changes if sign * change > 0]
    url = ledger_url(year=year, term=term, account=flow.account, kind=flow.kind, direction=flow.direction)
    return Sum(flow.label, sum(changes, ZERO), url)


def _side(year: BudgetYear, entries: Sequence[Entry], direction: Direction) -> list[Sum]:
    """One end of a posting's entries, by term and account. The pool is only a way through."""
    amounts: dict[tuple[Term | None, str], Decimal] = defaultdict(lambda: ZERO)
    for entry in entries:
        account = entry.to_account if direction == Direction.IN else entry.from_account
        if account.kind != Kind.POOL:
            amounts[_term_of(account), account.kind] += entry.amount
    phrases = ARRIVALS if direction == Direction.IN else DEPARTURES
    return [
        Sum(
            phrases.get(kind, "from {term}").format(term=term),
            amount,
            ledger_url(year=year, term=term, account=kind, direction=direction, posting=entries[0].posting),
        )
        for (term, kind), amount in amounts.items()
    ]


def _events(year: BudgetYear, entries: Iterable[Entry]) -> list[Event]:
    postings = [(posting, list(own)) for posting, own in groupby(entries, lambda entry: entry.posting)]
    return [
        Event(posting, VERBS[posting.kind], _side(year, own, Direction.OUT), _side(year, own, Direction.IN))
        for posting, own in postings
    ]


def trail(year: BudgetYear) -> Trail:
    """Worked out from the entries alone, in two queries."""
    entries = entries_of(year)

    def flows(term: Term | None) -> dict[str, Sum]:
        return {name: _add_up(entries, flow, year, term) for name, flow in FLOWS.items()}

    holdings = [_add_up(entries, Flow(label, 0, kind), year) for kind, label in HOLDINGS.items()]
    funds_url = ledger_url(year=year, account=Kind.SOURCE, direction=Direction.OUT)
    return Trail(
        terms={term: flows(term) for term in year.terms.all()},
        totals=flows(None),
        budget=_add_up(entries, Flow("Budget", 1, Kind.AVAILABLE, Step.ALLOCATE), year),
        reserve=_add_up(entries, Flow("Renewal reserve", 1, Kind.RESERVE, Step.ALLOCATE), year),
        holdings=holdings,
        accounted_for=Sum("Accounted for", sum((each.amount for each in holdings), ZERO), funds_url),
        events=_events(year, entries),
    )
