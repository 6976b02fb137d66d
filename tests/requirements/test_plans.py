import io
from datetime import date

import pytest
from django.db import DatabaseError, transaction
from python_calamine import CalamineWorkbook

from ercotas.core import clock
from ercotas.core.errors import Refusal
from ercotas.core.models import Notice
from requirements.models import Override, Plan
from requirements.services import plans
from tests.requirements.studies import fill, publish, study, table, url

TODAYS_LIMITS = "2010 method, today's RRS limits"


def override(client, plan, service, hours, mw, reason="Outage"):
    return client.post(
        url("override", plan), {"service": service, "hours": hours, "mw": mw, "reason": reason}
    )


def test_hours_without_data_must_be_overridden_before_publishing(desk, staff, june):
    plan = study(staff)
    override(desk, plan, "non_spin", "7-22", 1400)
    assert "no figure for Non-Spin" in desk.post(url("publish", plan)).text
    assert "required" in override(desk, plan, "non_spin", "23-6", 900, reason=" ").text
    assert "from 1 to 24" in override(desk, plan, "non_spin", "23-26", 900).text
    override(desk, plan, "non_spin", "23-6", 900)
    assert "after you opened the page" in desk.post(url("publish", plan), {"overrides_seen": 16}).text
    assert desk.post(url("publish", plan), {"overrides_seen": 24}).status_code == 302
    assert plans.in_force(date(2010, 6, 30)).figures["non_spin"] == [900] * 6 + [1400] * 16 + [900] * 2
    assert "no longer a draft" in override(desk, plan, "non_spin", "1", 5).text


def test_the_load_limit_follows_an_overridden_requirement_and_leaves_generators_their_minimum(desk, staff):
    plan = study(staff, date(2024, 3, 1), date(2024, 2, 17), TODAYS_LIMITS)
    override(desk, plan, "rrs", "1, 2", 4000)
    override(desk, plan, "rrs", "2", "")
    override(desk, plan, "load_limit", "4", 800)
    assert "1,377 MW due from generators" in override(desk, plan, "rrs", "5", 1000).text
    assert "at most 923 MW" in override(desk, plan, "load_limit", "5", 924).text
    with pytest.raises(Refusal, match="No plan is published for March 2024"):
        plans.responsive_reserve(date(2024, 3, 10))
    publish(staff, plan)
    found, hours = plans.responsive_reserve(date(2024, 3, 10))
    assert found == plan
    assert [hours.get(hour) for hour in range(1, 6)] == [
        (4000, 2400),
        (2300, 923),
        None,
        (2300, 800),
        (2300, 923),
    ]


def test_providers_read_only_published_plans_and_not_the_working(client, staff, provider):
    plan = fill(staff, study(staff, date(2024, 11, 1), date(2024, 10, 17)))
    client.force_login(provider)
    assert {client.get(url(name, plan)).status_code for name in ("plan", "workbook", "ercot_layout")} == {404}
    assert table(client, url("plans"), "table") == []
    plans.publish(user=staff, plan=plan)
    assert Notice.objects.get(user=provider).url == url("plan", plan)
    assert "No data" not in client.get(url("plan", plan)).text
    assert client.get(url("plan", plan), {"export": "overrides.csv"}).status_code == 404
    assert client.get(url("reg_up", plan)).status_code == 403
    lines = client.get(url("ercot_layout", plan)).text.splitlines()
    assert len(lines) == 1 + 4 * (30 * 24 + 1)
    assert "11/03/2024,02:00,RRS,2300,Y" in lines
    book = CalamineWorkbook.from_filelike(io.BytesIO(client.get(url("workbook", plan)).content))
    assert book.sheet_names == ["Plan", "About"]
    assert book.get_sheet_by_name("Plan").to_python()[1][:6] == [1, 500, 500, 500, 2300, 1150]


def test_a_later_plan_supersedes_with_a_reason_and_both_stay_readable(desk, staff, provider):
    first = publish(staff, study(staff))
    second = fill(staff, study(staff), mw=600)
    with pytest.raises(Refusal, match="Give a reason"):
        plans.publish(user=staff, plan=second)
    assert desk.post(url("publish", second), {"reason": "A meter was wrong"}).status_code == 302
    assert plans.in_force(first.month) == second
    assert desk.get(url("workbook", second)).status_code == 200
    desk.force_login(provider)
    for plan, mw in ((first, "500"), (second, "600")):
        assert "A meter was wrong" in desk.get(url("plan", plan)).text
        assert table(desk, url("plan", plan), "figures")[0]["Regulation Up"] == mw


def test_the_database_freezes_a_published_plan(staff):
    plan = publish(staff, study(staff))
    rows = Plan.objects.filter(pk=plan.pk)
    late = Override(plan=plan, service="rrs", hour_ending=1, mw=1, created_by=staff, created_at=clock.now())
    for change in (
        lambda: rows.update(figures={}),
        lambda: rows.update(inputs={}),
        lambda: rows.update(state="draft"),
        lambda: Override.objects.update(mw=1),
        late.save,
    ):
        with pytest.raises(DatabaseError), transaction.atomic():
            change()


def test_two_presses_of_publish_publish_once(race, staff, provider):
    plan = fill(staff, study(staff))
    results = race(*[lambda: plans.publish(user=staff, plan=plan)] * 2)
    assert sorted(type(result).__name__ for result in results) == ["Plan", "Refusal"]
    assert Notice.objects.count() == 1
