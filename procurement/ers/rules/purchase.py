"""What a period has bought so far, and what more would fit. Prices are cents and sizes are kW."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from ercotas.core.errors import Refusal
from procurement.ers.rules.offers import ClearingRules, Offer, PeriodTerms

Outcome = Literal["awarded", "prorated", "self_provided", "rejected"]
# Had the whole offer been taken: the spend and the total kW. Then the kW that fit, and if it lost a draw.
Misfit = tuple[int, int, int, bool]


def _whole_units(per_whole: int) -> Callable[[Decimal], int]:
    scale = Decimal(per_whole)

    def convert(amount: Decimal) -> int:
        scaled = amount * scale
        if (units := int(scaled)) != scaled:
            raise Refusal(f"{amount:f} is not a multiple of {1 / scale}.")
        return units

    return convert


to_cents, to_kw = _whole_units(100), _whole_units(1000)


def dollars(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


@lru_cache(maxsize=2**15)
def megawatts(kw: int) -> Decimal:
    return Decimal(kw).scaleb(-3)


@dataclass(slots=True)
class Entry:
    """An offer on its way through the stack."""

    offer: Offer
    group: int
    kw: int
    cents: int  # 0 when self-provided
    outcome: Outcome = "rejected"
    taken_kw: int = 0
    breach: str | None = None
    misfit: Misfit | None = None


class Purchase:
    """Spend is in cents × kW × hours: thousandths of a cent. `kw` and `cents` are by price group."""

    def __init__(self, terms: PeriodTerms, rules: ClearingRules) -> None:
        self.rules, self.hours = rules, terms.hours
        self.spend_cap = to_cents(terms.spend_cap) * 1000
        self.ceiling_kw = None if terms.max_mw is None else to_kw(terms.max_mw)
        self.kw = {rules.group(minutes): 0 for minutes in (10, 30)}
        self.cents: dict[int, int] = {}
        self.total_kw = self.spend = 0
        self.last_cents: int | None = None

    def _spend_with(self, entry: Entry, kw: int) -> int:
        """The entry's price becomes its group's, so it also lifts the cost of the MW already taken."""
        rise = entry.cents - self.cents.get(entry.group, 0)
        return self.spend + self.hours * (rise * self.kw[entry.group] + entry.cents * kw)

    def room_kw(self, entry: Entry) -> int:
        """The most of a priced entry that fits."""
        room = entry.kw
        if self.ceiling_kw is not None and self.total_kw + room > self.ceiling_kw:
            room = self.ceiling_kw - self.total_kw
        if room > 0 and (excess := self._spend_with(entry, room) - self.spend_cap) > 0:
            room -= -(-excess // (entry.cents * self.hours))
        return room if room > 0 else 0

    def misfit(self, entry: Entry, room_kw: int) -> Misfit:
        return (
            self._spend_with(entry, entry.kw),
            self.total_kw + entry.kw,
            room_kw,
            self.last_cents == entry.cents,
        )

    def lower_limits_kw(self, offer: Offer) -> tuple[int, int]:
        """A prorated award must reach the offer's own lower limit, and the minimum size."""
        return to_kw(offer.min_mw) if offer.min_mw else 0, to_kw(self.rules.minimum_mw(offer))

    def take(self, entry: Entry, kw: int, outcome: Outcome) -> None:
        # Self-provision comes before any price, so it adds nothing until its group has one.
        if outcome != "self_provided":
            self.spend = self._spend_with(entry, kw)
            self.cents[entry.group] = self.last_cents = entry.cents
        self.kw[entry.group] += kw
        self.total_kw += kw
        entry.taken_kw, entry.outcome = kw, outcome
