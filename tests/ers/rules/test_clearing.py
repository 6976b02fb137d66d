import csv
from dataclasses import replace
from decimal import Decimal as D

import pytest

from ercotas.core.errors import Refusal
from procurement.draw import draw, make_seed, sha256_hex
from procurement.ers.rules.clearing import ClearingRules, Offer, PeriodTerms, clear, clear_period

BY_RAMP = ClearingRules("by_ramp", D("0.1"), D("0.5"))
SINGLE = replace(BY_RAMP, pricing="single")
TERMS = PeriodTerms("BH3", 100, D(100_000), D(20), D(15), D(120))


def offer(resource, mw, price, service="NWS-30", **options):
    price = None if price is None else D(price)
    return Offer("Q", resource, service, "BH3", D(mw), price, self_provided=price is None, **options)


def run(offers, rules=BY_RAMP, seed="seed", **terms):
    result = clear_period(offers, replace(TERMS, **terms), rules, seed)
    return result, {award.offer.resource: award for award in result.awards}


def summary(result):
    return [(a.outcome, a.awarded_mw, a.clearing_price, a.cost) for a in result.awards]


REJECTED = ("rejected", 0, None, 0)
WORKED = [
    offer("ALDER", 40, 5),
    offer("BIRCH", 20, 8, "NWS-10"),
    offer("CEDAR", 30, 10),
    offer("DOGWOOD", 20, 12, "NWS-10"),
    offer("ELM", 10, 13, "NWS-10", prorate=True, min_mw=D(1)),
    offer("FIR", 5, 16, prorate=True),
]


def test_the_worked_example_with_a_price_for_each_ramp():
    result, awards = run(WORKED)
    assert summary(result) == [
        ("awarded", 40, 10, 40_000),
        ("awarded", 20, 13, 26_000),
        ("awarded", 30, 10, 30_000),
        REJECTED,
        ("prorated", D("3.076"), 13, D("3998.80")),
        REJECTED,
    ]
    assert (result.price_10, result.price_30, result.cost) == (13, 10, D("99998.80"))
    assert awards["DOGWOOD"].reason == (
        "Not awarded: 20 MW at $12.00 would bring the period's cost to $118,000.00 against a cap of "
        "$100,000.00, and the offer does not allow proration."
    )
    assert "3.076 MW, is awarded and paid the 10-minute clearing price of $13.00" in awards["ELM"].reason
    assert awards["FIR"].reason == "Not awarded: $16.00 is above the 30-minute price cap of $15.00."


def test_the_worked_example_with_a_single_price():
    result, _ = run(WORKED, SINGLE)
    assert summary(result) == [("awarded", mw, 10, mw * 1000) for mw in (40, 20, 30)] + [REJECTED] * 3
    assert result.price_10 == result.price_30 == 10


def test_costs_match_every_published_result(shared):
    rows = list(csv.DictReader((shared / "data/ers/published_results.csv").read_text().splitlines()))
    roomy = {"spend_cap": D(75_000_000), "cap_30": D(80), "max_mw": None}
    costs = [
        run([offer("ALL", row["mw_procured"], row["clearing_price"])], hours=int(row["hours"]), **roomy)[
            0
        ].cost
        for row in rows
    ]
    assert len(costs) == 85
    assert costs == [D(row["projected_cost"]) for row in rows]


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (offer("A", 1, "-0.01"), "−$0.01 is below the price floor"),
        (offer("A", 1, "20.01", "NWS-10"), "above the 10-minute price cap of $20.00"),
        (offer("A", "0.099", 1), "0.099 MW is below the minimum size of 0.1 MW"),
        (offer("A", "0.099", None), "below the minimum size"),
        (offer("A", "0.4", 1, "WS-30"), "size of 0.5 MW, and BH3 is closed to weather-sensitive offers"),
    ],
)
def test_an_offer_that_breaks_a_rule_is_rejected_and_sets_no_price(bad, words):
    result, awards = run([bad])
    assert summary(result) == [REJECTED]
    assert words in awards["A"].reason
    assert (result.price_10, result.price_30) == (None, None)


