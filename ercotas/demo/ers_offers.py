"""Synthetic ERS offers, priced around what each period can afford, as real providers learn to."""

import random
from collections.abc import Iterator, Sequence
from decimal import ROUND_UP, Decimal

from ercotas.demo.people import Bidder, Site
from procurement.ers.models import Term
from procurement.ers.rules.offers import RAMP_MINUTES, Offer, PeriodTerms
from procurement.ers.services import ledger

CENT, LOWEST_PRICE = Decimal("0.01"), Decimal("0.10")
# The MW that a period can still afford when it reaches the marginal offer, which is larger.
ROOM_MW = 25
# Every other period is offered below what it can afford, which leaves money to carry forward.
SLACK = Decimal("0.85")
_PERCENT_OF_GOING_PRICE = {"cheap": (35, 97), "marginal": (100, 100), "dear": (130, 190)}


def offers_for(term: Term, bidders: Sequence[Bidder]) -> list[Offer]:
    rng, offers = random.Random(term.name), []
    for index, period in enumerate(ledger.period_terms(term)):
        if not period.spend_cap:
            continue
        entrants = list(_entrants(period, bidders, rng))
        sure_mw = sum(site.mw for _, site in entrants if site.habit in ("cheap", "self-provided"))
        going = period.spend_cap / (period.hours * (sure_mw + ROOM_MW)) * (SLACK if index % 2 else 1)
        offers += [_offer(code, site, period, going, rng) for code, site in entrants]
    return offers


def _entrants(
    period: PeriodTerms, bidders: Sequence[Bidder], rng: random.Random
) -> Iterator[tuple[str, Site]]:
    """Fewer take part where the MW ceiling is low. The demo provider always does."""
    total = sum(site.mw for bidder in bidders for site in bidder.sites)
    turnout = min(0.97, 0.75 * float(period.max_mw / total)) if period.max_mw else 0.97
    for bidder in bidders:
        for site in bidder.sites:
            allowed = period.weather_sensitive or not site.service.startswith("WS")
            if allowed and (bidder is bidders[0] or rng.random() < turnout):
                yield bidder.provider.code, site


def _offer(provider: str, site: Site, period: PeriodTerms, going: Decimal, rng: random.Random) -> Offer:
    cap = period.cap_10 if RAMP_MINUTES[site.service] == 10 else period.cap_30
    if site.habit == "self-provided":
        price = None
    elif site.habit == "over cap":
        price = cap + 5
    else:
        asked = going * rng.randint(*_PERCENT_OF_GOING_PRICE[site.habit]) / 100
        price = min(cap, max(LOWEST_PRICE, asked.quantize(CENT, ROUND_UP)))
    least = Decimal(10) if site.habit == "marginal" else None
    return Offer(
        provider, site.code, site.service, period.period, site.mw, price, site.prorate, least, price is None
    )
