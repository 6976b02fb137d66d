"""One hour, worked by hand. 900 MW are needed: 800 of B's load and 100 of D's generation, at $12."""

from datetime import timedelta
from decimal import Decimal as D

import pytest
from django.db import DatabaseError, connection, transaction
from django.urls import reverse

from ercotas.core import clock
from ercotas.core.errors import Refusal
from ercotas.core.models import User
from procurement.models import Provider
from procurement.rrs.models import (
    Adjustment,
    BidFloor,
    Default,
    Line,
    LoadShare,
    Posting,
    ShareSet,
    Statement,
)
from procurement.rrs.services import adjustments, clearings, shares, statements, uplifts
from tests.ers.market import finish
from tests.rrs import market

pytestmark = pytest.mark.django_db

SHARES = {"A": D("0.5"), "B": D("0.3"), "C": D("0.2")}
# $10,800 is charged 350 : 690 : 0, as A self-arranged 800 of its 1,150 MW, and C more than its 460.
DAY_AHEAD = {"A": D("-3634.62"), "B": D("2434.62"), "C": 0, "D": 1200}


def bid_day(staff):
    a, b, c, d = map(market.make_provider, "ABCD")
    day = market.open_day(staff)
    market.submit(a, day, self_arranged=["17,500,300"])
    market.submit(b, day, "17,L1,load,800,1")
    market.submit(c, day, "17,G2,gen,40,20", self_arranged=["17,600,0"])
    market.submit(d, day, "17,G1,gen,130,12", "17,L2,load,100,15")
    return day


@pytest.fixture
def day(staff):
    day = bid_day(staff)
    shares.record_shares(user=staff, effective_date=day.date, shares=SHARES)
    shares.record_shares(user=staff, effective_date=day.date + timedelta(days=1), shares={"D": D(1)})
    market.publish(staff, day)
    return day


def default(staff, day, code, kind, mw):
    adjustments.record_default(
        user=staff,
        day=day,
        provider=Provider.objects.get(code=code),
        hours=day.hours.filter(label="17"),
        kind=kind,
        mw=D(mw),
        reason="Tripped.",
    )


def draft(staff, day):
    return Adjustment.objects.get(run=finish(adjustments.start_adjustment(user=staff, day=day)))


def test_publishing_issues_statements_that_only_their_provider_and_overseers_read(client, auditor, day):
    assert uplifts.balances(day) == DAY_AHEAD
    own, other = (Statement.objects.get(provider__code=code) for code in "AB")
    client.force_login(User.objects.get(username="a"))
    for query in ({}, {"export": "table.csv"}, {"provider": other.provider_id}):
        listed = client.get(reverse("rrs:statements"), query).text.replace(",634", "634")
        assert "3634.62" in listed
        assert "434.62" not in listed
    shown = client.get(own.get_absolute_url()).text
    assert all(figure in shown for figure in ("1,150 MW", "800 MW", "1,040", "$10,800.00", "−$3,634.62"))
    assert "Obligation,17,,,-3634.62" in client.get(own.get_absolute_url(), {"export": "lines.csv"}).text
    assert client.get(other.get_absolute_url(), {"export": "lines.csv"}).status_code == 404
    assert client.get(statements.day_url(day)).status_code == 403
    client.force_login(auditor)
    assert statements.day_url(day) in client.get(day.get_absolute_url()).text
    whole = client.get(statements.day_url(day)).text
    assert "$2,434.62" in whole
    assert "−$10,800.00" in whole
    assert "Record a default" not in whole


def test_a_day_is_not_published_if_its_statements_fail(staff, monkeypatch):
    day = bid_day(staff)
    shares.record_shares(user=staff, effective_date=day.date, shares=SHARES)
    clearing = market.clear(staff, market.close(staff, day))
    monkeypatch.setattr(
        "procurement.rrs.rules.money.share_out", lambda total, weights: dict.fromkeys(weights, D(1))
    )
    with pytest.raises(DatabaseError, match="add up to zero"):
        clearings.publish(user=staff, clearing=clearing)
    day.refresh_from_db()
    assert day.state == "draft"
    assert not Statement.objects.exists()


