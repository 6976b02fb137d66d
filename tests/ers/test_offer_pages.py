import io
from decimal import Decimal
from html.parser import HTMLParser

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from ercotas.core import clock
from ercotas.core.tabular import Source, open_sheets
from procurement.ers.models import Allowance
from procurement.models import Resource, Submission
from tests.ers import market

pytestmark = pytest.mark.django_db
HEADER = "resource,service,period,mw,price,prorate,min_mw\n"
ALDER = {"service:ALDER": "NWS-10", "mw:ALDER:TP1": "5", "price:ALDER:TP1": "$7.50"}


class Fields(HTMLParser):
    """What a browser without scripts would send from a page, and its "submit anyway" value."""

    def __init__(self, response):
        super().__init__()
        self.sent, self.invalid, self.anyway, self.select = {}, set(), None, None
        self.feed(response.text)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        name = attrs.get("name")
        self.option = tag == "option" and "selected" in attrs
        if "aria-invalid" in attrs:
            self.invalid.add(name)
        if tag == "select":
            self.select = name
        elif name == "anyway":
            self.anyway = attrs["value"]
        elif (
            tag == "input" and attrs.get("value") and (attrs.get("type") != "checkbox" or "checked" in attrs)
        ):
            self.sent[name] = attrs["value"]

    def handle_data(self, data):
        if getattr(self, "option", False):
            self.sent[self.select], self.option = data, False


def typed(response):
    return {name: value for name, value in Fields(response).sent.items() if ":" in name}


def standing():
    return Submission.objects.standing().first().content.splitlines()[1:]


def url(name, term):
    return reverse(f"ers:offer_{name}", args=[term.pk])


@pytest.fixture
def acme(client):
    user = market.make_provider("ACME", "ALDER", "BIRCH")
    client.force_login(user)
    return user


@pytest.fixture
def term(staff, acme):
    return market.open_term(staff, market.make_year(staff).terms.first())


def test_the_grid_submits_and_reopens_with_the_standing_offers(client, term):
    extras = {"prorate:ALDER:TP1": "yes", "min_mw:ALDER:TP1": "2"}
    response = client.post(url("form", term), ALDER | extras | {"prorate:BIRCH:TP1": "yes"})
    assert response.url == Submission.objects.get().get_absolute_url()
    assert standing() == ["ACME,ALDER,NWS-10,TP1,5.000,7.50,yes,2.000,no"]
    assert typed(client.get(url("form", term))) == ALDER | extras | {"price:ALDER:TP1": "7.50"}


def test_errors_are_placed_by_resource_and_period_and_lose_nothing(client, term):
    sent = ALDER | {"mw:BIRCH:TP2": "<lots>", "price:BIRCH:TP2": "3", "mw:BIRCH:TP3": "1"}
    response = client.post(url("form", term), sent)
    assert [mark.place for mark in response.context["faults"]] == [
        "BIRCH",
        "BIRCH TP2, MW",
        "BIRCH TP3, price",
    ]
    assert Fields(response).invalid == {"service:BIRCH", "mw:BIRCH:TP2", "price:BIRCH:TP3"}
    assert typed(response) == sent
    assert not Submission.objects.exists()


def test_a_late_submission_is_refused_and_stays_on_the_page(client, term):
    with clock.pretend(term.window.closes_at):
        response = client.post(url("form", term), ALDER)
    assert "was not accepted" in response.text
    assert typed(response) == ALDER
    assert not Submission.objects.exists()


def test_a_resource_deactivated_meanwhile_keeps_what_was_typed(client, term):
    Resource.objects.filter(code="ALDER").update(is_active=False)
    response = client.post(url("form", term), ALDER)
    assert "no active resource" in response.text
    assert typed(response) == ALDER


def test_a_colleagues_revision_is_replaced_only_at_the_second_attempt(client, term, acme):
    opened = Fields(client.get(url("form", term))).sent
    market.submit(acme, term, "BIRCH,NWS-30,TP1,1,1")
    response = client.post(url("form", term), opened | ALDER)
    assert "Submit again to replace it" in response.text
    assert Submission.objects.count() == 1
    client.post(url("form", term), Fields(response).sent)
    assert standing() == ["ACME,ALDER,NWS-10,TP1,5.000,7.50,no,,no"]


