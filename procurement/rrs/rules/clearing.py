"""Clearing Responsive Reserve, hour by hour. docs/rrs-rules.md gives the rules."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from math import ceil
from operator import attrgetter
from typing import NamedTuple

from ercotas.core.errors import Refusal
from ercotas.core.money import dollars, megawatts
from procurement.draw import draw
from procurement.rrs.rules.bids import (
    DEFAULT_FLOOR,
    DEFAULT_LOT,
    GEN,
    KINDS,
    LOAD,
    Bid,
    HourTerms,
    floor_fault,
    hour_order,
    lot_fault,
)
from procurement.rrs.rules.proration import between_kinds, step_one, step_two

BOTH = "both"
NONE = Decimal(0)


class Award(NamedTuple):
    """One bid's result: `awarded_mw` is `step1_mw` plus `step2_mw`, which is one lot either way, or 0.

    `rank` is its place in the stack, from 1. In a tie that needed step 2, ranks follow the draw.
    Bids under the floor come last. A tuple, because a day has tens of thousands.
    """

    bid: Bid
    rank: int
    step1_mw: Decimal
    step2_mw: Decimal
    awarded_mw: Decimal
    prorated: bool
    reason: str
    under_floor: bool = False

    @property
    def outcome(self) -> str:
        if not self.awarded_mw:
            return "rejected"
        return "awarded" if self.awarded_mw == self.bid.mw else "prorated"


@dataclass(frozen=True, slots=True)
class HourResult:
    """`set_by` is gen, load or both; it is empty when there is no price. `awards` are in rank order."""

    terms: HourTerms
    counted_load_mw: Decimal
    excess_load_mw: Decimal
    need_mw: Decimal
    room_mw: Decimal
    gen_mw: Decimal
    load_mw: Decimal
    shortfall_mw: Decimal
    price: Decimal | None
    set_by: str
    awards: tuple[Award, ...]

    @property
    def awarded_mw(self) -> Decimal:
        return self.gen_mw + self.load_mw


class _Tie(NamedTuple):
    """The bids of one kind at one price, the lots that they share, and the need that they found."""

    bids: list[Bid]
    lots: list[int]
    amount: int
    need: int
    limited: bool


def clear(
    bids: Iterable[Bid],
    hours: Iterable[HourTerms],
    *,
    seed: str,
    lot: Decimal = DEFAULT_LOT,
    floor: Decimal | None = DEFAULT_FLOOR,
) -> list[HourResult]:
    """A result for every hour, in time order."""
    stacks: dict[tuple[dt.date, str], list[Bid]] = defaultdict(list)
    for bid in bids:
        stacks[bid.date, bid.hour].append(bid)
    results = [
        clear_hour(stacks.pop((terms.date, terms.hour), []), terms, seed=seed, lot=lot, floor=floor)
        for terms in sorted(hours, key=lambda terms: (terms.date, hour_order(terms.hour)))
    ]
    if stacks:
        date, hour = min(stacks)
        raise Refusal(f"There are bids for hour ending {hour} of {date}, which has no requirement.")
    return results


def clear_hour(
    bids: Iterable[Bid],
    terms: HourTerms,
    *,
    seed: str,
    lot: Decimal = DEFAULT_LOT,
    floor: Decimal | None = DEFAULT_FLOOR,
) -> HourResult:
    """Off the lot, the need rounds up and the room rounds down, so that neither rule is broken."""
    counted = min(terms.self_load_mw, terms.load_limit_mw)
    need = max(0, ceil((terms.requirement_mw - terms.self_gen_mw - counted) / lot))
    room = int((terms.load_limit_mw - counted) // lot)
    stack = sorted(bids, key=attrgetter("price", "bid", "provider"))
    low = [bid for bid in stack if floor is not None and bid.price < floor]
    ties, rest = _take_levels(stack[len(low) :], need, room, lot)

    taken = [tie for tie in ties if tie.amount]
    price = taken[-1].bids[0].price if taken else None
    setters = [tie.bids[0].kind for tie in taken if tie.bids[0].price == price]
    gen, load = (sum(tie.amount for tie in taken if tie.bids[0].kind == kind) for kind in KINDS)

    awards: list[Award] = []
    wording = _Wording(terms, need * lot, room * lot, lot, price)
    for tie in ties:
        awards.extend(_share(tie, len(awards) + 1, seed, lot, wording))
    unneeded = wording.unneeded()
    awards.extend(
        [Award(bid, n, NONE, NONE, NONE, False, unneeded) for n, bid in enumerate(rest, len(awards) + 1)]
    )
    for bid in low:
        reason = f"Rejected: {floor_fault(bid.price, floor)}"
        awards.append(Award(bid, len(awards) + 1, NONE, NONE, NONE, False, reason, under_floor=True))
    return HourResult(
        terms=terms,
        counted_load_mw=counted,
        excess_load_mw=terms.self_load_mw - counted,
        need_mw=need * lot,
        room_mw=room * lot,
        gen_mw=gen * lot,
        load_mw=load * lot,
        shortfall_mw=(need - gen - load) * lot,
        price=price,
        set_by=BOTH if len(setters) > 1 else "".join(setters),
        awards=tuple(awards),
    )


def _take_levels(stack: list[Bid], need: int, room: int, lot: Decimal) -> tuple[list[_Tie], list[Bid]]:
    """The ties at each price from the lowest until the need is met, and the bids left above them."""
    for bid in stack:
        if bid.mw < 0 or bid.mw % lot or bid.kind not in KINDS:
            fault = lot_fault(bid.mw, lot) or "It must be gen or load, and its MW must not be negative."
            raise Refusal(f"Bid {bid.bid} for hour ending {bid.hour} of {bid.date}: {fault}")
    ties: list[_Tie] = []
    reached = 0
    for _, group in groupby(stack, attrgetter("price")):
        if not need:
            break
        level = list(group)
        gens, loads = [bid for bid in level if bid.kind == GEN], [bid for bid in level if bid.kind == LOAD]
        gen_lots, load_lots = [int(bid.mw / lot) for bid in gens], [int(bid.mw / lot) for bid in loads]
        to_gen, to_load = between_kinds(sum(gen_lots), sum(load_lots), need=need, room=room)
        if gens:
            ties.append(_Tie(gens, gen_lots, to_gen, need, limited=False))
        if loads:
            ties.append(_Tie(loads, load_lots, to_load, need, limited=to_load == room))
        need -= to_gen + to_load
        room -= to_load
        reached += len(level)
    return ties, stack[reached:]


def _share(tie: _Tie, first_rank: int, seed: str, lot: Decimal, wording: "_Wording") -> Iterator[Award]:
    if tie.amount == sum(tie.lots):
        for rank, bid in enumerate(tie.bids, first_rank):
            yield Award(bid, rank, bid.mw, NONE, bid.mw, False, wording.in_full if bid.mw else wording.empty)
        return
    if not tie.amount:
        reason = wording.passed_over(tie)
        for rank, bid in enumerate(tie.bids, first_rank):
            yield Award(bid, rank, NONE, NONE, NONE, False, reason)
        return
    rows = list(zip(tie.bids, tie.lots, step_one(tie.lots, tie.amount), strict=True))
    first_total = sum(share for _, _, share in rows)
    if first_total != tie.amount:
        key_of = draw(seed, tie.bids[0].date.isoformat(), tie.bids[0].hour)
        rows.sort(key=lambda row: key_of(row[0].bid))
    bids, lots, shares = zip(*rows, strict=True)
    opening = wording.cut(tie)
    changes = step_two(lots, shares, tie.amount)
    tied = len(bids) > 1
    for rank, (bid, share, change) in enumerate(zip(bids, shares, changes, strict=True), first_rank):
        reason = f"{opening} {wording.steps(share, change, first_total)}" if tied else opening
        yield Award(bid, rank, share * lot, change * lot, (share + change) * lot, tied, reason)


class _Wording:
    """An hour's reasons, in figures."""

    empty = "Not awarded: the bid is for 0 MW."

    def __init__(
        self, terms: HourTerms, need_mw: Decimal, room_mw: Decimal, lot: Decimal, price: Decimal | None
    ) -> None:
        self.terms, self.need_mw, self.lot = terms, need_mw, lot
        self.price = "" if price is None else dollars(price)
        self.in_full = f"Awarded in full, at the clearing price of {self.price}."
        limit = f"the load limit of {megawatts(terms.load_limit_mw)}"
        self.limit = limit
        filled_by = "self-arranged and cheaper load" if room_mw else "self-arranged load"
        self.no_room = f"Not awarded: {filled_by} left no room under {limit}."

    def _mw(self, lots: int) -> str:
        return megawatts(lots * self.lot)

    def unneeded(self) -> str:
        if self.need_mw:
            return f"Not awarded: bids at {self.price} or less met the need of {megawatts(self.need_mw)}."
        return f"Not awarded: self-arranged MW met the requirement of {megawatts(self.terms.requirement_mw)}."

    def passed_over(self, tie: _Tie) -> str:
        if tie.limited:
            return self.no_room
        return f"Not awarded: this kind's share of the last {self._mw(tie.need)} needed rounds to 0 MW."

    def cut(self, tie: _Tie) -> str:
        amount, offered, first = self._mw(tie.amount), self._mw(sum(tie.lots)), tie.bids[0]
        if tie.limited:
            why = f"the room left under {self.limit}"
        elif tie.amount == tie.need:
            why = "the rest of the need"
        else:
            why = f"{first.kind}'s part of the last {self._mw(tie.need)} needed"
        if len(tie.bids) == 1:
            return f"Awarded {amount} of {offered}: {why}."
        return (
            f"{len(tie.bids):,} {first.kind} bids tied at {dollars(first.price)} offer {offered} "
            f"and share {amount}, {why}."
        )

    def steps(self, share: int, change: int, first_total: int) -> str:
        first = f"Step 1 gave this bid {self._mw(share)}"
        if not change:
            return f"{first}."
        verb = "added" if change > 0 else "struck"
        return f"{first} and the tie {self._mw(first_total)}, so step 2 {verb} {self._mw(1)} by the draw."
