"""What a stack would pay, or cost, its bidders if loads could set the price."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from ercotas.core.money import ZERO
from procurement.rrs.rules.bids import LOAD, Bid, HourTerms
from procurement.rrs.rules.clearing import HourResult, clear
from procurement.rrs.rules.money import payment

CASES = {"cleared": "As cleared", "no_floor": "Without the floor", "floor": "With the floor"}


@dataclass(frozen=True)
class Case:
    """An amount above zero goes to the QSE. `loads_pay` counts only the hours with a negative price."""

    hours: list[HourResult]
    amounts: dict[str, Decimal]
    loads_pay: Decimal


def stressed(terms: HourTerms) -> HourTerms:
    """With this much self-arranged generation, loads alone may fill the need."""
    return replace(terms, self_gen_mw=max(terms.self_gen_mw, terms.requirement_mw - terms.load_limit_mw))


def expose(
    bids: Sequence[Bid],
    hours: Sequence[HourTerms],
    *,
    seed: str,
    lot: Decimal,
    cleared_floor: Decimal | None,
    floor: Decimal,
) -> dict[str, Case]:
    """With the floor on, a lower bid is raised to it: its bidder wanted an award at any price."""
    stress = [stressed(terms) for terms in hours]
    raised = [replace(bid, price=floor) if bid.price < floor else bid for bid in bids]
    return {
        "cleared": _priced(clear(bids, hours, seed=seed, lot=lot, floor=cleared_floor)),
        "no_floor": _priced(clear(bids, stress, seed=seed, lot=lot, floor=None)),
        "floor": _priced(clear(raised, stress, seed=seed, lot=lot, floor=floor)),
    }


def _priced(hours: list[HourResult]) -> Case:
    amounts: dict[str, Decimal] = defaultdict(lambda: ZERO)
    loads_pay = ZERO
    for hour in hours:
        price = hour.price or ZERO
        awarded: dict[str, Decimal] = defaultdict(Decimal)
        loads: dict[str, Decimal] = defaultdict(Decimal)
        for award in hour.awards:
            awarded[award.bid.provider] += award.awarded_mw
            if award.bid.kind == LOAD:
                loads[award.bid.provider] += award.awarded_mw
        for qse, mw in awarded.items():
            amounts[qse] += payment(price, mw)
        if price < 0:
            loads_pay -= sum(payment(price, mw) for mw in loads.values())
    return Case(hours, dict(amounts), loads_pay)
