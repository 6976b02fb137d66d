"""What a provider is told about each offer. Figures arrive as the clearing keeps them: cents and kW."""

from functools import lru_cache

from procurement.ers.rules.offers import ALL_RAMPS
from procurement.ers.rules.purchase import Entry, Purchase


# Not money.dollars and money.megawatts: going through Decimal would double the time of a clearing.
def _usd(cents: int) -> str:
    return f"${cents // 100:,}.{cents % 100:02}"


_price = lru_cache(maxsize=8192)(_usd)


@lru_cache(maxsize=8192)
def _mw(kw: int) -> str:
    return f"{kw // 1000:,}.{kw % 1000:03}".rstrip("0").rstrip(".") + " MW"


@lru_cache(maxsize=256)
def _paid_at(group: int, cents: int, hours: int) -> str:
    name = "clearing price" if group == ALL_RAMPS else f"{group}-minute clearing price"
    return f"the {name} of {_price(cents)} for {hours:,} hour{'' if hours == 1 else 's'}"


def explain(entry: Entry, purchase: Purchase) -> str:
    """`purchase` is the period's, once it has cleared."""
    if entry.breach:
        return f"Not awarded: {entry.breach}."
    cents = purchase.cents.get(entry.group)
    paid = "" if cents is None else _paid_at(entry.group, cents, purchase.hours)
    if entry.misfit:
        spend, total_kw, room_kw, lost_draw = entry.misfit
        reason = _what_fitted(entry, purchase, _excess(entry, purchase, spend, total_kw), room_kw, paid)
        return f"{reason} An offer at the same price came earlier in the draw." if lost_draw else reason
    if entry.outcome == "awarded":
        return f"Awarded in full: {_mw(entry.kw)} offered at {_price(entry.cents)}, paid {paid}."
    accepted = f"Self-provided: {_mw(entry.kw)} accepted."
    if not paid:
        return f"{accepted} No priced offer set a price for it, so it has no cost."
    return f"{accepted} It is not paid, but counts against the spend cap at {paid}."


def _excess(entry: Entry, purchase: Purchase, spend: int, total_kw: int) -> str:
    excesses = []
    if spend > purchase.spend_cap:
        # Rounded up, so that a cost just over the cap never reads as equal to it.
        cost, cap = _usd(-(-spend // 1000)), _price(purchase.spend_cap // 1000)
        excesses.append(f"bring the period's cost to {cost} against a cap of {cap}")
    if purchase.ceiling_kw is not None and total_kw > purchase.ceiling_kw:
        excesses.append(
            f"bring the period's total to {_mw(total_kw)} against a ceiling of {_mw(purchase.ceiling_kw)}"
        )
    return f"{_mw(entry.kw)} at {_price(entry.cents)} would {' and '.join(excesses)}"


def _what_fitted(entry: Entry, purchase: Purchase, excess: str, room_kw: int, paid: str) -> str:
    if entry.outcome == "prorated":
        return f"Prorated: {excess}. The most that fits, {_mw(room_kw)}, is awarded and paid {paid}."
    if not room_kw:
        return f"Not awarded: {excess}, and no part of it fits."
    if not entry.offer.prorate:
        return f"Not awarded: {excess}, and the offer does not allow proration."
    own_kw, minimum_kw = purchase.lower_limits_kw(entry.offer)
    limit = "the offer's own lower limit" if own_kw >= minimum_kw else "the minimum size"
    return (
        f"Not awarded: {excess}. Only {_mw(room_kw)} fits, which is below {limit} of "
        f"{_mw(max(own_kw, minimum_kw))}."
    )