def test_an_offer_exactly_at_every_limit_is_awarded():
    limits = {"spend_cap": D(750), "max_mw": D("0.5"), "weather_sensitive": True}
    assert summary(run([offer("A", "0.5", 15, "WS-30")], **limits)[0]) == [("awarded", D("0.5"), 15, 750)]


def test_a_price_of_zero_is_a_price_and_needs_no_money():
    result, _ = run([offer("A", 5, 0), offer("B", 1, "0.01", prorate=True)], spend_cap=D(0))
    assert summary(result) == [("awarded", 5, 0, 0), REJECTED]


def test_a_ceiling_of_zero_buys_nothing():
    result, awards = run([offer("A", 5, 0, prorate=True)], max_mw=D(0))
    assert summary(result) == [REJECTED]
    assert "total to 5 MW against a ceiling of 0 MW, and no part of it fits" in awards["A"].reason


@pytest.mark.parametrize(
    ("ceiling", "min_mw", "words"),
    [
        ("2", D("2.001"), "Only 2 MW fits, which is below the offer's own lower limit of 2.001 MW"),
        ("0.099", D("0.05"), "Only 0.099 MW fits, which is below the minimum size of 0.1 MW"),
        ("2", D(2), "The most that fits, 2 MW, is awarded"),
    ],
)
def test_proration_must_reach_both_lower_limits(ceiling, min_mw, words):
    assert words in run([offer("A", 5, 1, prorate=True, min_mw=min_mw)], max_mw=D(ceiling))[1]["A"].reason


def test_self_provision_uses_up_the_cap_at_its_own_groups_price():
    result, _ = run([offer("OWN", 60, None), offer("A", 50, 10, prorate=True)])
    assert summary(result) == [("self_provided", 60, 10, 60_000), ("prorated", 40, 10, 40_000)]
    assert (result.awarded_mw, result.self_provided_mw, result.self_provided_cost) == (100, 60, 60_000)


def test_self_provision_above_the_ceiling_stands_and_shuts_out_the_rest():
    result, _ = run([offer("OWN", 130, None), offer("A", 1, 0, prorate=True)])
    assert summary(result) == [("self_provided", 130, None, 0), REJECTED]


def test_self_provision_can_make_its_groups_first_price_unaffordable():
    offers = [offer("OWN", 110, None), offer("A", 1, 10, prorate=True), offer("B", 2, 11, "NWS-10")]
    assert summary(run(offers)[0]) == [("self_provided", 110, None, 0), REJECTED, ("awarded", 2, 11, 2200)]


def test_the_lower_resource_code_wins_a_tied_cent():
    result, awards = run([offer("B", "0.5", 0), offer("A", "0.5", "0.01")], hours=1)
    assert (result.cost, awards["A"].cost, awards["B"].cost) == (D("0.01"), D("0.01"), 0)


def test_the_seed_decides_a_tie_and_the_loser_is_told():
    winners = set()
    for seed in "abcdef":
        winner, loser = sorted("AB", key=lambda code: sha256_hex(f"{seed}|BH3|{code}"))
        _, awards = run([offer("A", 100, 1), offer("B", 100, 1)], seed=seed)
        assert (awards[winner].outcome, awards[loser].outcome) == ("awarded", "rejected")
        assert "earlier in the draw" in awards[loser].reason
        winners.add(winner)
    assert winners == {"A", "B"}


def test_the_draw_hashes_plain_text():
    assert sha256_hex("abc") == sha256_hex(b"abc")
    assert sha256_hex("abc") == "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
    assert make_seed("secret", "book") == sha256_hex("secret|book")
    assert draw("Seed", " bh3")("elm ") == sha256_hex("Seed|BH3|ELM")


@pytest.mark.parametrize(
    ("offers", "message"),
    [
        ([offer("A", 1, 1), offer("a", 2, 2)], "two offers"),
        ([replace(offer("A", 1, 1), period="BH9")], "BH9, which is not being bought"),
        ([replace(offer("A", 1, 1), price=None)], "either priced or self-provided"),
        ([offer("A", "1.0005", 1)], "not a multiple of 0.001"),
        ([offer("A", 1, "1.005")], "not a multiple of 0.01"),
    ],
)
def test_a_malformed_book_is_refused_not_rounded(offers, message):
    with pytest.raises(Refusal, match=message):
        clear(offers, [TERMS], BY_RAMP, "seed")
