from decimal import Decimal

import pytest
from django.db import DatabaseError, connection, transaction
from django.urls import reverse

from ercotas.core.errors import Refusal
from ercotas.core.models import Run
from procurement.ers.models import Clearing, Posting
from procurement.ers.services import clearings, corrections, what_ifs
from tests.ers import market


@pytest.fixture
def seller(db):
    return market.make_provider("A", "R1", "R2")


@pytest.fixture
def term(staff, seller):
    """BH1 has 420 hours, so the real cost is 420 × (10 × $8 + 20 × $5) = $75,600."""
    term = market.open_term(staff, market.make_year(staff, "2013", 2031).terms.first())
    market.submit(seller, term, "R1,NWS-10,BH1,10,8", "R2,NWS-30,BH1,20,5")
    return term


def ask(staff, term, **question):
    run = market.finish(what_ifs.start_what_if(user=staff, term=term, label="Suppose", **question))
    return Clearing.objects.get(run=run)


def test_each_parameter_changes_the_result_beside_the_real_one(staff, term):
    market.close(staff, term)
    for question, mw, cost in [
        ({"pricing": "single"}, 30, 420 * 30 * 8),
        ({"changes": {"BH1": {"spend_cap": Decimal(50_000)}}}, 20, 420 * 20 * 5),
        ({"changes": {"BH1": {"cap_30": Decimal(4)}}}, 10, 420 * 10 * 8),
        ({"changes": {"BH1": {"max_mw": Decimal(25)}}}, 20, 420 * 20 * 5),
    ]:
        compared = what_ifs.comparison(ask(staff, term, **question))
        assert (compared.what_if[0]["awarded_mw"], compared.what_if[0]["cost"]) == (mw, cost)
        assert (compared.real_clearing, compared.real[-1]["cost"]) == (None, 75_600)


def test_a_what_if_changes_nothing_real_and_cannot_be_published(staff, term):
    draft = market.clear(staff, market.close(staff, term))
    postings = Posting.objects.count()
    what_if = ask(staff, term, pricing="single")
    assert what_ifs.comparison(what_if).real_clearing == draft
    with pytest.raises(Refusal, match="what-if cannot be published"):
        clearings.publish(user=staff, clearing=what_if)
    for state in ("published", "draft"):
        with pytest.raises(DatabaseError, match="Invalid transition"), transaction.atomic():
            connection.cursor().execute(
                "UPDATE ers_clearing SET state = %s WHERE id = %s", [state, what_if.pk]
            )
    term.refresh_from_db()
    assert (term.state, term.clearings.drafts().get(), Posting.objects.count()) == ("draft", draft, postings)
    clearings.publish(user=staff, clearing=draft)
    with pytest.raises(Refusal, match="what-if cannot be published"):
        corrections.publish(user=staff, clearing=what_if)


def test_a_what_if_needs_a_closed_window_and_a_sound_change(staff, term):
    with pytest.raises(Refusal, match="at the step “Open”"):
        ask(staff, term, pricing="single")
    market.close(staff, term)
    for question, refusal in [
        ({}, "Nothing differs"),
        ({"pricing": "as_bid"}, "not a way of pricing"),
        ({"changes": {"TP9": {}}}, "does not buy TP9"),
        ({"changes": {"BH1": {"spend_cap": Decimal(-1)}}}, "Spend cap"),
        ({"changes": {"BH1": {"cap_10": Decimal("1.001")}}}, "2 decimal places"),
    ]:
        with pytest.raises(Refusal, match=refusal):
            ask(staff, term, **question)


def test_the_curve_clears_the_book_at_each_budget(staff, seller):
    term = market.open_term(staff, market.make_year(staff).terms.first())
    market.submit(seller, term, "R1,NWS-10,TP1,9000,80,yes")
    market.publish(staff, term)
    compared = what_ifs.comparison(ask(staff, term, pricing="by_ramp"))
    cap, hours = compared.real[0]["spend_cap"], compared.real[0]["hours"]
    for multiple, point in zip(what_ifs.MULTIPLES, compared.curve, strict=True):
        assert 0 <= cap * multiple / (80 * hours) - point[0]["awarded_mw"] < Decimal("0.0011")


def test_staff_ask_auditors_read_and_providers_see_nothing(client, staff, auditor, seller, term):
    market.publish(staff, term)
    client.force_login(staff)
    new = reverse("ers:what_if_ask", args=[term.pk])
    typed = {field.name: field.value() or "" for field in client.get(new).context["form"]}
    assert client.post(new, typed | {"label": "Double", "percent": 200}).status_code == 302
    run = market.finish(Run.objects.get(title__startswith="What-if"))
    what_if, real = Clearing.objects.get(run=run), term.clearings.in_force().get()
    assert what_if.results.first().spend_cap == 2 * real.results.first().spend_cap
    urls = [
        run.result_url,
        run.back_url,
        what_if.get_absolute_url(),
        what_if.results.first().get_absolute_url(),
    ]
    for user in (staff, auditor):
        client.force_login(user)
        for url in urls:
            page = client.get(url).text
            assert "Double" in page
            assert "/publish/" not in page
            assert "/correct/" not in page
    assert client.get(new).status_code == 403
    assert client.get(reverse("ers:report", args=[what_if.pk])).status_code == 404
    client.force_login(seller)
    assert [client.get(url).status_code for url in urls] == [403, 403, 404, 404]
