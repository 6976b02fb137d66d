from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.management import call_command

from ercotas import demo
from ercotas.core import clock
from ercotas.core.errors import Refusal
from ercotas.core.models import Installation, Notice, User
from ercotas.demo.ers_auction import WINDOW, at
from ercotas.demo.ers_current import calendar
from procurement.ers.models import Award, BudgetYear, Posting
from procurement.ers.services import ledger
from procurement.models import Provider, Submission
from procurement.services.windows import who_has_submitted


@pytest.mark.parametrize(
    ("today", "start_year"),
    [("2026-12-20", 2026), ("2027-01-01", 2026), ("2027-05-31", 2026), ("2027-06-01", 2027)],
)
def test_the_live_year_is_the_earliest_whose_third_term_has_not_started(today, start_year):
    assert calendar(date.fromisoformat(today)).start_year == start_year


def test_on_any_day_two_windows_have_closed_in_turn_and_the_third_has_days_to_go():
    for today in (date(2027, 1, 1) + timedelta(days=n) for n in range(731)):
        days = calendar(today)
        assert days.first + WINDOW + timedelta(days=1) < days.second
        assert days.second + WINDOW < days.third < today < days.third + WINDOW - timedelta(days=3)


def check_finished_year(year):
    rows = Posting.objects.get(year=year, kind="allocate").working
    products = [row["weight"] * row["hours"] * Decimal(row["price_cap"]) for row in rows]
    assert sum(products) == Decimal("114629694.44")
    assert (rows[6]["period"], rows[6]["amount"]) == ("BH3", "21901009.13")
    assert year.closed_at
    assert {term.state for term in year.terms.all()} == {"carried"}
    assert ledger.balances(year)[ledger.EXPIRED] > 500_000


def check_live_year(year):
    first, _, third, _ = terms = year.terms.all()
    assert [term.state for term in terms] == ["carried", "closed", "open", "set_up"]
    assert third.window.closes_at > clock.now() + timedelta(days=3)
    submitted = {provider.code for provider in who_has_submitted(third.window)}
    assert submitted
    assert "ALDER" not in submitted
    for result in first.clearings.get().results.all():
        assert 1100 < result.awarded_mw < 2900
        assert result.spend_cap * Decimal("0.7") < result.cost <= result.spend_cap
    own = Award.objects.filter(offer__period__term=first, offer__resource__provider__code="ALDER")
    assert set(own.values_list("outcome", flat=True)) == {"awarded", "prorated", "rejected", "self_provided"}


def test_the_demo_reproduces_the_worksheet_and_leaves_each_role_work_and_a_login(db, client):
    with clock.pretend(at(date(2031, 6, 1), 0)):
        old_logins = demo.ensure_demo()
        check_finished_year(BudgetYear.objects.get(rulebook_code="2013"))
        check_live_year(BudgetYear.objects.get(rulebook_code="current"))
        assert not Submission.objects.filter(received_at__gt=clock.now()).exists()
    assert Notice.objects.filter(user__username="provider", read_at=None).count() in (1, 2)
    assert not Provider.objects.exclude(name__contains="synthetic").exists()

    User.objects.filter(username="auditor").update(is_active=False)
    logins = demo.ensure_demo()
    assert [role for role, _, _ in logins] == ["Staff", "Provider", "Auditor"]
    assert BudgetYear.objects.count() == 2
    assert not User.objects.get(username="staff").check_password(old_logins[0][2])
    for _, username, password in logins:
        assert client.post("/login/", {"username": username, "password": password}).status_code == 302
        client.logout()
    with pytest.raises(Refusal, match="already loaded"):
        call_command("load_demo")


@pytest.mark.parametrize("load", [demo.ensure_demo, lambda: call_command("load_demo")])
def test_the_demo_never_mixes_with_real_data(staff, load):
    with pytest.raises(Refusal, match="already holds data"):
        load()
    assert not Installation.current().is_demo
    assert User.objects.get().check_password("pw")
