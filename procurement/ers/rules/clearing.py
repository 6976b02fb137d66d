"""Clearing sealed offers against a period's demand curve. Inside, prices are cents and sizes are kW."""

from collections import Counter
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from ercotas.core.errors import Refusal
from ercotas.core.money import ZERO, split
from procurement.draw import draw_key
from procurement.ers.rules import reasons
from procurement.ers.rules.offers import ClearingRules, Offer, PeriodTerms, breach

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

Outcome = Literal["awarded", "prorated", "self_provided", "rejected"]
_NO_MW = Decimal("0.000")
_ALL_RAMPS = 0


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
    self_provided_cost: Decimal
    awards: tuple[Award, ...]  # one for every offer, by rank


def _units(amount: Decimal, per_whole: int) -> int:
    top, bottom = amount.as_integer_ratio()
    units, rest = divmod(top * per_whole, bottom)
    if rest:
        raise Refusal(f"{amount:f} is not a multiple of {Decimal(1) / per_whole}.")
    return units


def _mw(kw: int) -> Decimal:
    return Decimal(kw).scaleb(-3)


def _dollars(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


@dataclass(slots=True)
class _Entry:
    """An offer on its way through the stack."""

    offer: Offer
    group: int
    kw: int
    cents: int  # 0 when self-provided
    outcome: Outcome = "rejected"
    taken_kw: int = 0
    why: str = ""  # the whole reason if rejected; why it did not fit if prorated
    lost_draw: bool = False
    cost: Decimal = ZERO


class _Purchase:
    """What the period has bought so far. Spend is in cents × kW × hours: thousandths of a cent."""

    def __init__(self, terms: PeriodTerms) -> None:
        self.hours = terms.hours
        self.cap_cents = _units(terms.spend_cap, 100)
        self.ceiling_kw = None if terms.max_mw is None else _units(terms.max_mw, 1000)
        self.group_kw: Counter[int] = Counter()
        self.group_cents: dict[int, int] = {}
        self.total_kw = 0
        self.spend = 0
        self.last_cents: int | None = None

    def _spend_with(self, entry: _Entry, kw: int) -> int:
        """The entry's price becomes its group's, so it also lifts the cost of the MW already taken."""
        rise = entry.cents - self.group_cents.get(entry.group, 0)
        return self.spend + self.hours * (rise * self.group_kw[entry.group] + entry.cents * kw)

    def room_kw(self, entry: _Entry) -> int:
        """The most of a priced entry that fits."""
        room = entry.kw
        if self.ceiling_kw is not None:
            room = min(room, self.ceiling_kw - self.total_kw)
        if cost_per_kw := entry.cents * self.hours:
            room = min(room, (self.cap_cents * 1000 - self._spend_with(entry, 0)) // cost_per_kw)
        return max(room, 0)

    def misfit(self, entry: _Entry) -> str:
        excesses = []
        if (spend := self._spend_with(entry, entry.kw)) > self.cap_cents * 1000:
            # Rounded up, so that a cost just over the cap never reads as equal to it.
            excesses.append(reasons.over_spend_cap(-(-spend // 1000), self.cap_cents))
        if self.ceiling_kw is not None and self.total_kw + entry.kw > self.ceiling_kw:
            excesses.append(reasons.over_ceiling(self.total_kw + entry.kw, self.ceiling_kw))
        return reasons.misfit(entry.kw, entry.cents, excesses)

    def take(self, entry: _Entry, kw: int, outcome: Outcome) -> None:
        # Self-provision comes before any price, so it adds nothing until its group has one.
        if outcome != "self_provided":
            self.spend = self._spend_with(entry, kw)
            self.group_cents[entry.group] = self.last_cents = entry.cents
        self.group_kw[entry.group] += kw
        self.total_kw += kw
        entry.taken_kw, entry.outcome = kw, outcome


def _group(ramp_minutes: int, rules: ClearingRules) -> int:
    return ramp_minutes if rules.pricing == "by_ramp" else _ALL_RAMPS


def _stack(offers: Iterable[Offer], terms: PeriodTerms, rules: ClearingRules, seed: str) -> list[_Entry]:
    entries: dict[str, _Entry] = {}
    for offer in offers:
        key = draw_key(seed, terms.period, offer.resource)
        if offer.period != terms.period:
            raise Refusal(f"{offer.resource}'s offer is for {offer.period}, not {terms.period}.")
        if key in entries:
            raise Refusal(f"{offer.resource} has two offers for {terms.period}.")
        if offer.self_provided != (offer.price is None):
            raise Refusal(
                f"{offer.resource}'s offer for {terms.period} must be either priced or self-provided."
            )
        cents = 0 if offer.price is None else _units(offer.price, 100)
        entries[key] = _Entry(offer, _group(offer.ramp_minutes, rules), _units(offer.mw, 1000), cents)
    drawn = [entries[key] for key in sorted(entries)]
    priced = sorted(
        (entry for entry in drawn if not entry.offer.self_provided), key=lambda entry: entry.cents
    )
    return [entry for entry in drawn if entry.offer.self_provided] + priced


def _consider(entry: _Entry, purchase: _Purchase, rules: ClearingRules) -> None:
    """Award a priced offer in full, in part or not at all."""
    room_kw = purchase.room_kw(entry)
    if room_kw == entry.kw:
        purchase.take(entry, room_kw, "awarded")
        return
    offer, misfit = entry.offer, purchase.misfit(entry)
    entry.lost_draw = purchase.last_cents == entry.cents
    if not room_kw:
        entry.why = reasons.no_room(misfit)
    elif not offer.prorate:
        entry.why = reasons.no_proration(misfit)
    else:
        limits_kw = _units(offer.min_mw or _NO_MW, 1000), _units(rules.minimum_mw(offer), 1000)
        if room_kw < max(limits_kw):
            entry.why = reasons.too_little_room(misfit, room_kw, *limits_kw)
        else:
            entry.why = misfit
            purchase.take(entry, room_kw, "prorated")


def _share_cost(stack: Sequence[_Entry], purchase: _Purchase) -> Decimal:
    """Round the period's cost half up, once, and split it. The lower resource code wins a tie."""
    cost = _dollars((purchase.spend + 500) // 1000)
    winners = sorted((entry for entry in stack if entry.taken_kw), key=lambda entry: entry.offer.resource)
    weights = [entry.taken_kw * purchase.group_cents.get(entry.group, 0) for entry in winners]
    for entry, part in zip(winners, split(cost, weights), strict=True):
        entry.cost = part
    return cost


def _reason(entry: _Entry, paid: dict[int, str]) -> str:
    if entry.outcome == "awarded":
        return reasons.awarded(entry.kw, entry.cents, paid[entry.group])
    if entry.outcome == "self_provided":
        return reasons.self_provided(entry.kw, paid.get(entry.group))
    reason = entry.why
    if entry.outcome == "prorated":
        reason = reasons.prorated(entry.why, entry.taken_kw, paid[entry.group])
    return reason + reasons.LOST_DRAW if entry.lost_draw else reason


def _awards(stack: Sequence[_Entry], purchase: _Purchase, prices: dict[int, Decimal]) -> tuple[Award, ...]:
    paid = {
        group: reasons.paid_at(
            "clearing price" if group == _ALL_RAMPS else f"{group}-minute clearing price",
            cents,
            purchase.hours,
        )
        for group, cents in purchase.group_cents.items()
    }
    return tuple(
        Award(
            entry.offer,
            rank,
            entry.outcome,
            _mw(entry.taken_kw) if entry.taken_kw else _NO_MW,
            prices.get(entry.group) if entry.taken_kw else None,
            entry.cost,
            _reason(entry, paid),
        )
        for rank, entry in enumerate(stack, start=1)
    )


def clear_period(
    offers: Iterable[Offer],
    terms: PeriodTerms,
    rules: ClearingRules,
    seed: str,
    excluded: Container[str] = (),
) -> PeriodResult:
    """Walk up the stack to its end: after a rejection, a later offer may still fit."""
    stack = _stack(offers, terms, rules, seed)
    purchase = _Purchase(terms)
    for entry in stack:
        if entry.offer.resource in excluded:
            entry.why = reasons.breached("a correction leaves this resource out")
        elif fault := breach(entry.offer, terms, rules):
            entry.why = reasons.breached(fault)
        elif entry.offer.self_provided:
            purchase.take(entry, entry.kw, "self_provided")
        else:
            _consider(entry, purchase, rules)
    cost = _share_cost(stack, purchase)
    prices = {group: _dollars(cents) for group, cents in purchase.group_cents.items()}
    own = [entry for entry in stack if entry.outcome == "self_provided"]
    return PeriodResult(
        terms=terms,
        price_10=prices.get(_group(10, rules)),
        price_30=prices.get(_group(30, rules)),
        awarded_mw=_mw(purchase.total_kw),
        self_provided_mw=_mw(sum(entry.kw for entry in own)),
        cost=cost,
        self_provided_cost=sum((entry.cost for entry in own), ZERO),
        awards=_awards(stack, purchase, prices),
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
