from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from ercotas.core.errors import Refusal
from procurement.ers.models import BudgetYear, Rulebook, RulebookPeriod, TypedMean
from procurement.ers.services import years
from tests.ers import market


def hours(term):
    return [period.hours for period in term.bought_periods()]


@pytest.fixture
def as_staff(client, staff):
    client.force_login(staff)
    return client


def test_a_new_year_has_ercots_published_hours(staff):
    assert [hours(term) for term in market.make_year(staff, "2013", 2012).terms.all()] == [
        [430, 258, 344, 1871],
        [420, 252, 336, 1920],
        [420, 252, 336, 1945],
    ]
    assert hours(market.make_year(staff, "current", 2026).terms.first()) == [
        332,
        332,
        249,
        249,
        249,
        152,
        228,
        1112,
    ]


def test_the_weekend_period_takes_its_hours_from_all_other_hours(staff):
    summer = market.make_year(staff, "2013", 2012, optional_periods=True).terms.all()[1]
    assert hours(summer) == [420, 252, 336, 38 * 6, 1920 - 38 * 6]


def test_editing_a_rulebook_leaves_its_years_alone(staff):
    year = market.make_year(staff)
    Rulebook.objects.update(fixed_price_cap=1)
    RulebookPeriod.objects.update(risk_factor=7)
    year.refresh_from_db()
    assert (year.fixed_price_cap, year.terms.first().periods.first().risk_factor) == (80, 100)


def test_a_rulebook_with_an_overlap_makes_no_year(staff):
    RulebookPeriod.objects.filter(code="TP2").update(first_he=9)
    with pytest.raises(Refusal, match="TP1 and TP2 overlap in HE 9"):
        market.make_year(staff)
    assert not BudgetYear.objects.exists()


def test_a_term_waits_for_the_carry_forward_unless_it_is_waived(staff):
    second = market.make_year(staff).terms.all()[1]
    with pytest.raises(Refusal, match="has not been carried forward"):
        market.open_term(staff, second)
    assert market.open_term(staff, second, waiver_reason="Bought elsewhere.").state == "open"


def test_a_sara_figure_sets_the_on_peak_requirement(as_staff, staff):
    year = years.create_year(user=staff, rulebook=Rulebook.objects.get(code="2013"), start_year=2013)
    figure = {"season": "summer", "final": "on", "release_date": date(2013, 5, 1), "reserves_mw": 417}
    as_staff.post(reverse("ers:weights", args=[year.pk]), figure)
    assert [[period.capacity_mw for period in term.bought_periods()] for term in year.terms.all()] == [
        [None] * 4,
        [0, 1883, 1883, 0],
        [None] * 4,
    ]


def test_typed_means_give_caps_and_a_gap_saves_nothing(as_staff, staff):
    summer = market.make_year(staff, "2013", 2013, allocated=False).terms.all()[1]
    rrs = {
        2010: [6.11, 17.94, 20.04, 6.43],
        2011: [6.68, 175.45, 143.01, 12.40],
        2012: [3.99, 39.27, 41.91, 4.51],
    }
    typed = {
        f"{code}-{service}-{year}": str(mean if service == "price_rrs" else 1)
        for year, means in rrs.items()
        for code, mean in zip(["BH1", "BH2", "BH3", "NBH"], means, strict=True)
        for service in TypedMean.Service.values
    }
    url = reverse("ers:typed_means", args=[summer.pk])
    page = as_staff.post(url, typed | {"BH1-price_rrs-2011": ""}).text
    assert "no RRS prices for Jun 2011 to Sep 2011" in page
    assert 'value="175.45"' in page
    assert not TypedMean.objects.exists()
    working = as_staff.post(url, typed, follow=True).text
    assert [str(period.cap_10) for period in summer.bought_periods()] == ["5.59", "79.36", "79.36", "7.78"]
    assert "the greater of the RRS average of $77.55 and the program cost of $79.36" in working


def test_new_risk_factors_ask_for_a_reallocation(as_staff, staff):
    year = market.make_year(staff)
    factors = {f"cell-{period.pk}": 1 for term in year.terms.all() for period in term.periods.all()}
    page = as_staff.post(reverse("ers:weights", args=[year.pk]), factors, follow=True).text
    assert "until the year is reallocated" in page
    page = as_staff.post(reverse("ers:allocate", args=[year.pk]), {"reason": "Flat risk."}, follow=True).text
    assert "until the year is reallocated" not in page
    export = as_staff.get(f"{year.get_absolute_url()}?export=worksheet.csv").text.splitlines()[1:]
    # With equal weights every period inflects at $75M ÷ (8,760 h × $80).
    assert {Decimal(line.rpartition(",")[2]) for line in export} == {Decimal("107.021")}


def test_a_rulebook_has_one_year_for_the_same_dates(staff):
    market.make_year(staff)
    with pytest.raises(Refusal, match="already covers these dates"):
        market.make_year(staff, name="Twin")


def test_an_offer_for_a_period_that_buys_nothing_is_warned_of(staff):
    summer = market.open_term(staff, market.make_year(staff, "2013").terms.all()[1], waiver_reason="Skipped.")
    with pytest.raises(Refusal, match="BH1 buys nothing"):
        market.submit(market.make_provider("A", "R1"), summer, "R1,NWS-30,BH1,1,1")


def test_a_step_that_is_done_is_not_offered_again(as_staff, staff):
    term = market.open_term(staff, market.make_year(staff).terms.first())
    assert as_staff.get(reverse("ers:announce", args=[term.pk])).url == term.get_absolute_url()
