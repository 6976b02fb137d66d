"""Exact rounding, splitting and wording of dollars and MW."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import lcm

Exact = Decimal | Fraction | int
ZERO = Decimal("0.00")


def _scaled(units: int, places: int) -> Decimal:
    return Decimal(f"{units}e-{places}")


def round_half_up(value: Exact, places: int = 2) -> Decimal:
    """Round with halves away from zero, as ERCOT's workbooks do."""
    top, bottom = value.as_integer_ratio()
    units = (2 * abs(top) * 10**places + bottom) // (2 * bottom)
    return _scaled(units if top >= 0 else -units, places)


def round_down(value: Exact, places: int = 2) -> Decimal:
    top, bottom = value.as_integer_ratio()
    return _scaled(top * 10**places // bottom, places)


def split(total: Decimal, weights: Sequence[Exact], places: int = 2) -> list[Decimal]:
    """Share `total` by largest remainder, so that the parts add up to it. The earlier part wins a tie."""
    top, bottom = total.as_integer_ratio()
    units, rest = divmod(abs(top) * 10**places, bottom)
    if rest:
        raise ValueError(f"{total} has more than {places} decimal places")
    ratios = [weight.as_integer_ratio() for weight in weights]
    scale = lcm(*{below for _, below in ratios})
    whole = [above * (scale // below) for above, below in ratios]
    whole_sum = sum(whole)
    if any(weight < 0 for weight in whole) or (units and not whole_sum):
        raise ValueError("weights must not be negative, and must add up to more than zero")
    shares = [divmod(units * weight, whole_sum or 1) for weight in whole]
    parts = [part for part, _ in shares]
    for index in sorted(range(len(parts)), key=lambda i: -shares[i][1])[: units - sum(parts)]:
        parts[index] += 1
    return [_scaled(part if top >= 0 else -part, places) for part in parts]


def dollars(amount: Exact) -> str:
    """`$1,234.50`, or `−$5.00`."""
    cents = round_half_up(amount)
    return f"{'−' if cents < 0 else ''}${abs(cents):,}"


def megawatts(amount: Decimal | int) -> str:
    """`1,883 MW` or `3.076 MW`, without trailing zeros."""
    return f"{Decimal(amount).normalize():,f} MW"
