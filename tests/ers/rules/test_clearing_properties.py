from decimal import Decimal
from fractions import Fraction
from hashlib import sha256

from hypothesis import given, settings
from hypothesis import strategies as st

from procurement.ers.rules.clearing import ClearingRules, Offer, PeriodTerms, clear_period
from procurement.ers.rules.offers import SERVICES


@st.composite
def markets(draw):
    """Small markets, with repeated prices and limits that bind often."""
    random = draw(st.randoms(use_true_random=True))

    def amount(most, places, *often):
        units = random.choice(often) if random.random() < 0.25 else random.randint(0, most)
        return Decimal(units).scaleb(-places)

    def offer(number):
        mw = amount(9000, 3, 99, 100, 500, 1000)
        price = None if random.random() < 0.1 else amount(1100, 2, -1, 0, 500, 500, 500)
        min_mw = random.choice([None, min(mw, amount(3000, 3, 0))])
        service = random.choice(SERVICES)
        return Offer("Q", f"R{number}", service, "P", mw, price, random.random() < 0.6, min_mw, price is None)

    caps = amount(4000, 2, 0, 500, 1000), amount(4000, 2, 0, 500, 1000)
    ceiling = random.choice([None, amount(50_000, 3, 0, 9000, 9000)])
    hours = random.choice([0, 1, 7, 83, 83, 83])
    terms = PeriodTerms(
        "P", hours, amount(30_000 * hours, 2, 0, 5000 * hours), *caps, ceiling, random.random() < 0.8
    )
    rules = ClearingRules(random.choice(["by_ramp", "single"]), Decimal("0.1"), Decimal("0.5"))
    return [offer(number) for number in range(draw(st.integers(0, 20)))], terms, rules, str(random.random())


def naive(offers, terms, rules, seed):
    """The rules word for word, in fractions, finding the most MW by search and not by formula."""
    taken, prices = {}, {}

    def group(offer):
        return offer.service[-2:] if rules.pricing == "by_ramp" else "all"

    def minimum(offer):
        return rules.min_ws_mw if offer.service[0] == "W" else rules.min_mw

    def cost(taken, prices):
        return terms.hours * sum(mw * Fraction(prices.get(group(offer), 0)) for offer, mw in taken.items())

    def fits(offer, kw):
        trial = taken | {offer: Fraction(kw, 1000)}
        under_ceiling = terms.max_mw is None or sum(trial.values()) <= terms.max_mw
        return under_ceiling and cost(trial, prices | {group(offer): offer.price}) <= terms.spend_cap

    valid = [o for o in offers if o.mw >= minimum(o) and (terms.weather_sensitive or o.service[0] == "N")]
    taken.update({o: Fraction(o.mw) for o in valid if o.self_provided})
    caps = {"10": terms.cap_10, "30": terms.cap_30}
    priced = [o for o in valid if not o.self_provided and 0 <= o.price <= caps[o.service[-2:]]]
    for offer in sorted(
        priced, key=lambda o: (o.price, sha256(f"{seed}|P|{o.resource}".encode()).hexdigest())
    ):
        kw = 0
        for step in (2**power for power in range(14, -1, -1)):
            if kw + step <= offer.mw * 1000 and fits(offer, kw + step):
                kw += step
        mw = Fraction(kw, 1000)
        if mw == offer.mw or (offer.prorate and mw >= max(minimum(offer), offer.min_mw or 0)):
            taken[offer], prices[group(offer)] = mw, offer.price
    return {offer: (mw, prices.get(group(offer))) for offer, mw in taken.items()}, cost(taken, prices)


@settings(max_examples=200)
@given(markets())
def test_clearing_agrees_with_the_naive_reading(market):
    result = clear_period(*market)
    awards, cost = naive(*market)
    won = {
        a.offer: (Fraction(a.awarded_mw), a.clearing_price) for a in result.awards if a.outcome != "rejected"
    }
    assert won == awards
    assert result.cost * 100 == (cost * 100 + Fraction(1, 2)) // 1


@given(markets())
def test_no_clearing_exceeds_its_spend_cap_or_buys_past_its_ceiling(market):
    result = clear_period(*market)
    assert result.cost <= result.terms.spend_cap
    if result.terms.max_mw is not None:
        assert result.awarded_mw <= max(result.terms.max_mw, result.self_provided_mw)


@given(markets())
def test_no_award_is_priced_under_its_offer(market):
    for award in clear_period(*market).awards:
        if award.outcome in ("awarded", "prorated"):
            assert award.clearing_price >= award.offer.price
            assert (award.awarded_mw < award.offer.mw) == (award.outcome == "prorated")


@given(markets(), st.randoms(use_true_random=True))
def test_the_order_of_the_input_changes_nothing(market, random):
    offers, *rest = market
    assert clear_period(random.sample(offers, len(offers)), *rest) == clear_period(*market)


@given(markets())
def test_every_offer_is_answered_and_the_awards_add_up(market):
    result = clear_period(*market)
    assert sorted(a.offer.resource for a in result.awards) == sorted(offer.resource for offer in market[0])
    assert sum(award.cost for award in result.awards) == result.cost
    assert sum(award.awarded_mw for award in result.awards) == result.awarded_mw
    for award in result.awards:
        exact = award.awarded_mw * (award.clearing_price or 0) * result.terms.hours
        assert abs(award.cost - exact) < Decimal("0.015")
