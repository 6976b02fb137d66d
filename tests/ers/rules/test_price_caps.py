from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest

from ercotas.core.errors import Refusal
from ercotas.core.money import round_half_up
from ercotas.core.tabular import Source
from procurement.ers.rules.periods import business_days, holidays, hour_starts
from procurement.ers.rules.price_caps import earlier_terms, price_caps, program_cost, yearly_mean
from procurement.ers.rules.rulebooks import RULEBOOKS, term_on
from tests.marketdata.prices import read_prices

PROGRAM = Decimal("79.36")
HOURS = [datetime(2024, 6, 1, 5, tzinfo=UTC) + timedelta(hours=n) for n in range(100)]


def decimals(text):
    return [Decimal(each) for each in text.split()]


@pytest.fixture(scope="module")
def old_prices(shared):
    return read_prices(
        [Source.from_path(path) for path in sorted(shared.glob("data/prices/as_prices_long_*"))]
    )


@pytest.mark.parametrize(
    ("start", "rrs", "non_spin", "tolerance"),
    [
        (date(2012, 2, 1), "6.48 16.29 24.23 6.53", "2.00 8.99 13.50 2.06", "0"),
        (date(2012, 6, 1), "3.99 39.27 41.91 4.51", "1.03 19.76 21.41 1.44", "0"),
        (date(2012, 10, 1), "6.82 8.79 13.49 7.35", "1.10 2.34 3.12 1.22", "0"),
        (date(2011, 6, 1), "6.68 175.45 143.01 12.40", "2.34 88.73 77.63 4.27", "0"),
        (date(2011, 10, 1), "6.59 8.91 13.58 7.17", "1.67 5.18 5.98 1.70", "0.02"),
    ],
)
def test_real_prices_give_the_proposals_yearly_means(old_prices, start, rrs, non_spin, tolerance):
    term, *dates = term_on(RULEBOOKS["2013"], start)
    starts = hour_starts(*dates, term.periods, holidays(*dates, mlk_day=False))
    means = [
        round_half_up(yearly_mean(old_prices[series], hours, label=series).mean)
        for series in ("price_rrs", "price_non_spin")
        for hours in starts.values()
    ]
    assert means == pytest.approx(decimals(f"{rrs} {non_spin}"), abs=Decimal(tolerance))


def test_a_mean_is_exact_and_skips_missing_hours():
    prices = dict.fromkeys(HOURS[5:], Decimal(1)) | {HOURS[5]: Decimal(2)}
    mean = yearly_mean(prices, HOURS, label="RRS")
    assert (mean.mean, mean.hours_found, mean.hours_expected) == (Fraction(96, 95), 95, 100)


def test_under_95_percent_of_hours_is_refused_naming_the_gap():
    prices = dict.fromkeys(HOURS[1:22] + HOURS[27:], Decimal(1))
    with pytest.raises(Refusal, match=r"RRS: .* 94 of 100 hours .* from 2024-06-01 to 2024-06-02"):
        yearly_mean(prices, HOURS, label="RRS")


def test_the_program_cost_of_2013_is_cut_down_to_the_cent():
    summer = date(2013, 6, 1), date(2013, 9, 30)
    days = business_days(*summer, holidays(*summer, mlk_day=False))
    assert (days * 6, program_cost(Decimal(40), 6, days)) == (504, PROGRAM)


@pytest.mark.parametrize(
    ("rule", "rrs", "non_spin", "caps"),
    [
        ("history", "7.79 20.64 6.48", "4.48 15.66 2.00", "11.64 7.38"),
        ("program", "17.94 175.45 39.27", "14.27 88.73 19.76", "79.36 79.36"),
        ("program", "90", "50", "90 79.36"),
        ("weekend", "200", "85", "85 85"),
        ("weekend", "", "50", "79.36 79.36"),
        ("history", "1.004 1.004 1.007", "1.005 1.005 1.004", "1.01 1.00"),
    ],
)
def test_caps_follow_the_periods_rule_and_round_only_once(rule, rrs, non_spin, caps):
    result = price_caps(rule, rrs_means=decimals(rrs), non_spin_means=decimals(non_spin), program=PROGRAM)
    assert [result.cap_10, result.cap_30] == decimals(caps)


def test_earlier_terms_cross_the_new_year_and_keep_leap_days():
    assert earlier_terms(date(2013, 10, 1), date(2014, 1, 31), 2) == [
        (date(2011, 10, 1), date(2012, 1, 31)),
        (date(2012, 10, 1), date(2013, 1, 31)),
    ]
    assert earlier_terms(date(2013, 2, 1), date(2013, 2, 28), 1) == [(date(2012, 2, 1), date(2012, 2, 29))]