def test_submit_anyway_covers_only_the_warnings_shown(client, term):
    response = client.post(url("form", term), ALDER | {"price:ALDER:TP1": "81"})
    assert "above the 10-minute price cap of $80.00" in response.text
    page = Fields(response)
    client.post(url("form", term), page.sent | {"anyway": page.anyway, "mw:ALDER:TP1": "0.01"})
    assert not Submission.objects.exists()
    client.post(url("form", term), page.sent | {"anyway": page.anyway})
    assert standing() == ["ACME,ALDER,NWS-10,TP1,5.000,81.00,no,,no"]


def test_copying_last_term_saves_nothing_and_says_what_is_left_out(client, staff, term, acme):
    market.submit(acme, term, "ALDER,NWS-10,TP1,5,7.5", "ALDER,NWS-10,TP7,5,7", "BIRCH,NWS-30,TP1,1,1")
    Resource.objects.filter(code="BIRCH").update(is_active=False)
    following = market.open_term(staff, term.year.terms.all()[1], waiver_reason="Early")
    following.periods.filter(code="TP7").update(enabled=False)
    response = client.get(url("form", following) + "?copy")
    assert typed(response) == ALDER | {"price:ALDER:TP1": "7.50"}
    assert sorted(response.context["left_out"]) == [
        "1 offer left out: BIRCH is no longer active.",
        "1 offer left out: this term has no TP7.",
    ]
    assert Submission.objects.count() == 1


def test_the_workbook_comes_back_as_the_same_offers(client, term, acme):
    Allowance.objects.create(
        period=term.periods.get(code="TP2"), provider=acme.membership.provider, mw=Decimal(3)
    )
    first = market.submit(acme, term, "ALDER,NWS-10,TP1,100.001,0,yes,0.3", "ALDER,NWS-10,TP2,3,,,,yes")
    book = client.get(url("workbook", term)).content
    offers, guide = (list(sheet) for sheet in open_sheets(Source("book.xlsx", book)))
    assert len(offers) == 1 + 2 * 8
    assert [guide[2][0], guide[2][3], guide[2][8]] == ["TP2", 80, 3]
    preview = client.post(url("upload", term), {"files": SimpleUploadedFile("book.xlsx", book)})
    assert "Not submitted yet" in preview.text
    assert Submission.objects.count() == 1
    client.post(url("form", term), Fields(preview).sent)
    second = Submission.objects.first()
    assert (second.revision, second.content_hash) == (2, first.content_hash)


def test_an_unsubmitted_grid_can_be_kept_as_a_workbook(client, term):
    book = io.BytesIO(client.post(url("workbook", term), ALDER).content)
    book.name = "draft.xlsx"
    assert typed(client.post(url("upload", term), {"files": book})) == ALDER | {"price:ALDER:TP1": "7.50"}


def test_a_bad_upload_names_every_row_and_field(client, term):
    rows = "ALDER,NWS-10,TP1,x,5,,\nBIRCH,,TP1,,,,\nOAK,NWS-10,TP9,1,5,,\nBIRCH,NWS-10,TP2,,5,,\n"
    response = client.post(url("upload", term), {"text": HEADER + rows})
    places = {(problem.row, problem.column) for problem in response.context["problems"]}
    assert places == {(2, "mw"), (4, "period"), (4, "resource"), (5, "mw")}
    assert not Submission.objects.exists()


def test_a_preview_warns_on_the_right_cell_whatever_the_files_order(client, term):
    text = HEADER + "BIRCH,NWS-10,TP2,1,99,,\nALDER,NWS-10,TP1,1,5,,\n"
    response = client.post(url("upload", term), {"text": text})
    assert [mark.place for mark in response.context["warnings"]] == ["BIRCH TP2"]
    page = Fields(response)
    client.post(url("form", term), page.sent | {"anyway": page.anyway})
    assert len(standing()) == 2


def test_withdrawing_is_confirmed_and_notices_a_newer_revision(client, term, acme):
    market.submit(acme, term, "ALDER,NWS-10,TP1,5,7")
    asked = client.get(url("withdraw", term))
    market.submit(acme, term, "ALDER,NWS-10,TP1,6,7")
    refused = client.post(url("withdraw", term), Fields(asked).sent)
    assert Submission.objects.standing().exists()
    receipt = client.post(url("withdraw", term), Fields(refused).sent, follow=True)
    assert "No offers stand" in receipt.text
    assert not Submission.objects.standing().exists()


def test_offer_pages_are_for_providers_and_announced_terms(client, staff, term):
    names = ("form", "workbook", "upload", "withdraw")
    assert {client.get(url(name, term.year.terms.last())).status_code for name in names} == {404}
    client.force_login(staff)
    assert {client.get(url(name, term)).status_code for name in names} == {403}
