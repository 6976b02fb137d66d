"""Cutting a budget into spend caps."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from ercotas.core.errors import Refusal
from ercotas.core.money import round_half_up, split


@dataclass(frozen=True)
class PlanRow:
    term: str
    period: str
    hours: int
    price_cap: Decimal  # the higher of the period's two caps
    weight: Decimal | int  # the capacity requirement in MW, or the risk factor

    @property
    def product(self) -> Fraction:
        return Fraction(self.weight) * self.hours * Fraction(self.price_cap)


@dataclass(frozen=True)
class Allocation:
    row: PlanRow
    share: Fraction
    spend_cap: Decimal
    inflection_mw: Decimal | None


def inflection_mw(spend_cap: Decimal, hours: int, price_cap: Decimal) -> Decimal | None:
    """The MW at which the demand curve leaves the price cap. None if it never does."""
    if not hours or not price_cap:
        return None
    return round_half_up(Fraction(spend_cap) / (hours * Fraction(price_cap)), 3)


def allocate(rows: Sequence[PlanRow], budget: Decimal) -> list[Allocation]:
    """Share the budget by weight × hours × price cap, so that the spend caps add up to it exactly."""
    if budget < 0 or budget != round_half_up(budget):
        raise Refusal(f"The budget must be whole cents and not negative, but it is {budget:f}.")
    for row in rows:
        if min(row.weight, row.hours, row.price_cap) < 0:
            raise Refusal(f"{row.term} {row.period} has a negative weight, hours or price cap.")
    products = [row.product for row in rows]
    total = sum(products, Fraction())
    if not total:
        raise Refusal("The budget cannot be shared: weight × hours × price cap is 0 for every period.")
    return [
        Allocation(row, product / total, cap, inflection_mw(cap, row.hours, row.price_cap))
        for row, product, cap in zip(rows, products, split(budget, products), strict=True)
    ]
