import json
from decimal import Decimal

import pytest

from ercotas.core import clock
from procurement.ers.models import Offer
from procurement.models import Submission
from tests.api.calls import caller
from tests.ers import market
from tests.rrs import market as rrs

OFFER = {"resource": "R1", "service": "NWS-30", "period": "TP1", "mw": "4.2", "price": "7.10"}
BID = {"hour_ending": 1, "bid": "U1", "kind": "gen", "mw": 10, "price": 9.1}


@pytest.fixture
def call(db):
    return caller(market.make_provider("OWNER", "R1", "R2"))


@pytest.fixture
def term(staff):
    return market.open_term(staff, market.make_year(staff).terms.first())


@pytest.fixture
def url(term):
    return f"ers/terms/{term.pk}/offers"


def offers(**changes):
    return {"offers": [OFFER | changes]}


def faults(response, status=422):
    assert response.status_code == status, response.text
    return [each["field"] for each in response.json()["errors"]]


def test_a_key_gets_its_first_receipt_even_after_a_revision_and_the_deadline(call, term, url):
    first = call("POST", url, offers(), "k")
    assert (first.status_code, first.json()["status"]) == (201, "stands")
    assert call("POST", url, offers(mw=5), "k").json()["code"] == "key_reused"
    assert call("DELETE", url, key="k").json()["code"] == "key_reused"
    assert call("POST", url, offers(mw=5), "other").json()["revision"] == 2
    with clock.pretend(term.window.closes_at):
        again = call("POST", url, offers(), "k")
        assert (again.status_code, again.json()) == (200, first.json() | {"status": "replaced"})
        assert call("POST", url, offers(mw="5.00")).json()["revision"] == 2
        late = call("POST", url, offers())
        assert (late.status_code, late.json()["code"]) == (409, "refused")
    assert Submission.objects.count() == 2


def test_a_key_belongs_to_one_provider(call, url):
    call("POST", url, offers(), "k")
    rival = caller(market.make_provider("RIVAL", "R3"))
    assert rival("POST", url, offers(resource="R3"), "k").json()["provider"] == "RIVAL"


def test_a_withdrawal_is_made_once_and_the_same_offers_can_follow_it(call, url):
    assert call("DELETE", url).status_code == 409
    sent = [call(method, url, offers()) for method in ("POST", "DELETE", "DELETE", "POST")]
    assert [(each.status_code, each.json()["revision"]) for each in sent] == [
        (201, 1),
        (201, 2),
        (200, 2),
        (201, 3),
    ]


def test_twin_requests_at_once_submit_once(race, call, url):
    for body, key in ((offers(), "k"), (offers(mw=5), None)):
        twins = race(*[lambda body=body, key=key: call("POST", url, body, key)] * 3)
        assert sorted(each.status_code for each in twins) == [200, 200, 201]
    assert Submission.objects.count() == 2


def test_numbers_are_taken_exactly_or_refused(call, url):
    assert faults(call("POST", url, offers(mw=0.1 + 0.2, price=7.105))) == ["offers[0].mw"]
    assert faults(call("POST", url, offers(price=7.105))) == ["offers[0].price"]
    call("POST", url, offers(mw=4.201, price=7.1))
    assert Offer.objects.values_list("mw", "price").get() == (Decimal("4.201"), Decimal("7.10"))


def test_every_bad_field_is_named_with_its_index(call, url):
    shapes = {"offers": [OFFER | {"mw": True, "prise": 1}, 3, OFFER | {"service": "X"}], "extra": 1}
    assert set(faults(call("POST", url, shapes))) == {
        *("offers[0].mw", "offers[0].prise", "offers[1]", "offers[2].service", "extra")
    }
    rules = call("POST", url, {"offers": [OFFER, OFFER | {"resource": "NOPE", "mw": -1}, OFFER]})
    assert faults(rules) == ["offers[1].mw", "offers[1].resource", "offers[2].period"]
    assert rules.json()["errors"][2]["message"] == "R1 TP1 is already in offers[0]."
    assert faults(call("GET", "receipts?limit=0&provider=%00")) == ["provider", "limit"]
    assert not Submission.objects.exists()


def test_offers_that_clearing_would_reject_must_be_sent_knowingly(call, url):
    doomed = call("POST", url, offers(price=9999))
    assert (doomed.json()["code"], faults(doomed)) == ("would_be_rejected", ["offers[0]"])
    assert call("POST", url, offers(price=9999) | {"accept_rejections": True}).status_code == 201


def test_bids_and_self_arranged_mw_are_checked_stored_once_and_withdrawn(call, staff):
    url = f"rrs/days/{rrs.open_day(staff).pk}/bids"
    arranged = {"hour_ending": "2", "kind": "load", "mw": "5"}
    bad = {
        "bids": [BID, BID | {"bid": "U2", "price": -1}],
        "self_arranged": [arranged | {"hour_ending": "2*"}],
    }
    assert faults(call("POST", url, bad)) == ["bids[1].price", "self_arranged[0].hour_ending"]
    first, again = (call("POST", url, {"bids": [BID], "self_arranged": [arranged]}) for _ in range(2))
    assert (first.status_code, again.status_code, again.json()) == (201, 200, first.json())
    assert "1,OWNER,OWNER/U1,gen,10,9.10,no" in first.json()["content"]
    assert call("DELETE", url).json()["status"] == "withdrawn"


def test_bad_input_gets_the_one_error_shape(call, url):
    numbers = (
        "1e999999",
        "1e-999999",
        "1e99999999999999999999",
        "9" * 5000,
        "NaN",
        '"\\ud800"',
        '1, "mw": 2',
    )
    bodies = [
        *("", "{", "null", "[]", "[" * 100_000, b"\xff", '{"\\ud800": 1}', " " * 21 * 2**20),
        *(json.dumps(offers(mw="@")).replace('"@"', each) for each in numbers),
        *(offers(resource=each) for each in ("R1\0", "\ud800", "R" * 1000)),
    ]
    routes = (
        "nowhere",
        f"receipts/{10**30}",
        "receipts/x",
        f"receipts?offset={10**30}",
        "plans?month=2030-13-01",
        url,
    )
    responses = [call("POST", url, body) for body in bodies] + [call("GET", route) for route in routes]
    for response in [*responses, call("POST", url, offers(), "k\0")]:
        assert 400 <= response.status_code < 500
        assert set(response.json()) == {"code", "message", "errors"}
    assert not Submission.objects.exists()
