"""Bookkeeping stories, worked by hand."""

from decimal import Decimal

import pytest

from ercotas.core import clock
from ercotas.core.errors import Refusal
from ercotas.core.market_time import day_start
from procurement.ers.models import BudgetYear
from procurement.ers.services import budget, ledger
from procurement.ers.services.ledger import EXPIRED, HELD_BACK, RESERVE, SOURCE
from procurement.ers.services.ledger_check import check_year
from tests.ers import market
from tests.ers.books import auction, expire, small_year, term_balances, weigh

both = pytest.mark.parametrize("rulebook", ["2013", "current"])


@pytest.fixture(autouse=True)
def every_story_ends_with_sound_books(db):
    yield
    assert [fault for year in BudgetYear.objects.all() for fault in check_year(year).faults] == []


@pytest.fixture
def provider(db):
    return market.make_provider("QSE", "R1", "R2")


@pytest.mark.parametrize(
    ("rulebook", "shares", "reserve"),
    [("2013", [20_000, 40_000, 60_000], 0), ("current", [10_000, 20_000, 30_000, 40_000], 25_000_000)],
)
def test_allocation_shares_the_budget_by_weight_and_sets_the_reserve_aside(staff, rulebook, shares, reserve):
    year = small_year(staff, rulebook)
    assert term_balances(year) == shares
    assert ledger.balances(year)[RESERVE] == reserve
    assert ledger.balances(year)[SOURCE] == -sum(shares) - reserve


@both
def test_a_reallocation_that_moves_nothing_is_refused(staff, rulebook):
    with pytest.raises(Refusal, match="nothing to move"):
        budget.allocate(user=staff, year=small_year(staff, rulebook))


def test_reallocating_during_a_window_tells_providers_the_new_caps(staff, provider):
    year = small_year(staff, "2013")
    first = market.open_term(staff, year.terms.first())
    weigh(year.terms.last(), 10)  # 1 : 2 : 1
    budget.allocate(user=staff, year=year)
    assert term_balances(year) == [30_000, 60_000, 30_000]
    notice = provider.notices.get(subject=f"Spend caps changed: ERS {first}")
    assert "BH1 $15,000.00; BH2 $15,000.00" in notice.body


def test_reallocation_leaves_a_closed_term_alone(staff, provider):
    year = small_year(staff, "2013")
    first = market.close(staff, market.open_term(staff, year.terms.first()))
    weigh(year.terms.last(), 20)
    budget.allocate(user=staff, year=year)
    assert term_balances(year) == [20_000, 50_000, 50_000]
    assert [each.spend_cap for each in ledger.period_terms(first)] == [10_000, 10_000]
    assert not provider.notices.filter(subject__startswith="Spend caps changed")


@pytest.mark.parametrize(
    ("rulebook", "after"),
    [
        ("2013", [0, 40_000 + 15_500, 60_000]),  # all to the next term
        (
            "current",
            [0, Decimal("21222.22"), Decimal("31833.34"), Decimal("42444.44")],
        ),  # $5,500 by 2 : 3 : 4
    ],
)
def test_unspent_money_carries_but_self_provision_never_does(staff, provider, rulebook, after):
    year = small_year(staff, rulebook)
    first = year.terms.first()
    auction(staff, provider, first, mw="3.5", price=10, self_provided_mw=1)
    budget.carry_forward(user=staff, term=first)
    assert term_balances(year) == after
    kept = year.accounts.filter(period__term=first).exclude(balance=0)
    assert dict(kept.values_list("kind", "balance")) == {"committed": 3500, "self_provided": 1000}


@pytest.mark.parametrize(
    ("rulebook", "held", "carried", "released"),
    [
        ("2013", 5000, [0, 55_000, 60_000], [0, 55_900, 60_000]),
        ("current", 1000, [0, 22_000, 33_000, 44_000], [0, 22_200, 33_300, 44_400]),
    ],
)
def test_money_held_back_can_be_released_later(staff, provider, rulebook, held, carried, released):
    year = small_year(staff, rulebook)
    first = auction(staff, provider, year.terms.first()).term
    budget.carry_forward(user=staff, term=first, hold_back=Decimal(held))
    assert term_balances(year) == carried
    budget.release_held_back(user=staff, year=year, amount=Decimal(900), reason="Mild weather.")
    assert term_balances(year) == released
    assert ledger.balances(year)[HELD_BACK] == held - 900
    with pytest.raises(Refusal, match="cannot be released"):
        budget.release_held_back(user=staff, year=year, amount=Decimal(held), reason="Too much.")


