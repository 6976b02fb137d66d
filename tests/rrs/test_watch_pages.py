from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from django.urls import reverse

from ercotas.core import clock
from ercotas.core.errors import Refusal
from ercotas.core.market_time import day_start
from ercotas.core.models import Run, Upload
from procurement.models import Provider
from procurement.rrs.models import Deployment, Registration
from procurement.rrs.services import clearings, exposures, price_setters, studies
from tests.ers.market import finish
from tests.rrs import market

TABS = ("exposures", "price_setters", "deployments", "registrations")


@pytest.fixture
def client(client, staff):
    client.force_login(staff)
    return client


@pytest.fixture
def alder(db):
    return market.make_provider("ALDER", "A1", "A2")


def exported(client, url, table, **query):
    return client.get(url, {"export": f"{table}.csv", **query}).text.splitlines()[1:]


def preview(client, url, *lines):
    return client.post(url, {"text": "\n".join(lines)}, follow=True)


def confirm(client, shown):
    return client.post(shown.request["PATH_INFO"], {"previewed": shown.context["previewed"]}, follow=True)


def typed(**changes):
    return {
        "provider": Provider.objects.get().pk,
        "instructed_at": "2024-07-01 14:00",
        "ended_at": "2024-07-01 14:15",
        "ending": "recall",
        "requested_mw": 200,
        "declared_mw": 250,
        "load_limit_mw": 1150,
        "longest_gap_seconds": 60,
    } | changes


def test_a_deployment_is_recorded_previewed_judged_and_judged_again_when_corrected(client, alder, auditor):
    client.post(reverse("rrs:deployment_record"), typed())
    deployment = Deployment.objects.get()
    upload = reverse("rrs:telemetry_upload", args=[deployment.pk])
    assert "row 2" in preview(client, upload, "time,mw", "2024-07-01 14:00,x").text
    assert "read as Central time" in preview(client, upload, "time,mw", "2024-07-01 19:00,1").text
    assert not Upload.objects.exists()

    rows = [f"2024-07-01 14:{minute:02},{min(50 * minute, 195)},1800" for minute in range(16)]
    shown = preview(client, upload, "time,delivered_mw,armed_mw", *rows)
    assert all(text in shown.text for text in ("Passed.", "190 MW to 300 MW", "4 min 0 s", "over 1,725 MW"))
    assert Deployment.objects.get().verdict == ""
    confirm(client, shown)
    assert Deployment.objects.values_list("verdict", "is_over_armed").get() == ("Passed", True)

    correct = reverse("rrs:deployment_correct", args=[deployment.pk])
    assert "2024-07-01 14:00:00-05:00" in client.get(correct).text
    longer = client.post(correct, typed(ended_at="2024-07-01 14:30", reason="Log"), follow=True)
    assert "Not proven." in longer.text
    assert exported(client, deployment.get_absolute_url(), "gaps")[0].endswith(",900.0")
    client.post(correct, typed(requested_mw=220, reason="Log"))
    client.force_login(auditor)
    assert "5 of 5 readings fell outside 209 MW to 330 MW" in client.get(deployment.get_absolute_url()).text
    assert rows[3] in client.get(deployment.get_absolute_url() + "?original").text
    assert "Failed" in exported(client, reverse("rrs:deployments"), "table")[0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ended_at": "2024-07-01 13:00"}, "must come after"),
        ({"load_limit_mw": ""}, "type its load limit"),
        ({"instructed_at": "2024-11-03 01:55"}, "The clocks changed"),
        ({"instructed_at": "2124-07-01 14:00", "ended_at": "2124-07-01 15:00"}, "in the future"),
    ],
)
def test_a_deployment_that_cannot_be_judged_is_refused(client, alder, changes, message):
    assert message in client.post(reverse("rrs:deployment_record"), typed(**changes)).text
    assert not Deployment.objects.exists()


def test_ten_minutes_are_ten_minutes_as_the_clocks_go_back(client, alder):
    form = typed(instructed_at="2024-11-03 01:55-05:00", ended_at="2024-11-03 01:20-06:00")
    client.post(reverse("rrs:deployment_record"), form)
    assert Deployment.objects.get().instruction().due_at == datetime(2024, 11, 3, 7, 5, tzinfo=UTC)
    assert "already has a deployment" in client.post(reverse("rrs:deployment_record"), form).text


