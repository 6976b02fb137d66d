from datetime import date
from decimal import Decimal as D
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ercotas.core.errors import Refusal
from procurement.rrs.rules import money
from procurement.rrs.rules.adjustment import Duty, replace_defaults
from procurement.rrs.rules.bids import Bid, HourTerms

DAY = date(2005, 11, 15)
TERMS = HourTerms(DAY, "17", D(2300), D(1150))
CODES = st.sampled_from("ABCDEF")
AMOUNTS = st.dictionaries(CODES, st.decimals(0, 2500, places=1))
PRICES = st.decimals(-17500, 1000, places=2)
SHARES = st.dictionaries(CODES, st.integers(1, 99), min_size=2).map(
    lambda weights: {code: part / 1000 for code, part in money.share_out(D(1000), weights).items()}
)


def exact(**values):
    return {code: D(value) for code, value in values.items()}


def backwards(mapping):
    return dict(reversed(mapping.items()))


def settle(price, awarded, own, shares):
    return money.settle_hour(
        price=D(price), requirement_mw=D(2300), awarded_mw=awarded, self_arranged_mw=own, shares=shares
    )


def replaced(bids, defaults, duties=(), seed="3"):
    stack = [
        (Bid(DAY, "17", who, code, kind, D(mw), D(price)), D(taken))
        for who, code, kind, mw, price, taken in bids
    ]
    defaults, duties = ([Duty(who, kind, D(mw)) for who, kind, mw in rows] for rows in (defaults, duties))
    return replace_defaults(terms=TERMS, bids=stack, duties=duties, defaults=defaults, seed=seed, lot=D(1))


def awards(result):
    return {award.bid.bid: (award.awarded_mw, amount) for award, amount in result.payments}


def test_at_a_negative_price_the_provider_pays_and_those_with_obligations_are_paid():
    hour = settle(-17500, exact(C=100), exact(A=1125, B=1075), exact(A="0.5", B="0.5"))
    assert [each.net for each in hour] == [437_500, 1_312_500, -1_750_000]


def test_when_every_obligation_is_self_arranged_the_cost_goes_by_load_ratio_share():
    hour = settle(10, exact(C=5), exact(A=1840, B=500), exact(A="0.8", B="0.2"))
    assert [(each.net, each.by_share) for each in hour] == [(-40, True), (-10, True), (50, True)]


@given(PRICES, AMOUNTS, AMOUNTS, SHARES)
def test_an_hour_adds_up_to_zero_within_a_cent_of_the_exact_shares_in_any_order(price, awarded, own, shares):
    hour = settle(price, awarded, own, shares)
    assert sum(each.net for each in hour) == 0
    assert hour == settle(price, backwards(awarded), backwards(own), backwards(shares))
    unmet = {code: Fraction(max(share * 2300 - own.get(code, 0), 0)) for code, share in shares.items()}
    weights = unmet if any(unmet.values()) else {code: Fraction(share) for code, share in shares.items()}
    cost = Fraction(sum(each.payment for each in hour))
    for each in hour:
        due = -cost * weights.get(each.provider, 0) / sum(weights.values())
        assert abs(Fraction(each.charge) - due) < Fraction(1, 100)


@given(PRICES.filter(bool), SHARES, st.integers(1, 100))
def test_an_uplift_passes_on_what_it_collects_and_nobody_gets_more_than_is_owed(price, shares, percent):
    balances = {each.provider: each.net for each in settle(price, exact(X=70, Y=30), {}, shares)}
    debtor = min(balances, key=balances.get)
    amount = max((-balances[debtor] * percent / 100).quantize(D("0.01")), D("0.01"))
    parts = money.uplift(debtor=debtor, amount=amount, balances=balances, shares=shares)
    assert sum(part.passed_on for part in parts) == amount == -sum(part.charge for part in parts)
    assert all(part.provider != debtor and part.passed_on <= part.owed for part in parts)
    assert parts == money.uplift(
        debtor=debtor, amount=amount, balances=backwards(balances), shares=backwards(shares)
    )


def test_an_uplift_needs_another_qse_with_load():
    with pytest.raises(Refusal, match="nobody to collect from"):
        money.uplift(debtor="A", amount=D(1), balances=exact(A=-5, B=5), shares=exact(A=1))


def test_load_replaces_only_as_much_as_the_limit_leaves_and_defaulters_share_the_cost():
    result = replaced(
        [("A", "OWN", "gen", 99, 0, 0), ("C", "L", "load", 99, 1, 0), ("D", "G", "gen", 99, 7, 0)],
        defaults=[("A", "gen", 40), ("B", "load", 20)],
        duties=[("B", "load", 1145), ("A", "gen", 40)],
    )
    assert awards(result) == {"L": (25, 25), "G": (35, 245)}
    assert result.charges == {"A": -180, "B": -90}


def test_tied_replacements_share_by_what_is_still_active_and_the_draw_strikes_the_odd_lot():
    bids = [("B", "X", "gen", 30, 5, 20), ("C", "Y", "gen", 10, 5, 0)]
    seen = {awards(replaced(bids, [("A", "gen", 5)], seed=str(seed)))["X"] for seed in range(8)}
    assert seen == {(2, 10), (3, 15)}


KINDS = st.sampled_from(["gen", "load"])


@settings(max_examples=50)
@given(
    st.lists(
        st.tuples(
            CODES, KINDS, st.integers(1, 60), st.sampled_from(["-3.33", "0.2", "12"]), st.integers(0, 9)
        ),
        max_size=12,
    ),
    st.lists(st.tuples(CODES, st.just("gen"), st.integers(1, 70)), min_size=1, max_size=3),
)
def test_an_adjustment_adds_up_to_zero_and_keeps_its_limits_in_any_order(rows, defaults):
    bids = [
        (who, f"B{n}", kind, mw + taken, price, taken) for n, (who, kind, mw, price, taken) in enumerate(rows)
    ]
    duties = [("Z", "load", 1120)]
    result = replaced(bids, defaults, duties)
    won = [award for award, _ in result.payments]
    assert sum(amount for _, amount in result.payments) + sum(result.charges.values()) == 0
    assert sum(award.awarded_mw for award in won) + result.shortfall_mw == sum(mw for *_, mw in defaults)
    assert sum(award.awarded_mw for award in won if award.bid.kind == "load") <= 30
    assert all(award.awarded_mw <= rows[int(award.bid.bid[1:])][2] for award in won)
    assert not {award.bid.provider for award in won} & {who for who, *_ in defaults}
    assert result == replaced(bids[::-1], defaults[::-1], duties)
