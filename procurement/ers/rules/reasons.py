"""What a provider is told about each offer. Figures arrive as the clearing keeps them: cents and kW."""

from functools import lru_cache


# Not money.dollars and money.megawatts: going through Decimal would double the time of a clearing.
def _usd(cents: int) -> str:
    return f"${cents // 100:,}.{cents % 100:02}"


_price = lru_cache(maxsize=8192)(_usd)


@lru_cache(maxsize=8192)
def _mw(kw: int) -> str:
    return f"{kw // 1000:,}.{kw % 1000:03}".rstrip("0").rstrip(".") + " MW"


def paid_at(price_name: str, cents: int, hours: int) -> str:
    return f"the {price_name} of {_price(cents)} for {hours:,} hour{'' if hours == 1 else 's'}"


def awarded(kw: int, cents: int, paid: str) -> str:
    return f"Awarded in full: {_mw(kw)} offered at {_price(cents)}, paid {paid}."


def self_provided(kw: int, paid: str | None) -> str:
    if paid is None:
        return f"Self-provided: {_mw(kw)} accepted. No priced offer set a price for it, so it has no cost."
    return f"Self-provided: {_mw(kw)} accepted. It is not paid, but counts against the spend cap at {paid}."


def over_spend_cap(cost_cents: int, cap_cents: int) -> str:
    return f"bring the period's cost to {_usd(cost_cents)} against a cap of {_price(cap_cents)}"


def over_ceiling(total_kw: int, ceiling_kw: int) -> str:
    return f"bring the period's total to {_mw(total_kw)} against a ceiling of {_mw(ceiling_kw)}"


def misfit(kw: int, cents: int, excesses: list[str]) -> str:
    return f"{_mw(kw)} at {_price(cents)} would {' and '.join(excesses)}"


def prorated(misfit: str, kw: int, paid: str) -> str:
    return f"Prorated: {misfit}. The most that fits, {_mw(kw)}, is awarded and paid {paid}."


def no_proration(misfit: str) -> str:
    return f"Not awarded: {misfit}, and the offer does not allow proration."


def no_room(misfit: str) -> str:
    return f"Not awarded: {misfit}, and no part of it fits."


def too_little_room(misfit: str, room_kw: int, own_limit_kw: int, minimum_kw: int) -> str:
    limit = "the offer's own lower limit" if own_limit_kw >= minimum_kw else "the minimum size"
    least = _mw(max(own_limit_kw, minimum_kw))
    return f"Not awarded: {misfit}. Only {_mw(room_kw)} fits, which is below {limit} of {least}."


def breached(breach: str) -> str:
    return f"Not awarded: {breach}."


LOST_DRAW = " An offer at the same price came earlier in the draw."
