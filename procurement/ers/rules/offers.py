"""An offer, what a period buys, and whether the one may take part in the other."""

from dataclasses import dataclass
from decimal import Decimal

from ercotas.core.money import dollars, megawatts
from procurement.ers.rules.rulebooks import Pricing

RAMP_MINUTES = {"NWS-10": 10, "NWS-30": 30, "WS-10": 10, "WS-30": 30}
SERVICES = tuple(RAMP_MINUTES)
ALL_RAMPS = 0


@dataclass(frozen=True, slots=True)
class Offer:
    provider: str
    resource: str
    service: str
    period: str
    mw: Decimal
    price: Decimal | None  # $/MW/h; None when self-provided
    prorate: bool = False
    min_mw: Decimal | None = None
    self_provided: bool = False

    @property
    def ramp_minutes(self) -> int:
        return RAMP_MINUTES[self.service]

    @property
    def weather_sensitive(self) -> bool:
        return self.service.startswith("WS")


@dataclass(frozen=True, slots=True)
class PeriodTerms:
    period: str
    hours: int
    spend_cap: Decimal
    cap_10: Decimal
    cap_30: Decimal
    max_mw: Decimal | None = None
    weather_sensitive: bool = False


@dataclass(frozen=True, slots=True)
class ClearingRules:
    pricing: Pricing
    min_mw: Decimal
    min_ws_mw: Decimal

    def minimum_mw(self, offer: Offer) -> Decimal:
        return self.min_ws_mw if offer.weather_sensitive else self.min_mw

    def group(self, ramp_minutes: int) -> int:
        """The price group: offers that are paid the same clearing price."""
        return ramp_minutes if self.pricing == "by_ramp" else ALL_RAMPS


def service_limits(terms: PeriodTerms, rules: ClearingRules) -> dict[str, tuple[Decimal, Decimal]]:
    """Each service's price cap and least MW: a quick way to find the offers for which `breach` has words."""
    least = {"NWS": rules.min_mw, "WS": rules.min_ws_mw if terms.weather_sensitive else Decimal("Infinity")}
    return {
        service: (terms.cap_10 if minutes == 10 else terms.cap_30, max(least[service[:-3]], Decimal("0.001")))
        for service, minutes in RAMP_MINUTES.items()
    }


def breach(offer: Offer, terms: PeriodTerms, rules: ClearingRules) -> str | None:
    """The market rules that an offer breaks, as a clause with no full stop, or None."""
    faults = []
    if offer.price is not None:
        cap = terms.cap_10 if offer.ramp_minutes == 10 else terms.cap_30
        if offer.price > cap:
            limit = f"the {offer.ramp_minutes}-minute price cap of {dollars(cap)}"
            faults.append(f"{dollars(offer.price)} is above {limit}")
        elif offer.price < 0:
            faults.append(f"{dollars(offer.price)} is below the price floor of $0.00")
    minimum = rules.minimum_mw(offer)
    if offer.mw < minimum:
        faults.append(f"{megawatts(offer.mw)} is below the minimum size of {megawatts(minimum)}")
    elif offer.mw <= 0:
        faults.append("the offer has no MW")
    if not terms.weather_sensitive and offer.weather_sensitive:
        faults.append(f"{terms.period} is closed to weather-sensitive offers")
    return ", and ".join(faults) if faults else None
