from decimal import Decimal

import pytest
from django.db import DatabaseError, connection, transaction

from ercotas.core import runs
from ercotas.core.errors import Refusal
from procurement.ers.models import Award, BudgetYear, Clearing, Posting
from procurement.ers.services import clearings
from tests.ers import market


@pytest.fixture
def draft(staff):
    term = market.open_term(staff, market.make_year(staff, "2013", 2031).terms.first())
    seller = market.make_provider("A", "R1", "R2", "R3")
    lines = ["R1,NWS-10,BH1,10,8", "R2,NWS-30,BH1,20,5", "R3,NWS-30,BH1,5,16"]
    market.submit(seller, term, *lines, accept_rejections=True)
    return market.clear(staff, market.close(staff, term))


def test_a_draft_stores_every_outcome_and_moves_no_money(draft):
    # Feb–May 2031 has 84 business days of 5 hours: 420 × (10 × $8 + 20 × $5).
    assert draft.cost == Decimal("75600.00")
    assert list(Award.objects.values_list("offer__resource__code", "outcome", "clearing_price")) == [
        ("R2", "awarded", 5),
        ("R1", "awarded", 8),
        ("R3", "rejected", None),
    ]
    assert not Posting.objects.filter(kind="commit").exists()


def test_publishing_twice_commits_once(staff, draft):
    clearings.publish(user=staff, clearing=draft)
    with pytest.raises(Refusal, match="were published on"):
        clearings.publish(user=staff, clearing=draft)
    assert [entry.amount for entry in Posting.objects.get(kind="commit").entries.all()] == [draft.cost]


def test_publishing_twice_at_once_commits_once(staff, draft, race):
    copies = [Clearing.objects.get(pk=draft.pk) for _ in range(4)]
    outcomes = race(*(lambda copy=copy: clearings.publish(user=staff, clearing=copy) for copy in copies))
    assert sorted(type(outcome).__name__ for outcome in outcomes) == [
        "NoneType",
        "Refusal",
        "Refusal",
        "Refusal",
    ]
    assert Posting.objects.filter(kind="commit").count() == 1


def test_a_draft_whose_inputs_changed_is_refused(staff, draft):
    BudgetYear.objects.update(pricing="single")
    with pytest.raises(Refusal, match="inputs have changed"):
        clearings.publish(user=staff, clearing=draft)


def test_a_replaced_draft_is_refused(staff, draft):
    market.clear(staff, draft.term)
    with pytest.raises(Refusal, match="replaced"):
        clearings.publish(user=staff, clearing=draft)


def test_offers_changed_behind_the_triggers_are_not_cleared(staff, draft):
    with connection.cursor() as cursor:
        cursor.execute("SET session_replication_role = replica")
        cursor.execute("UPDATE ers_offer SET price = 1")
        cursor.execute("RESET session_replication_role")
    run = runs.execute(clearings.start_clearing(user=staff, term=draft.term).pk)
    assert (run.state, "no longer match" in run.summary) == ("refused", True)


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE ers_award SET cost = 1",
        "DELETE FROM ers_award",
        "UPDATE ers_periodresult SET cost = 1",
        "UPDATE ers_clearing SET cost = 1",
        "UPDATE ers_clearing SET state = 'draft'",
        "UPDATE ers_offer SET price = 1",
        "UPDATE ers_period SET cap_10 = 1",
        "UPDATE procurement_resource SET code = code || 'X'",
    ],
)
def test_the_database_freezes_a_published_result(staff, draft, statement):
    clearings.publish(user=staff, clearing=draft)
    with pytest.raises(DatabaseError, match="pgtrigger"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)
