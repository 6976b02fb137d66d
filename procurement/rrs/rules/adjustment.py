"""The adjustment-period market, which replaces defaulted MW and pays each replacement as bid."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from ercotas.core.money import ZERO
from procurement.rrs.rules.bids import LOAD, Bid, HourTerms
from procurement.rrs.rules.clearing import Award, clear_hour
from procurement.rrs.rules.money import payment, share_out


@dataclass(frozen=True, slots=True)
class Duty:
    """MW that a QSE must supply or, as a default, has failed to."""

    provider: str
    kind: str
    mw: Decimal


@dataclass(frozen=True)
class Replaced:
    """One hour's market. A charge is below zero, unless negative bids have turned it into a payment."""

    room_mw: Decimal
    shortfall_mw: Decimal
    payments: list[tuple[Award, Decimal]]
    defaulted_mw: dict[str, Decimal]
    charges: dict[str, Decimal]

    @property
    def cost(self) -> Decimal:
        return sum((amount for _, amount in self.payments), ZERO)


def replace_defaults(
    *,
    terms: HourTerms,
    bids: Iterable[tuple[Bid, Decimal]],
    duties: Iterable[Duty],
    defaults: Sequence[Duty],
    earlier_defaults: Sequence[Duty] = (),
    seed: str,
    lot: Decimal,
) -> Replaced:
    """Each bid comes with the MW already taken from it. `duties` are all that were taken on for the hour.

    Defaulted load frees its room under the load limit. A QSE that has defaulted in the hour cannot win.
    """
    failed = [*defaults, *earlier_defaults]
    barred = {default.provider for default in failed}
    active = [
        replace(bid, mw=bid.mw - taken)
        for bid, taken in bids
        if bid.mw > taken and bid.provider not in barred
    ]
    defaulted: dict[str, Decimal] = defaultdict(Decimal)
    for default in defaults:
        defaulted[default.provider] += default.mw
    room = max(terms.load_limit_mw - _load(duties) + _load(failed), ZERO)
    missing = HourTerms(terms.date, terms.hour, sum(defaulted.values(), ZERO), room)
    result = clear_hour(active, missing, seed=seed, lot=lot, floor=None)
    payments = [
        (award, payment(award.bid.price, award.awarded_mw))
        for award in result.awards
        if award.awarded_mw or award.prorated
    ]
    charges = share_out(-sum((amount for _, amount in payments), ZERO), defaulted)
    return Replaced(result.room_mw, result.shortfall_mw, payments, dict(defaulted), charges)


def _load(duties: Iterable[Duty]) -> Decimal:
    return sum((duty.mw for duty in duties if duty.kind == LOAD), ZERO)
