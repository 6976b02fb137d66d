"""An operating day: its calendar, deadline, floor and publication."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
from django.db import DatabaseError, connection, transaction
from django.urls import reverse

from ercotas.core import clock
from ercotas.core.errors import Refusal
from ercotas.core.models import Notice
from procurement.rrs import next_steps
from procurement.rrs.models import Award, Bid, BidFloor, Clearing, Day, Hour, HourResult
from procurement.rrs.services import bids, clearings, days
from procurement.tasks import tick
from requirements.services import plans
from tests.requirements import studies
from tests.rrs import market

FRIDAY = date(2025, 6, 20)
DEADLINE = datetime(2025, 6, 19, 18, tzinfo=UTC)  # 13:00 CDT


@pytest.fixture
def alder(db):
    return market.make_provider("ALDER")


@pytest.fixture
def day(staff, alder):
    day = market.open_day(staff, FRIDAY)
    market.submit(alder, day, "1,A,gen,3000,5")
    return day


@pytest.mark.parametrize(
    ("when", "early_hours", "count"), [(date(2025, 3, 9), "1 2 4 5", 23), (date(2025, 11, 2), "1 2 2* 3", 25)]
)
def test_a_day_has_the_hours_of_the_clock_and_the_plans_figures(staff, when, early_hours, count):
    hours = list(market.open_day(staff, when).hours.all())
    assert [hour.label for hour in hours[:4]] == early_hours.split()
    assert [(hour.requirement_mw, hour.load_limit_mw) for hour in hours] == [(2300, 1150)] * count


def test_the_scheduler_keeps_a_week_open_cheaply_and_in_silence(staff, alder, django_assert_max_num_queries):
    with clock.pretend(DEADLINE - timedelta(seconds=1)):
        tick()
        assert not Day.objects.exists()
        market.make_plan(staff, FRIDAY)
        notices = Notice.objects.count()
        tick()
        assert sorted(each.date.day for each in Day.objects.filter(state="open")) == list(range(20, 27))
        assert [(todo.title, todo.due_at) for todo in next_steps.todos(alder)] == [("20 Jun 2025", DEADLINE)]
        with django_assert_max_num_queries(2):
            days.advance_due_days()
    with clock.pretend(DEADLINE):
        tick()
        assert [todo.button for todo in next_steps.todos(staff)] == [
            "Run the clearing",
            "See who has submitted",
        ]
    assert Day.objects.get(state="closed").date == FRIDAY
    assert Notice.objects.count() == notices


def test_bids_are_taken_until_13_00_the_day_before_and_the_last_revision_is_the_book(staff, alder, day):
    def send(mw):
        record = {"hour_ending": "1", "bid": "A", "kind": "gen", "mw": mw, "price": "5"}
        bids.submit_bids(user=alder, day=day, table=bids.table_of(day, [record]))

    with clock.pretend(DEADLINE - timedelta(microseconds=1)):
        send("10")
        with pytest.raises(Refusal, match="cannot be shortened"):
            days.close_day(user=staff, day=day)
        with pytest.raises(Refusal, match="before 20 Jun 2025 begins"):
            days.extend_deadline(user=staff, day=day, closes_at=DEADLINE + timedelta(hours=11), reason="Late")
    with clock.pretend(DEADLINE), pytest.raises(Refusal, match="deadline passed"):
        send("20")
    result = market.publish(staff, day).results.first()
    assert (result.gen_mw, result.shortfall_mw, result.price) == (10, 2290, 5)


def test_a_day_keeps_the_floor_of_its_date(client, staff, day):
    def add_floor(when):
        data = {"effective_date": when, "price": "-5", "reason": "Trial"}
        return client.post(reverse("admin:rrs_bidfloor_add"), data)

    client.force_login(staff)
    assert "already have their floor" in add_floor("2025-06-20").text
    add_floor("2025-06-22")
    assert BidFloor.objects.count() == 1
    assert [market.open_day(staff, date(2025, 6, n)).floor for n in (21, 22)] == [0, -5]


def test_staff_add_a_day_once_and_only_with_a_plan(client, staff, day):
    client.force_login(staff)
    with clock.pretend(DEADLINE):
        answers = [
            client.post(reverse("rrs:day_add"), {"operating_date": when}, follow=True).text
            for when in ("2025-06-30", "2025-06-30", "2025-07-01", "2025-06-19")
        ]
    expected = ("Open now", "already an operating day", "No plan is published", "has already passed")
    assert [words for words, text in zip(expected, answers, strict=True) if words not in text] == []
    assert Day.objects.count() == 2


def test_a_draft_is_refused_once_its_day_has_taken_a_revised_plan(staff, day):
    stale = market.clear(staff, market.close(staff, day))
    plan = studies.study(staff, date(2025, 6, 1), date(2025, 5, 25))
    plans.override(user=staff, plan=plan, service="rrs", hours=[1], mw=2500, reason="Storm")
    studies.publish(staff, plan, "Storm")
    days.take_revised_plan(user=staff, day=day)
    with pytest.raises(Refusal, match="inputs have changed"):
        clearings.publish(user=staff, clearing=stale)
    assert next_steps.for_staff(day).button == "Run the clearing"
    fresh = market.clear(staff, day)
    with pytest.raises(Refusal, match="replaced"):
        clearings.publish(user=staff, clearing=stale)
    clearings.publish(user=staff, clearing=fresh)
    assert [each.results.first().gen_mw for each in (stale, fresh)] == [2300, 2500]


def test_a_bid_slipped_into_a_closed_book_stops_publication(staff, day):
    draft = market.clear(staff, market.close(staff, day))
    late = Bid.objects.get()
    late.pk, late.code = None, "LATE"
    late.save()
    with pytest.raises(Refusal, match="no longer match"):
        clearings.publish(user=staff, clearing=draft)
    assert Clearing.objects.get().state == "draft"


def test_racing_publishers_publish_once_and_the_database_freezes_it(race, staff, day):
    market.make_provider("IDLE")
    pk = market.clear(staff, market.close(staff, day)).pk
    outcomes = race(*[lambda: clearings.publish(user=staff, clearing=Clearing.objects.get(pk=pk))] * 3)
    assert sorted(type(each).__name__ for each in outcomes) == ["NoneType", "Refusal", "Refusal"]
    assert Notice.objects.get(subject__startswith="Results").user.username == "alder"
    changes = {
        Award: "awarded_mw = 1",
        Bid: "price = 1",
        HourResult: "price = 1",
        Hour: "requirement_mw = 1",
        Day: "state = 'draft'",
        Clearing: "published_at = now()",
    }
    for model, change in changes.items():
        with pytest.raises(DatabaseError, match=r"Cannot|frozen"), transaction.atomic():
            connection.cursor().execute(f"UPDATE {model._meta.db_table} SET {change}")


def test_excess_self_arranged_load_is_flagged_and_taken_off_in_proportion(client, staff, alder, day):
    market.submit(alder, day, "1,A,gen,3000,5", self_arranged=["1,100,900"])
    market.submit(market.make_provider("BIRCH"), day, self_arranged=["1,0,600"])
    clearing = market.publish(staff, day)
    result = clearing.results.first()
    assert (result.excess_load_mw, result.gen_mw) == (350, 1050)
    client.force_login(alder)
    assert "over the load limit in HE 1." in client.get(clearing.get_absolute_url()).text
    [own] = studies.table(client, result.get_absolute_url(), "arranged")
    assert (own["Provider"], Decimal(own["Load counted"])) == ("ALDER", 690)
