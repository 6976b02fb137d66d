from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ercotas.core.errors import Refusal
from ercotas.core.money import round_half_up
from procurement.ers.rules.allocation import PlanRow, allocate

BUDGET = Decimal(50_000_000)
PROPOSAL = [
    PlanRow(term, period, hours, Decimal(cap), weight)
    for term, *columns in [
        ("Feb-May", (430, 258, 344, 1871), ("11.64", "12.91", "21.93", "10.52"), (500, 500, 500, 500)),
        ("Jun-Sep", (420, 252, 336, 1920), ("5.59", "79.36", "79.36", "7.78"), (0, 1883, 1883, 0)),
        ("Oct-Jan", (420, 252, 336, 1945), ("7.06", "7.94", "13.38", "7.71"), (500, 0, 0, 500)),
    ]
    for period, hours, cap, weight in zip(("BH1", "BH2", "BH3", "NBH"), *columns, strict=True)
]


def test_the_proposals_spend_table():
    table = allocate(PROPOSAL, BUDGET)
    assert sum(row.product for row in PROPOSAL) == Decimal("114629694.44")
    shares = [218, 145, 329, 859, 0, 3285, 4380, 0, 129, 0, 0, 654]
    assert [round(each.share * 10_000) for each in table] == shares
    assert table[6].spend_cap == Decimal("21901009.13")


def test_ercots_table_of_october_2013():
    rows = [replace(row, price_cap=Decimal(80), weight=10 if row.weight == 1883 else 1) for row in PROPOSAL]
    spring = allocate(rows, BUDGET)[:4]
    assert [round_half_up(each.spend_cap, 0) for each in spring] == [1_527_423, 916_454, 1_221_938, 6_646_064]
    assert {round_half_up(each.inflection_mw, 1) for each in spring} == {Decimal("44.4")}


def test_the_earlier_row_wins_a_tied_cent():
    caps = [each.spend_cap for each in allocate([PROPOSAL[0]] * 3, Decimal(1))]
    assert caps == [Decimal("0.34"), Decimal("0.33"), Decimal("0.33")]


def test_a_period_with_no_price_cap_has_no_inflection():
    _, free = allocate([PROPOSAL[0], replace(PROPOSAL[1], price_cap=Decimal(0))], BUDGET)
    assert (free.spend_cap, free.inflection_mw) == (0, None)


@pytest.mark.parametrize(
    ("rows", "budget", "message"),
    [
        ([PROPOSAL[4]], "1", "0 for every period"),
        (PROPOSAL, "-1", "not negative"),
        (PROPOSAL, "1.005", "whole cents"),
        ([replace(PROPOSAL[0], weight=-1)], "1", "Feb-May BH1 has a negative"),
    ],
)
def test_a_budget_that_cannot_be_shared_is_refused(rows, budget, message):
    with pytest.raises(Refusal, match=message):
        allocate(rows, Decimal(budget))


@given(st.integers(0, 10**10), st.lists(st.integers(0, 3000), min_size=12, max_size=12).filter(any))
def test_caps_add_up_and_each_is_within_a_cent_of_its_share(cents, weights):
    rows = [replace(row, weight=weight) for row, weight in zip(PROPOSAL, weights, strict=True)]
    table = allocate(rows, Decimal(cents) / 100)
    assert sum(each.spend_cap for each in table) * 100 == cents
    assert all(abs(Fraction(each.spend_cap) * 100 - each.share * cents) < 1 for each in table)