def test_a_day_without_shares_waits_in_plain_sight_and_is_settled_when_they_are_saved(client, staff):
    day = bid_day(staff)
    market.publish(staff, day)
    client.force_login(staff)
    assert "Record load ratio shares" in client.get("/").text
    assert "No statements yet for 1 published day" in client.get(reverse("rrs:statements")).text

    def upload(text):
        return client.post(
            reverse("rrs:share_upload"), {"effective_date": day.date, "text": f"QSE,share\n{text}"}
        )

    assert "add up to 0.8, which is 0.2 too little" in upload("A,0.5\nB,0.3").text
    assert [problem.row for problem in upload("A,50\nZ,0.3\nA,0.2").context["problems"]] == [2, 3, 4]
    preview = upload("a,0.5\nB,30%\nC,0.2\nD,0")
    assert "issues the statements of 1 published day" in preview.text
    assert not ShareSet.objects.exists()
    client.post(
        reverse("rrs:share_upload"), {"effective_date": day.date, "previewed": preview.context["previewed"]}
    )
    assert uplifts.balances(day) == DAY_AHEAD

    typed = {"effective_date": day.date, f"share-{Provider.objects.get(code='D').pk}": "100%"}
    assert "already issued for 1 day" in client.post(reverse("rrs:share_edit"), typed).text
    shares.record_shares(user=staff, effective_date=day.date, shares={"D": D(1)})
    assert uplifts.balances(day) == DAY_AHEAD


def test_defaults_are_replaced_as_bid_from_what_is_still_active(client, staff, day):
    default(staff, day, "B", "load", 100)
    first = draft(staff, day)
    assert uplifts.balances(day) == DAY_AHEAD
    adjustments.publish_adjustment(user=staff, adjustment=first)
    with pytest.raises(Refusal, match="were published on"):
        adjustments.publish_adjustment(user=staff, adjustment=first)
    # 30 MW at $12 and 70 at $15.
    assert uplifts.balances(day) == DAY_AHEAD | {"B": D("1024.62"), "D": 2610}

    default(staff, day, "A", "gen", 100)
    second = draft(staff, day)
    client.force_login(staff)
    assert "30 MW in hour ending 17" in client.get(second.get_absolute_url()).text
    assert second.hours.get().room_mw == 80
    client.post(reverse("rrs:publish_adjustment", args=[second.pk]))
    # The last 30 MW at $15 and 40 at $20.
    assert uplifts.balances(day) == {"A": D("-4884.62"), "B": D("1024.62"), "C": 800, "D": 3060}
    assert f'{second.get_absolute_url()}">{second.pk}<' in client.get(statements.day_url(day)).text
    with pytest.raises(Refusal, match="published"):
        adjustments.withdraw_default(user=staff, default=Default.objects.first())


def test_a_default_is_limited_to_what_the_qse_took_on_and_outdates_a_draft(client, staff, day):
    default(staff, day, "A", "load", 250)
    old = draft(staff, day)
    for code, kind, mw, why in [
        ("A", "load", 51, "300 MW of load, and has already defaulted on 250 MW"),
        ("B", "gen", 1, "0 MW of gen"),
        ("B", "load", "0.5", "whole number"),
        ("B", "load", 0, "more than 0"),
    ]:
        with pytest.raises(Refusal, match=why):
            default(staff, day, code, kind, mw)
    client.force_login(staff)
    url, first = (
        reverse("rrs:record_default", args=[day.pk]),
        [hour.label for hour in day.hours.all()].index("17"),
    )
    typed = {
        "provider": Provider.objects.get(code="A").pk,
        "kind": "load",
        "first": first,
        "mw": 50,
        "reason": "Relay.",
    }
    assert "HE 18: A was awarded or self-arranged 0 MW" in client.post(url, typed | {"last": first + 1}).text
    assert "cannot come before" in client.post(url, typed | {"last": 0}).text
    client.post(url, typed)
    assert [each.mw for each in Default.objects.all()] == [250, 50]
    with pytest.raises(Refusal, match="replaced"):
        adjustments.publish_adjustment(user=staff, adjustment=old)
    client.post(reverse("rrs:withdraw_default", args=[Default.objects.first().pk]))
    assert draft(staff, day).hours.get().defaulted_mw == 50