def test_registrations_are_previewed_and_totalled_on_any_date(client, alder):
    upload, page, header = (
        reverse("rrs:registration_upload"),
        reverse("rrs:registrations"),
        "resource,date,mw",
    )
    shown = preview(client, upload, header, "A1,2024-01-01,10", "A2,2024-02-01,5.5", "A1,2024-03-01,0")
    assert "3 new" in shown.text
    assert not Registration.objects.exists()
    stale = preview(client, upload, header, "A1,2024-01-01,11")
    confirm(client, shown)
    assert "changed since the preview" in confirm(client, stale).text
    assert exported(client, page, "qses", on="2024-02-29") == ["ALDER,2,15.500"]
    assert exported(client, page, "qses", on="2024-03-01") == ["ALDER,1,5.500"]
    assert exported(client, page, "qses", on="2023-12-31") == []

    resource = Registration.objects.first().resource_id
    client.post(
        reverse("admin:rrs_registration_add"), {"resource": resource, "effective_date": "2024-04-01", "mw": 2}
    )
    assert exported(client, page, "qses") == ["ALDER,2,7.500"]


def study(staff, when, self_gen_mw):
    rows = ("A,A1,load,700,-17500", "B,B1,load,700,-2000", "G,G1,gen,1500,12")
    return market.study(staff, [f"{when},1,{row}" for row in rows], [f"{when},1,2300,1150,{self_gen_mw},0"])


def test_the_exposure_page_shows_what_loads_would_pay(client, staff, auditor):
    client.post(reverse("rrs:exposure_start"), {"day": study(staff, "2005-11-15", 0).day_id})
    url = finish(Run.objects.first()).result_url
    client.force_login(auditor)
    text = client.get(reverse("rrs:exposures")).text
    assert "Loads would pay $2,300,000.00 on this day if they set the price." in text  # 1,150 MW at −$2,000
    assert "Pays $1,400,000.00" in text
    assert exported(client, url, "qses") == [
        "A,8400.00,-1400000.00,0.00",
        "B,5400.00,-900000.00,0.00",
        "G,13800.00,0.00,0.00",
    ]


def test_price_setters_are_counted_by_quarter_and_a_study_counts_once(client, staff):
    study(staff, "2004-03-31", 1149)
    study(staff, "2004-04-01", 1150)
    finish(studies.start_clearing(user=staff, day=study(staff, "2004-06-30", 2300).day, seed="4", floor=None))
    url = reverse("rrs:price_setters")
    assert exported(client, url, "quarters") == []
    assert exported(client, url, "quarters", studies="on") == [
        "2004 Q2,2,2,2,0,1,0,1",
        "2004 Q1,1,0,0,1,0,0,0",
    ]
    assert exported(client, url, "years", studies="on") == ["2004,3,2,2,1,1,0,1"]


def test_a_day_gives_an_exposure_once_cleared_counts_once_published_and_lends_its_limit(client, staff, alder):
    day = market.open_day(staff)
    market.submit(alder, day, "1,A1,load,1200,3", self_arranged=["1,1150,0"])
    with pytest.raises(Refusal, match="has not been cleared"):
        exposures.start(user=staff, day=day)
    assert "Select a valid choice" in client.post(reverse("rrs:exposure_start"), {"day": day.pk}).text
    draft = market.clear(staff, market.close(staff, day))
    assert price_setters.by_quarter() == []
    clearings.publish(user=staff, clearing=draft)
    [quarter] = price_setters.by_quarter()
    assert (quarter["hours"], quarter["exposed"], quarter["by_load"]) == (day.hours.count(), 1, 1)
    noon = day_start(day.date) + timedelta(hours=12)
    with clock.pretend(noon):
        form = typed(instructed_at=noon, ended_at=noon + timedelta(hours=1), load_limit_mw="")
        client.post(reverse("rrs:deployment_record"), form)
    assert Deployment.objects.get().load_limit_mw == 1150
    assert "pay nothing" in finish(exposures.start(user=staff, day=day, floor=Decimal(0))).summary


def test_auditors_read_and_providers_stay_out(client, auditor, alder):
    for user, status in ((auditor, 200), (alder, 403)):
        client.force_login(user)
        assert {client.get(reverse(f"rrs:{name}")).status_code for name in TABS} == {status}
        for name in ("exposure_start", "deployment_record", "registration_upload"):
            assert client.post(reverse(f"rrs:{name}")).status_code == 403
