"""After the award: when a contract period is exhausted, how far a renewal goes, and what is paid."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate

from ercotas.core.money import round_half_up

Span = tuple[datetime, datetime]
DEPLOYED_WEIGHT = Fraction(1, 4)


def hours_used(deployments: Iterable[Span]) -> Fraction:
    return Fraction(sum((end - start) // timedelta(seconds=1) for start, end in deployments), 3600)


def exhausted_at(deployments: Iterable[Span], limit_hours: int) -> datetime | None:
    """The end of the deployment that uses up the last of the hours."""
    ordered = sorted(deployments)
    totals = accumulate(hours_used([span]) for span in ordered)
    return next((end for (_, end), total in zip(ordered, totals, strict=True) if total >= limit_hours), None)


def affordable_count(costs: Sequence[Decimal], money: Decimal) -> int:
    """How many resources, in their order, a renewal can buy. It stops at the first that it cannot."""
    return sum(total <= money for total in accumulate(costs))


def availability_weight(*, deployed: bool, share_served: Fraction) -> Fraction:
    """ERCOT's w. `share_served` is 1 unless exhaustion cut the contract period short."""
    return DEPLOYED_WEIGHT * share_served if deployed else Fraction(1)


def payment(
    *,
    price: Decimal,
    hours: int,
    mw: Decimal,
    test_factor: Decimal,
    availability: Decimal,
    performance: Decimal,
    weight: Fraction,
) -> Decimal:
    delivered = weight * Fraction(min(availability, Decimal(1))) + (1 - weight) * Fraction(
        min(performance, Decimal(1))
    )
    return round_half_up(Fraction(price) * hours * Fraction(mw) * Fraction(test_factor) * delivered)