@pytest.mark.parametrize("amount", ["20000.01", "-1", "0.001"])
def test_only_whole_cents_that_are_unspent_can_be_held_back(staff, provider, amount):
    year = small_year(staff, "2013")
    first = auction(staff, provider, year.terms.first()).term
    with pytest.raises(Refusal, match="cannot be held back"):
        budget.carry_forward(user=staff, term=first, hold_back=Decimal(amount))
    assert term_balances(year) == [20_000, 40_000, 60_000]


@pytest.mark.parametrize(("rulebook", "unspent"), [("2013", 59_000), ("current", 39_000)])
def test_what_the_last_term_leaves_is_held_back(staff, provider, rulebook, unspent):
    year = small_year(staff, rulebook)
    last = auction(staff, provider, year.terms.last(), waiver_reason="Late start.", mw=1, price=10).term
    budget.carry_forward(user=staff, term=last)
    assert ledger.balances(year)[HELD_BACK] == unspent
    with pytest.raises(Refusal, match="No unclosed term"):
        budget.release_held_back(user=staff, year=year, amount=Decimal(1), reason="Try.")


def test_after_a_waiver_late_money_skips_the_term_that_has_frozen(staff, provider):
    year = small_year(staff, "2013")
    first, second, _ = year.terms.all()
    auction(staff, provider, first)
    with pytest.raises(Refusal, match="has not been carried forward"):
        market.open_term(staff, second)
    market.close(staff, market.open_term(staff, second, waiver_reason="Under dispute."))
    budget.carry_forward(user=staff, term=first)
    assert term_balances(year) == [0, 40_000, 80_000]


@pytest.mark.parametrize("carry", BudgetYear.Carry.values)
def test_a_term_passed_over_gets_no_money_and_gives_up_its_own_at_a_reallocation(staff, provider, carry):
    year = small_year(staff, "current")
    BudgetYear.objects.update(carry=carry)
    first, _, third, _ = year.terms.all()
    auction(staff, provider, first)
    auction(staff, provider, third, waiver_reason="Nothing is bought in spring.")
    budget.carry_forward(user=staff, term=first, hold_back=Decimal(1000))
    assert term_balances(year) == [0, 20_000, 30_000, 49_000]
    budget.release_held_back(user=staff, year=year, amount=Decimal(1000), reason="Not needed.")
    assert term_balances(year) == [0, 20_000, 30_000, 50_000]
    budget.allocate(user=staff, year=year)
    assert term_balances(year) == [0, 0, 30_000, 70_000]


@pytest.mark.parametrize(("rulebook", "expired"), [("2013", 117_000), ("current", 25_097_000)])
def test_everything_uncommitted_expires_and_nothing_moves_afterwards(staff, provider, rulebook, expired):
    year = small_year(staff, rulebook)
    first = auction(staff, provider, year.terms.first(), mw=3, price=10).term
    budget.carry_forward(user=staff, term=first, hold_back=Decimal(500))
    expire(staff, year)
    assert ledger.balances(year)[EXPIRED] == expired
    with pytest.raises(Refusal, match="is closed"):
        budget.allocate(user=staff, year=year)


def test_a_year_closes_only_once_it_has_ended_with_no_auction_under_way(staff):
    year = small_year(staff, "2013")
    with clock.pretend(day_start(year.last_date)), pytest.raises(Refusal, match="runs until 31 Jan 2031"):
        budget.close_year(user=staff, year=year)
    market.open_term(staff, year.terms.first())
    with pytest.raises(Refusal, match="Publish the results of Feb–May 2030"):
        expire(staff, year)
