"""Clearing sealed offers against a period's demand curve."""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from ercotas.core.errors import Refusal
from ercotas.core.money import ZERO, split
from procurement.draw import draw
from procurement.ers.rules import reasons
from procurement.ers.rules.offers import (
    RAMP_MINUTES,
    ClearingRules,
    Offer,
    PeriodTerms,
    breach,
    service_limits,
)
from procurement.ers.rules.purchase import Entry, Outcome, Purchase, dollars, megawatts, to_cents, to_kw

__all__ = [
    "Award",
    "ClearingRules",
    "Offer",
    "PeriodResult",
    "PeriodTerms",
    "breach",
    "clear",
    "clear_period",
]


class Award(NamedTuple):
    """What became of one offer. A rejected one has 0 MW, no price and no cost."""

    offer: Offer
    rank: int  # from 1: self-provision, then rising price, then the draw
    outcome: Outcome
    awarded_mw: Decimal
    clearing_price: Decimal | None
    cost: Decimal
    reason: str


@dataclass(frozen=True)
class PeriodResult:
    """MW and cost include self-provision. Under single pricing the two prices are the same."""

    terms: PeriodTerms
    price_10: Decimal | None
    price_30: Decimal | None
    awarded_mw: Decimal
    self_provided_mw: Decimal
    cost: Decimal
    _purchase: Purchase = field(repr=False, compare=False)
    _stack: list[Entry] = field(repr=False)

    @cached_property
    def awards(self) -> tuple[Award, ...]:
        """One for every offer, by rank. Made when first read, as a curve of what-ifs needs only totals."""
        costs, prices = self._costs, {group: dollars(cents) for group, cents in self._purchase.cents.items()}
        return tuple(
            Award(
                entry.offer,
                rank,
                entry.outcome,
                megawatts(entry.taken_kw),
                prices.get(entry.group) if entry.taken_kw else None,
                costs.get(entry.offer.resource, ZERO),
                reasons.explain(entry, self._purchase),
            )
            for rank, entry in enumerate(self._stack, start=1)
        )

    @cached_property
    def _costs(self) -> dict[str, Decimal]:
        """The cost, split by largest remainder. The lower resource code wins a tie."""
        winners = sorted((entry for entry in self._stack if entry.taken_kw), key=attrgetter("offer.resource"))
        weights = [entry.taken_kw * self._purchase.cents.get(entry.group, 0) for entry in winners]
        return {
            entry.offer.resource: part for entry, part in zip(winners, split(self.cost, weights), strict=True)
        }

    @property
    def self_provided_cost(self) -> Decimal:
        own = (entry.offer.resource for entry in self._stack if entry.outcome == "self_provided")
        return sum((self._costs[resource] for resource in own), ZERO)


def _check(offers: Sequence[Offer], terms: PeriodTerms) -> None:
    codes = set()
    for offer in offers:
        code = offer.resource.strip().upper()
        if offer.period != terms.period:
            raise Refusal(f"{offer.resource}'s offer is for {offer.period}, not {terms.period}.")
        if code in codes:
            raise Refusal(f"{offer.resource} has two offers for {terms.period}.")
        if offer.self_provided != (offer.price is None):
            raise Refusal(
                f"{offer.resource}'s offer for {terms.period} must be either priced or self-provided."
            )
        codes.add(code)


def _stack(offers: Sequence[Offer], terms: PeriodTerms, rules: ClearingRules, seed: str) -> list[Entry]:
    """Self-provision first, then by rising price. Equal prices go in the order of the draw."""
    _check(offers, terms)
    groups = {service: rules.group(minutes) for service, minutes in RAMP_MINUTES.items()}
    levels: dict[Decimal | None, list[Offer]] = defaultdict(list)
    for offer in offers:
        levels[offer.price].append(offer)
    stack, key_of = [], draw(seed, terms.period)
    for price in [None, *sorted(price for price in levels if price is not None)]:
        cents = 0 if price is None else to_cents(price)
        drawn = sorted(levels[price], key=lambda offer: key_of(offer.resource))
        stack += [Entry(offer, groups[offer.service], to_kw(offer.mw), cents) for offer in drawn]
    return stack


def _consider(entry: Entry, purchase: Purchase) -> None:
    """Award a priced offer in full, in part or not at all."""
    room_kw = purchase.room_kw(entry)
    if room_kw == entry.kw:
        purchase.take(entry, room_kw, "awarded")
        return
    entry.misfit = purchase.misfit(entry, room_kw)
    if room_kw and entry.offer.prorate and room_kw >= max(purchase.lower_limits_kw(entry.offer)):
        purchase.take(entry, room_kw, "prorated")


def clear_period(
    offers: Iterable[Offer],
    terms: PeriodTerms,
    rules: ClearingRules,
    seed: str,
    excluded: Container[str] = (),
) -> PeriodResult:
    """Walk up the stack to its end: after a rejection, a later offer may still fit."""
    stack, purchase = _stack(list(offers), terms, rules, seed), Purchase(terms, rules)
    limits, self_provided_kw = service_limits(terms, rules), 0
    for entry in stack:
        offer = entry.offer
        cap, least_mw = limits[offer.service]
        if offer.resource in excluded:
            entry.breach = "a correction leaves this resource out"
        elif offer.mw < least_mw or not (offer.price is None or 0 <= offer.price <= cap):
            entry.breach = breach(offer, terms, rules)
        elif offer.self_provided:
            purchase.take(entry, entry.kw, "self_provided")
            self_provided_kw += entry.kw
        else:
            _consider(entry, purchase)
    price_10, price_30 = (purchase.cents.get(rules.group(minutes)) for minutes in (10, 30))
    return PeriodResult(
        terms=terms,
        price_10=None if price_10 is None else dollars(price_10),
        price_30=None if price_30 is None else dollars(price_30),
        awarded_mw=megawatts(purchase.total_kw),
        self_provided_mw=megawatts(self_provided_kw),
        cost=dollars((purchase.spend + 500) // 1000),
        _purchase=purchase,
        _stack=stack,
    )


def clear(
    offers: Iterable[Offer],
    periods: Sequence[PeriodTerms],
    rules: ClearingRules,
    seed: str,
    excluded: Container[str] = (),
) -> list[PeriodResult]:
    """Clear each period on its own, in the order of `periods`. `excluded` resources are rejected."""
    books: dict[str, list[Offer]] = {terms.period: [] for terms in periods}
    if len(books) != len(periods):
        raise Refusal("Two periods have the same code.")
    for offer in offers:
        if offer.period not in books:
            raise Refusal(f"{offer.resource} has an offer for {offer.period}, which is not being bought.")
        books[offer.period].append(offer)
    return [clear_period(books[terms.period], terms, rules, seed, excluded) for terms in periods]
