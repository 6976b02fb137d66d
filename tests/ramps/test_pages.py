import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import DatabaseError, transaction
from django.urls import reverse

from ercotas.core import clock, runs
from ercotas.core.models import Upload
from ercotas.core.tabular import Source
from ercotas.marketdata import services
from ercotas.marketdata.models import Exclusion
from requirements.models import Method
from requirements.ramps.models import PowerCurve, RampStudy, Scenario
from tests.ramps import ercot

pytestmark = pytest.mark.django_db

DATES = {"start": "2024-07-01", "last": "2024-07-01"}
SERIES = """interval_start,load,wind,wind_west,wind_speed_a,wind_speed_b
2024-07-01T00:00,1000,300,200,12,12
2024-07-01T01:00,1100,200,100,12,4
2024-07-01T02:00,9000,200,100,12,4
"""


def store(text):
    services.import_sources(sources=[Source.from_text(text)], user=None)


@pytest.fixture
def client(client, staff):
    client.force_login(staff)
    return client


def carry_out(client, url, **data):
    run = runs.execute(client.post(url, data, follow=True).context["run"].pk)
    assert run.state == "done", run.summary
    return run


def figures(client, run):
    return ercot.figures(client.get(run.result_url, {"export": "figures.csv"}).text)


def save_curve(client, **changes):
    preview = client.post(reverse("ramps:curve_upload"), {"text": "wind_speed,output\n4,0\n12,3\n25,3"}).url
    return client.post(preview, client.get(preview).context["form"].initial | changes, follow=True)


def add_scenario(client, **changes):
    counts = {
        f"{rows}-{kind}_FORMS": n
        for rows in ("regions", "sites")
        for kind, n in (("TOTAL", 1), ("INITIAL", 0))
    }
    region = {"series": "wind_west", "installed_mw": 400, "added_mw": 200}
    site = {"name": "New", "capacity_mw": 80, "stations": ["wind_speed_a", "wind_speed_b"], "shear": 0.143}
    site |= {"curve": PowerCurve.objects.get().pk, **changes}
    rows = {f"regions-0-{k}": v for k, v in region.items()} | {f"sites-0-{k}": v for k, v in site.items()}
    return client.post(
        reverse("admin:ramps_scenario_add"), {"name": "More", "fleet": "wind", **counts, **rows}
    )


def test_ercots_uploaded_workbooks_give_its_60_minute_columns(client, shared):
    files = [SimpleUploadedFile(path.name, path.read_bytes()) for path in ercot.workbooks(shared)]
    check = carry_out(client, reverse("marketdata:upload"), files=files)
    carry_out(client, reverse("marketdata:confirm", args=[check.pk]))
    run = carry_out(client, reverse("ramps:create"), start=ercot.START, last=ercot.END)
    ercot.check_within_8_percent(client.get(run.result_url, {"export": "figures.csv"}).text)
    assert f"{figures(client, run)['net_load', 60, 'up'][0]:,.2f}" in client.get(run.result_url).text


def test_a_bad_curve_names_every_bad_row_and_keeps_nothing(client):
    page = client.post(reverse("ramps:curve_upload"), {"text": "wind_speed,output\n4,0\nx,1\n9,-1\n4,2"})
    assert [problem.row for problem in page.context["problems"]] == [3, 4, 5]
    assert not Upload.objects.exists()


def test_a_curve_is_saved_from_its_preview_under_a_name_of_its_own(client):
    assert "outside the curve" in save_curve(client, cut_out=30).text
    assert "cut-out at 20 m/s" in save_curve(client, cut_out=20).text
    assert "already called" in save_curve(client).text
    assert PowerCurve.objects.count() == 1


def test_a_study_that_cannot_run_is_refused_on_its_form(client):
    assert "No load, wind or solar is stored" in client.post(reverse("ramps:create"), DATES).text
    assert "before the first" in client.post(reverse("ramps:create"), DATES | {"last": "2024-06-01"}).text


def test_a_site_needs_stored_stations_and_both_heights_or_neither(client):
    store(SERIES)
    save_curve(client)
    assert "Select a valid choice" in add_scenario(client, stations=["load"]).text
    assert "or neither" in add_scenario(client, hub_height_m=80).text
    assert not Scenario.objects.exists()


def test_a_study_repeats_after_its_data_exclusions_and_scenario_have_changed(client, staff, auditor):
    store(SERIES)
    save_curve(client)
    add_scenario(client)
    scenario, method = Scenario.objects.get(), Method.objects.create(name="Low cap", non_spin_cap_mw=250)
    Exclusion.objects.create(
        name="load",
        start="2024-07-01T07:00Z",
        end="2024-07-01T08:00Z",
        reason="A spike",
        created_at=clock.now(),
    )
    first = carry_out(client, reverse("ramps:create"), **DATES, scenario=scenario.pk, method=method.pk)
    # Load rises by 100; wind falls by 100, the added half of the west by 50, and the site from 80 to 40.
    assert figures(client, first)["scenario_net_load", 60, "up"] == (290,) * 4
    compared = client.get(first.result_url, {"export": "comparisons.csv"}).text
    assert "Net load increases,60,200.00,290.00,200.00,290.00,0.00,100.00" in compared

    store("interval_start,load\n2024-07-01T01:00,1500\n2024-07-01T02:00,1500")
    Exclusion.objects.update(lifted_at=clock.now(), lifted_by=staff)
    scenario.sites.update(capacity_mw=160)
    study = RampStudy.objects.get()
    assert "every figure agrees" in carry_out(client, reverse("ramps:repeat", args=[study.pk])).summary
    second = carry_out(client, reverse("ramps:create"), **DATES, scenario=scenario.pk)
    assert figures(client, second)["scenario_net_load", 60, "up"] == (730,) * 4
    with pytest.raises(DatabaseError), transaction.atomic():
        RampStudy.objects.update(result={})

    client.force_login(auditor)
    assert "A spike" in client.get(first.result_url).text
    assert "360 MW" in client.get(reverse("ramps:index")).text
    assert client.post(reverse("ramps:repeat", args=[study.pk])).status_code == 403


def test_a_repeat_that_differs_says_so(client, monkeypatch):
    store(SERIES)
    carry_out(client, reverse("ramps:create"), **DATES)
    monkeypatch.setattr("requirements.ramps.rules.ramps.LARGE", 0)
    page = client.post(reverse("ramps:repeat", args=[RampStudy.objects.get().pk]), follow=True)
    run = runs.execute(page.context["run"].pk)
    assert (run.state, "did not repeat" in run.summary) == ("refused", True)
