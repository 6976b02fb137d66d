from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from ercotas.core import clock
from procurement.models import Submission
from procurement.rrs.services import days
from tests.rrs import market


@pytest.fixture
def day(staff):
    return market.open_day(staff)


@pytest.fixture
def acme(client, db):
    user = market.make_provider("ACME")
    client.force_login(user)
    return user


def url(name, day):
    return reverse(f"rrs:bid_{name}", args=[day.pk])


def bid(hour, slot, kind, mw, price, code=""):
    boxes = {"kind": kind, "mw": mw, "price": price, "bid": code}
    return {f"{box}:{hour}:B{slot}": text for box, text in boxes.items()}


def typed(response):
    return [",".join(record.values()) for record in response.context["grid"].records()]


def test_the_receipt_and_the_book_hold_bids_and_self_arranged_mw(client, day, acme):
    posted = {"mw:1:load": "40", **bid(17, 1, "gen", "1,000", "$8"), **bid(17, 2, "load", "5", "0", "mill")}
    response = client.post(url("form", day), posted, follow=True)

    assert "received 2 bids and your self-arranged MW" in response.text
    assert Submission.objects.get().content.splitlines()[1:] == [
        f"{day.date},1,ACME,,load,40,,yes",
        f"{day.date},17,ACME,ACME/B1,gen,1000,8.00,no",
        f"{day.date},17,ACME,ACME/MILL,load,5,0.00,no",
    ]
    assert days.hour_terms(day)[0].self_load_mw == 40
    assert "1,ACME,0,40\n" in days.book_text(day, days.book(day))


def test_the_workbook_and_the_receipt_upload_to_the_same_grid_and_save_nothing(client, day, acme):
    client.post(
        url("form", day),
        {"mw:1:gen": "40", **bid(17, 2, "load", "5", "1"), **bid(9, 1, "gen", "7", "2", "X")},
    )
    stands = typed(client.get(url("form", day)))
    assert stands == ["1,gen,40,,,yes", "9,gen,7,2.00,X,no", "17,load,5,1.00,B2,no"]
    workbook = SimpleUploadedFile("bids.xlsx", client.get(url("workbook", day)).content)
    for upload in ({"files": workbook}, {"text": Submission.objects.get().content}):
        assert typed(client.post(url("upload", day), upload)) == stands
    assert Submission.objects.count() == 1


def test_every_fault_marks_its_box_and_keeps_what_was_typed(client, day, acme):
    posted = {
        "mw:1:gen": "23000",
        **bid(4, 1, "load", "5", "-17500"),
        **bid(5, 1, "", "1.5", ""),
        **bid(6, 1, "gen", "six", "1"),
        **bid(6, 2, "gen", "1", "1", "b1"),
    }
    response = client.post(url("form", day), posted)

    targets = {mark.target for mark in response.context["faults"]}
    assert targets == {"mw:1:gen", "price:4:B1", "kind:5:B1", "mw:5:B1", "price:5:B1", "mw:6:B1", "bid:6:B2"}
    assert all(f'id="{target}"' in response.text for target in targets)
    assert "−$17,500.00 is below the bid floor of $0.00." in response.text
    assert 'value="six"' in response.text
    assert not Submission.objects.exists()


def test_an_upload_names_its_bad_rows(client, day, acme):
    rows = [
        f"{day.date},1,RIVAL,A,gen,1,1",
        "2005-11-15,1,ACME,A,gen,1,1",
        f"{day.date},1,ACME,RIVAL/A,gen,1,-1",
    ]
    response = client.post(url("upload", day), {"text": "\n".join([market.BIDS_HEADER, *rows])})
    found = [(problem.row, problem.column) for problem in response.context["problems"]]
    assert found == [(2, "provider"), (3, "date"), (4, "price"), (4, "bid")]


def test_two_providers_may_use_one_code_and_see_only_their_own(client, day, acme):
    client.post(url("form", day), bid(1, 1, "gen", "77", "1"))
    client.force_login(market.make_provider("RIVAL"))
    assert typed(client.get(url("form", day))) == []
    client.post(url("form", day), bid(1, 1, "gen", "5", "1"))
    assert {each.bid: each.mw for each in days.book(day).values()} == {"ACME/B1": 77, "RIVAL/B1": 5}


def test_adding_a_column_keeps_the_grid_and_sends_nothing(client, day, acme):
    response = client.post(url("form", day), {"widen": "", **bid(1, 4, "gen", "x", "")})
    assert (response.context["grid"].columns, typed(response)) == (5, ["1,gen,x,,B4,no"])
    assert not Submission.objects.exists()


def test_a_stale_or_late_grid_is_refused_and_a_withdrawal_empties_the_book(client, day, acme):
    client.post(url("form", day), {"based_on": 0, **bid(1, 1, "gen", "5", "1")})
    stale = client.post(url("form", day), {"based_on": 0, **bid(1, 1, "gen", "6", "1")})
    assert stale.context["overtaken"]
    with clock.pretend(day.window.closes_at):
        late = client.post(url("form", day), {"based_on": 1, **bid(1, 1, "gen", "6", "1")})
    assert "The deadline passed" in late.context["refusal"]
    assert typed(stale) == typed(late) == ["1,gen,6,1,B1,no"]
    assert [each.mw for each in days.book(day).values()] == [5]
    client.post(url("withdraw", day), {"based_on": 1})
    assert days.book(day) == {}


def test_copying_goes_by_the_clock_across_the_autumn_change(client, staff, acme):
    before, long, after = (market.open_day(staff, date(2024, 11, n)) for n in (2, 3, 4))
    market.submit(acme, before, "2,B1,gen,2,1", "3,B1,gen,3,1")
    market.submit(acme, long, "2*,B1,gen,9,1", "3,B1,gen,3,1")

    into = client.get(url("form", long), {"copy": before.pk})
    assert typed(into) == ["2,gen,2,1.00,B1,no", "2*,gen,2,1.00,B1,no", "3,gen,3,1.00,B1,no"]
    out_of = client.get(url("form", after), {"copy": long.pk})
    assert typed(out_of) == ["3,gen,3,1.00,B1,no"]
    assert "This day has no HE 2*" in out_of.text
    # A code typed twice in HE 2 must not slide into the repeated hour.
    twice = client.post(url("form", long), bid(2, 1, "gen", "1", "1") | bid(2, 2, "gen", "1", "1", "B1"))
    assert [mark.target for mark in twice.context["faults"]] == ["bid:2:B2"]


def test_an_hour_takes_no_more_bids_than_the_grid_can_show(client, day, acme):
    rows = [f"{day.date},1,ACME,N{n},gen,1,1" for n in range(201)]
    response = client.post(url("upload", day), {"text": "\n".join([market.BIDS_HEADER, *rows])})
    assert "HE 1 has 201 bids" in response.context["refusal"]
