from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest
from django.urls import reverse

from ercotas.core import clock, runs
from ercotas.core.errors import Refusal
from ercotas.core.models import Run
from procurement.ers.models import Clearing, Posting, Renewal, Settlement
from procurement.ers.rules import contracts as rules
from procurement.ers.services import budget, clearings, contracts, corrections, ledger, renewals, settlements
from procurement.ers.services.ledger_check import check_year
from tests.ers import books, market

MONDAY = date(2030, 12, 2)
DAY = timedelta(days=1)


@pytest.fixture
def seller(db):
    return market.make_provider("QSE", "R1", "R2")


@pytest.fixture
def term(staff, seller):
    """Dec–Mar under current, carried forward: R1 holds 3 MW at $10 for 100 hours of TP1, and opted in."""
    term = books.small_year(staff, "current").terms.first()
    books.auction(staff, seller, term, mw=3, price=10)
    budget.carry_forward(user=staff, term=term)
    contracts.opt_in(user=seller, term=term, resources=["R1"])
    yield term
    assert check_year(term.year).faults == []


def renew(staff, term, **options):
    books.deploy(staff, term, MONDAY, 24)
    return renewals.renew(user=staff, term=term, service="NWS-10", start_date=MONDAY + 2 * DAY, **options)


@pytest.mark.parametrize(
    ("deployed", "served", "paid"),
    [(False, 1, "720.00"), (True, 1, "540.00"), (True, Fraction(1, 2), "510.00")],
    ids=["availability alone", "a quarter availability", "an eighth, cut short half way"],
)
def test_payment_follows_ercots_formula(deployed, served, paid):
    weight = rules.availability_weight(deployed=deployed, share_served=served)
    factors = {"test_factor": Decimal("0.8"), "availability": Decimal("0.9"), "performance": Decimal("0.6")}
    assert rules.payment(price=Decimal(5), hours=100, mw=Decimal(2), weight=weight, **factors) == Decimal(
        paid
    )


def test_hours_run_out_at_the_end_of_the_deployment_that_uses_the_last(staff, term):
    books.deploy(staff, term, MONDAY, 20)
    with pytest.raises(Refusal, match="has 4 hours of deployment left"):
        renewals.renew(user=staff, term=term, service="NWS-10", start_date=MONDAY + DAY)
    with pytest.raises(Refusal, match="already logged"):
        books.deploy(staff, term, MONDAY, 1)
    books.deploy(staff, term, MONDAY + DAY, 6)
    assert contracts.contracts(term)["NWS-10"][0].exhausted_at == books.on(MONDAY + DAY, 12)
    with pytest.raises(Refusal, match="was exhausted on 3 Dec 2030, 12:00 CST"):
        books.deploy(staff, term, MONDAY + 2 * DAY, 1)


def test_a_renewal_buys_only_the_hours_that_are_left_and_only_who_opted_in(staff, seller, term):
    books.deploy(staff, term, MONDAY, 24)
    last_week = {"term": term, "service": "NWS-10", "start_date": date(2031, 3, 24)}
    assert renewals.plan_renewal(**last_week).cost == 6 * 4 * 3 * 10  # six business days of four hours
    contracts.opt_in(user=seller, term=term, resources=[])
    with pytest.raises(Refusal, match="has opted in"):
        renewals.renew(user=staff, **last_week)


def test_reserve_money_that_a_renewal_is_not_paid_goes_back_to_the_reserve(staff, term):
    assert renew(staff, term).from_reserve == 3000
    before = books.term_balances(term.year)
    books.settle(staff, term, "R1,1,1,0.5")
    assert ledger.balances(term.year)[ledger.RESERVE] == 25_000_000 - 1500
    assert sum(books.term_balances(term.year)) == sum(before) + 1500


def test_unclosed_terms_pay_for_a_renewal_only_if_staff_confirm(staff, seller):
    term = books.small_year(staff, "2013", start_year=2031).terms.first()
    books.auction(staff, seller, term, mw=3, price=10)
    budget.carry_forward(user=staff, term=term)
    contracts.opt_in(user=seller, term=term, resources=["R1"])
    books.deploy(staff, term, date(2031, 2, 3), 12)
    choice = {"user": staff, "term": term, "service": "NWS-10", "start_date": date(2031, 2, 4)}
    with pytest.raises(Refusal, match=r"\$3,000.00 short"):
        renewals.renew(**choice)
    renewals.renew(**choice, use_unclosed=True)
    assert sum(books.term_balances(term.year)) == 120_000 - 6000


def test_exhaustion_cuts_the_weight_of_availability(staff, term):
    books.deploy(staff, term, MONDAY, 24)
    line = books.settle(staff, term, "R1,1,0.5,1").lines.get()
    # TP1 has 4 hours on each of 82 business days. Monday's 4 and one of Tuesday's began before 06:00.
    assert line.weight == round(Decimal(5) / 328 / 4, 6)
    assert line.payment == round(1500 + 1500 * Decimal(5) / 328 / 4, 2)