def test_negative_bids_that_would_pay_the_defaulter_must_be_confirmed(client, staff):
    BidFloor.objects.create(effective_date=clock.today(), price=-17500, reason="As in 2005")
    a, b = map(market.make_provider, "AB")
    day = market.open_day(staff)
    market.submit(a, day, self_arranged=["17,1150,1150"])
    market.submit(b, day, "17,L,load,50,-17500")
    market.publish(staff, day)
    default(staff, day, "A", "load", 10)
    adjustment = draft(staff, day)
    with pytest.raises(
        Refusal, match=r"charge the replacements \$175,000.00 .* pay the defaulters \$175,000.00"
    ):
        adjustments.publish_adjustment(user=staff, adjustment=adjustment)
    client.force_login(staff)
    url = reverse("rrs:publish_adjustment", args=[adjustment.pk])
    assert "Negative bids charge" in client.post(url).text
    assert not Line.objects.exists()
    client.post(url, {"accept_negative": "on"})
    assert uplifts.balances(day) == {"A": 175_000, "B": -175_000}


def test_an_unpaid_amount_is_collected_by_share_and_passed_to_those_owed_once(client, staff, day):
    client.force_login(staff)
    url = reverse("rrs:uplift", args=[day.pk])
    typed = {"provider": Provider.objects.get(code="A").pk, "amount": "$1,000", "reason": "Insolvent."}
    assert "A owes $3,634.62" in client.post(url, typed | {"amount": "3634.63"}).text
    assert "owes nothing" in client.post(url, typed | {"provider": Provider.objects.get(code="B").pk}).text
    preview = client.post(url, typed)
    assert "−$600.00" in preview.text
    assert uplifts.balances(day) == DAY_AHEAD
    confirmed = typed | {"confirm": "", "postings": preview.context["preview"].postings}
    client.post(url, confirmed)
    assert "changed since the preview" in client.post(url, confirmed).text
    assert uplifts.balances(day) == {"A": D("-2634.62"), "B": D("1834.62"), "C": -400, "D": 1200}
    passed_on = Line.objects.filter(kind="passed_on").values_list("statement__provider__code", "amount")
    assert dict(passed_on) == {"B": D("669.84"), "D": D("330.16")}


def test_the_database_refuses_unbalanced_changed_and_late_lines(staff, day):
    line = Line.objects.first()

    def add(posting, *amounts):
        Line.objects.bulk_create(
            Line(posting=posting, statement=line.statement, kind="uplift", amount=a) for a in amounts
        )

    def lopsided_shares():
        LoadShare.objects.create(
            share_set=line.posting.share_set, provider=Provider.objects.get(code="D"), share="0.1"
        )
        connection.check_constraints()

    fresh = Posting.objects.create(
        day=day, kind="uplift", line_count=2, created_by=staff, created_at=clock.now()
    )
    for write, why in [
        (lambda: add(fresh, 5, D("-4.99")), "add up to zero"),
        (lambda: add(line.posting, 5, -5), "takes its lines once"),
        (lambda: Line.objects.update(amount=0), "Cannot update or delete"),
        (lambda: Line.objects.all().delete(), "Cannot update or delete"),
        (lambda: statements.settle_day(user=staff, day=day), "settled_once"),
        (lopsided_shares, "add up to 1"),
    ]:
        with pytest.raises(DatabaseError, match=why), transaction.atomic():
            write()
    add(fresh, 5, -5)
    assert uplifts.balances(day) == DAY_AHEAD
