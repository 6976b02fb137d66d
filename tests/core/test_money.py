from decimal import ROUND_FLOOR, ROUND_HALF_UP, Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ercotas.core.money import dollars, megawatts, round_down, round_half_up, split

CENT = Decimal("0.01")


@pytest.mark.parametrize(
    ("value", "expected"),
    [(Decimal("2.665"), "2.67"), (Decimal("-2.665"), "-2.67"), (Fraction(2, 3), "0.67"), (7, "7.00")],
)
def test_halves_round_away_from_zero(value, expected):
    assert str(round_half_up(value)) == expected


@given(st.decimals(-(10**9), 10**9, places=3))
def test_rounding_agrees_with_the_decimal_module(value):
    assert round_half_up(value) == value.quantize(CENT, ROUND_HALF_UP)
    assert round_down(value) == value.quantize(CENT, ROUND_FLOOR)


def test_the_spare_cent_goes_to_the_largest_remainder_then_the_earliest():
    assert split(Decimal("1.00"), [1, 2]) == [Decimal("0.33"), Decimal("0.67")]
    assert split(Decimal("1.00"), [1, 1, 1]) == [Decimal("0.34"), Decimal("0.33"), Decimal("0.33")]


@given(st.decimals(-(10**9), 10**9, places=2), st.lists(st.fractions(0, 99), max_size=9).filter(any))
def test_parts_add_up_and_each_is_within_a_cent_of_its_share(total, weights):
    parts = split(total, weights)
    assert sum(parts) == total
    for part, weight in zip(parts, weights, strict=True):
        assert abs(Fraction(part) - Fraction(total) * weight / sum(weights)) < Fraction(1, 100)


@pytest.mark.parametrize(("total", "weights"), [("1.005", [1]), ("1", [0, 0]), ("1", [2, -1]), ("1", [])])
def test_what_cannot_be_split_exactly_is_refused(total, weights):
    with pytest.raises(ValueError, match=r"decimal places|weights"):
        split(Decimal(total), weights)


def test_amounts_are_worded_with_separators_and_no_negative_zero():
    assert [dollars(Decimal(n)) for n in ("1234.5", "-5", "-0.001")] == ["$1,234.50", "−$5.00", "$0.00"]
    assert [megawatts(Decimal(n)) for n in ("1800.0", "3.0760")] == ["1,800 MW", "3.076 MW"]
