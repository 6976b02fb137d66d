"""What goes into a clearing: bids, and each hour's terms."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from ercotas.core.money import dollars, megawatts, split

GEN, LOAD = "gen", "load"
KINDS = (GEN, LOAD)
DEFAULT_LOT = Decimal(1)
DEFAULT_FLOOR = Decimal(0)


@dataclass(frozen=True, slots=True)
class Bid:
    """`hour` is the hour ending, as "17" or "2*". The code `bid` is unique within its hour."""

    date: dt.date
    hour: str
    provider: str
    bid: str
    kind: str
    mw: Decimal
    price: Decimal


@dataclass(frozen=True, slots=True)
class HourTerms:
    date: dt.date
    hour: str
    requirement_mw: Decimal
    load_limit_mw: Decimal
    self_gen_mw: Decimal = Decimal(0)
    self_load_mw: Decimal = Decimal(0)


def hour_order(label: str) -> tuple[int, bool]:
    """Sorts 2* between 2 and 3."""
    return int(label.rstrip("*")), label.endswith("*")


def floor_fault(price: Decimal, floor: Decimal | None) -> str | None:
    if floor is not None and price < floor:
        return f"{dollars(price)} is below the bid floor of {dollars(floor)}."
    return None


def lot_fault(mw: Decimal, lot: Decimal) -> str | None:
    return f"{megawatts(mw)} is not a whole number of {megawatts(lot)} lots." if mw % lot else None


def counted_loads(
    self_load_mw: Mapping[str, Decimal], load_limit_mw: Decimal, lot: Decimal = DEFAULT_LOT
) -> dict[str, Decimal]:
    """Each QSE's self-arranged load, less its share of any excess over the limit.

    Shares go by largest remainder, to the lot's decimal places, and the earlier code wins a tie.
    """
    excess = sum(self_load_mw.values()) - load_limit_mw
    if excess <= 0:
        return dict(self_load_mw)
    codes = sorted(self_load_mw)
    amounts = (lot, excess, *self_load_mw.values())
    places = max(0, *(-int(amount.normalize().as_tuple().exponent) for amount in amounts))
    cuts = split(excess, [max(self_load_mw[code], Decimal(0)) for code in codes], places)
    return {code: self_load_mw[code] - cut for code, cut in zip(codes, cuts, strict=True)}