def test_settling_again_pays_the_difference_and_keeps_both(staff, term):
    first = books.settle(staff, term, "R1,0.5,,1")
    with pytest.raises(Refusal, match="Give a reason"):
        books.settle(staff, term, "R1,1,,1")
    books.settle(staff, term, "R1,0.9,,1", reason="New meter data.")
    first.refresh_from_db()
    assert (first.state, sum(books.term_balances(term.year))) == ("superseded", 100_000 - 2700)
    with pytest.raises(Refusal, match="has been settled"):
        books.correct(staff, term, excluded=["R1"])


def test_a_bad_factor_file_names_every_row_and_saves_nothing(staff, term):
    books.deploy(staff, term, MONDAY, 1)
    for lines, expected in (
        (
            ["R1,95,x,1", "R9,1,1,1"],
            ["row 2, column availability", "row 2, column performance", "row 3, column resource"],
        ),
        (["R1,1,,1"], ["R1 was deployed"]),
        ([], ["no factors for R1 TP1"]),
    ):
        with pytest.raises(AssertionError):
            books.settle(staff, term, *lines)
        problems = Run.objects.first().problems
        assert [part in problem for part, problem in zip(expected, problems, strict=True)] == [True] * len(
            expected
        )
    assert not Settlement.objects.exists()


def test_a_settlement_draft_is_refused_once_a_deployment_has_been_logged(staff, term):
    draft = books.draft_settlement(staff, term, "R1,1,1,1")
    books.deploy(staff, term, MONDAY, 1)
    with pytest.raises(Refusal, match="have changed"):
        settlements.publish(user=staff, settlement=draft)


def test_a_dearer_correction_with_no_money_left_changes_nothing(staff, term):
    books.expire(staff, term.year)
    postings = Posting.objects.count()
    with pytest.raises(Refusal, match=r"needs \$4,500.00 and is \$1,500.00 short"):
        books.correct(staff, term, hours={"TP1": 150})
    assert (Posting.objects.count(), Clearing.objects.in_force().get().cost) == (postings, 3000)


def test_a_correction_is_published_once_and_only_as_a_correction(staff, term, race):
    draft = books.draft_correction(staff, term, hours={"TP1": 90})
    with pytest.raises(Refusal, match="is a correction"):
        clearings.publish(user=staff, clearing=draft)
    copies = [Clearing.objects.get(pk=draft.pk) for _ in range(2)]
    race(*(lambda copy=copy: corrections.publish(user=staff, clearing=copy) for copy in copies))
    assert (Posting.objects.filter(kind="reverse").count(), sum(books.term_balances(term.year))) == (
        1,
        97_300,
    )


def test_the_pages_take_a_term_through_correction_renewal_and_settlement(client, staff, seller, term):
    def run_and_publish(response, model, route):
        draft = model.objects.get(run=runs.execute(Run.objects.get(pk=response.url.split("/")[-2]).pk))
        assert "Publish" in client.get(draft.get_absolute_url()).text
        client.post(reverse(route, args=[draft.pk]))
        return draft

    client.force_login(staff)
    first = contracts.results_of(term)
    form = {"reason": "A holiday was missed.", "hours-TP1": 96, "hours-TP2": 100}
    corrected = run_and_publish(
        client.post(reverse("ers:correct", args=[first.pk]), form), Clearing, "ers:publish"
    )
    with clock.pretend(books.on(MONDAY + 5 * DAY)):
        times = {"services": ["NWS-10"], "started_at": "2030-12-02T06:00", "ended_at": "2030-12-03T06:00"}
        assert (
            "NWS-10 is exhausted"
            in client.post(reverse("ers:log_deployment", args=[term.pk]), times, follow=True).text
        )
        url = reverse("ers:renew", args=[term.pk])
        assert "<strong>$2,880.00</strong>" in client.get(url).text
        assert "now comes to $2,880.00" in client.post(url, {"previewed_cost": "1"}).text
        client.post(url, {"previewed_cost": "2880"})
    with clock.pretend(books.on(date(2031, 5, 1))):
        assert "Upload its factors" in client.get("/").text
        factors = {"text": "resource,renewal,availability,performance,test_factor\nR1,,1,1,1\nR1,1,0.5,,1"}
        settled = run_and_publish(
            client.post(reverse("ers:settle", args=[term.pk]), factors), Settlement, "ers:publish_settlement"
        )

    addresses = [
        settled.get_absolute_url(),
        reverse("ers:changes", args=[corrected.pk]),
        Renewal.objects.get().get_absolute_url(),
    ]
    client.force_login(seller)
    assert [
        figure in client.get(url).text
        for url, figure in zip(addresses, ["$4,320.00", "−$120.00", "R1"], strict=True)
    ] == [True] * 3
    assert "superseded by" in client.get(first.get_absolute_url()).text
    client.force_login(market.make_provider("RIVAL"))
    assert not any(">R1<" in client.get(url).text for url in addresses)
