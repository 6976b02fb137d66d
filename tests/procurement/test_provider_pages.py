import hashlib

import pytest
from django.urls import reverse
from pghistory.models import Events

from ercotas.core import clock
from procurement.ers.services import terms
from procurement.models import Resource
from tests.ers import market

pytestmark = pytest.mark.django_db


def url(name, *args):
    return reverse(f"procurement:{name}", args=args)


def listed(client):
    return [(each.number, each.status) for each in client.get(url("receipts")).context["table"].data]


@pytest.fixture
def acme(client):
    user = market.make_provider("ACME", "ALDER")
    client.force_login(user)
    return user


@pytest.fixture
def rival():
    return market.make_provider("RIVAL", "OAK")


@pytest.fixture
def term(staff):
    return market.open_term(staff, market.make_year(staff).terms.first())


def test_a_receipt_downloads_as_hashed_and_says_when_it_is_replaced(client, acme, term):
    first = market.submit(acme, term, "ALDER,NWS-10,TP1,5,7.5")
    assert "These offers stand" in client.get(url("receipt", first.pk)).text
    second = market.submit(acme, term, "ALDER,NWS-10,TP1,6,7.5")
    page = client.get(url("receipt", first.pk)).text
    assert second.number in page
    assert hashlib.sha256(client.get(url("receipt_download", first.pk)).content).hexdigest() in page
    exported = client.get(url("receipt", first.pk), {"export": "table.csv"}).text
    assert exported.splitlines()[1] == "ACME,ALDER,NWS-10,TP1,5.000,7.50,no,,no"
    assert listed(client) == [(second.number, "Stands"), (first.number, "Replaced")]
    assert first.number in client.get(url("receipts"), {"export": "table.csv", "status": "Replaced"}).text


def test_a_receipt_is_sealed_until_the_window_closes(client, acme, rival, staff, auditor, term):
    receipt = market.submit(acme, term, "ALDER,NWS-10,TP1,5,7.5")

    def seen_by(user):
        client.force_login(user)
        codes = {client.get(url(name, receipt.pk)).status_code for name in ("receipt", "receipt_download")}
        return codes, len(listed(client))

    assert [seen_by(user) for user in (staff, auditor, rival)] == [({404}, 0)] * 3
    market.close(staff, term)
    assert [seen_by(user) for user in (staff, auditor, rival)] == [({200}, 1), ({200}, 1), ({404}, 0)]


def test_a_receipt_no_longer_stands_once_its_auction_is_run_again(client, acme, staff, term):
    receipt = market.submit(acme, term, "ALDER,NWS-10,TP1,5,7.5")
    market.close(staff, term)
    now = clock.now()
    terms.rerun(user=staff, term=term, opens_at=now, closes_at=now + market.HOUR, reason="Outage")
    assert listed(client) == [(receipt.number, "Set aside")]


def test_a_provider_adds_renames_and_deactivates_on_the_record(client, acme):
    client.post(url("resource_add"), {"code": " elm ", "name": "Mill"})
    elm = Resource.objects.get(code="ELM")
    client.post(url("resource_edit", elm.pk), {"code": "OTHER", "name": "Old mill"})
    elm.refresh_from_db()
    assert (elm.code, elm.name, elm.is_active) == ("ELM", "Old mill", False)
    assert [event.pgh_context["user"] for event in Events.objects.tracks(elm)] == [acme.pk] * 2
    shown = client.get(url("resources"), {"is_active": "False"}).context["table"].data
    assert list(shown) == [elm]


def test_a_taken_or_malformed_code_is_refused_and_a_rivals_resource_is_out_of_reach(client, acme, rival):
    for code, message in (("oak", "OAK is taken"), ("alder", "already have ALDER"), ("a b", "Use letters")):
        assert message in client.post(url("resource_add"), {"code": code}).context["refusal"]
    assert client.post(url("resource_edit", Resource.objects.get(code="OAK").pk)).status_code == 404
    assert Resource.objects.count() == 2


def test_an_import_is_previewed_and_then_saved(client, acme):
    preview = client.post(url("resource_import"), {"text": "Resource\tName\nalder\t=Pump, north\nelm\t\n"})
    assert preview.context["tally"] == "1 changed, 1 new"
    assert Resource.objects.count() == 1
    client.post(url("resource_import"), {"previewed": preview.context["previewed"]})
    assert list(Resource.objects.values_list("code", "name")) == [("ALDER", "=Pump, north"), ("ELM", "")]


@pytest.mark.parametrize("field", ["text", "previewed"])
def test_a_bad_import_names_every_row_and_saves_nothing(client, acme, rival, field):
    response = client.post(url("resource_import"), {field: "code,name\nELM,\nOAK,Mine\nelm,\nA/B,\n"})
    assert [problem.row for problem in response.context["problems"]] == [3, 4, 5]
    assert Resource.objects.count() == 2


def test_a_login_without_a_provider_is_told_what_to_do(client, django_user_model, term):
    client.force_login(django_user_model.objects.create_user("new", role="provider"))
    pages = [url(name) for name in ("resources", "resource_add", "resource_import", "receipts")]
    pages += [
        reverse(f"ers:offer_{name}", args=[term.pk]) for name in ("form", "workbook", "upload", "withdraw")
    ]
    for page in pages:
        assert "Ask staff to link" in client.get(page).text
