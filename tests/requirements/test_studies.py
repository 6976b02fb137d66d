from datetime import UTC, date, datetime

import pandas as pd
import pytest

from ercotas.core import clock, runs
from ercotas.core.models import Run
from ercotas.marketdata.models import Exclusion
from requirements import tasks
from requirements.models import InstalledWind, LargestUnit, Method, Plan
from requirements.services import plans, studies
from tests.requirements import june_2010
from tests.requirements.studies import (
    confirm,
    method,
    preview,
    publish,
    run_from,
    store,
    study,
    table,
    upload,
    url,
)

CORRECTION = "interval_start,load\n" + "".join(
    f"2010-05-01T17:{m:02}:00Z,{load}\n" for m, load in ((0, 90000), (5, 30000))
)


def whole_day(header, row):
    return f"{header}\n" + "".join(f"{row.format(hour)}\n" for hour in range(1, 25))


def test_the_pages_give_all_48_cells_of_ercots_june_2010_table(desk, june):
    upload(desk, "earlier-requirements", june_2010.prior_csv(), month="2009-06")
    run = run_from(desk, url("study"), {"month": "2010-06", "method": method().pk})
    plan = Plan.objects.get(run=run, as_of="2010-05-17", zone="America/Chicago")
    for way, cells in june_2010.TABLE.items():
        rows = table(desk, url(f"reg_{way}", plan), "terms")
        shown = [
            tuple(float(row[name]) for name in ("5-minute changes", "Last year", "Result")) for row in rows
        ]
        assert shown == list(cells.values())
    up = table(desk, url("reg_up", plan), "terms")
    assert (up[0]["Decided by"], up[6]["Decided by"]) == ("Last year", "5-minute changes")
    assert float(table(desk, url("reg_up", plan), "comparison")[0]["Change on the year"]) == -560
    page = desk.get(url("plan", plan)).text
    assert "The CPS1 score is missing" in page
    assert "Non-Spin could not be worked out" in page
    assert "Review the draft for June 2010" in desk.get("/").text


def test_each_uploaded_input_reaches_its_term(desk, staff, june):
    upload(desk, "cps1", "month,hour_ending,cps1\n2010-06,7,89\n")
    upload(desk, "exhaustion", "hour_ending,exhaustion\n7,1.3\n", month="2010-06")
    upload(desk, "wind-table", whole_day("month,hour_ending,up,down", "6,{},20,0"))
    upload(desk, "reserve-amounts", "month,hour_ending,rrs_mw,load_limit_mw\n2010-06,7,2800,1000\n")
    InstalledWind.objects.create(from_date="2009-01-01", mw=8000)
    InstalledWind.objects.create(from_date="2010-05-17", mw=10_000)
    InstalledWind.objects.create(from_date="2010-05-18", mw=99_000)
    plan = study(staff)
    assert plan.mw("reg_up")[7] == 910  # (660 + 20 × 2) × 1.3
    assert [(plan.mw("rrs")[hour], plan.mw("load_limit")[hour]) for hour in (6, 7)] == [
        (2300, 1150),
        (2800, 1000),
    ]
    page = desk.get(url("inputs", month="2010-06")).text
    assert "10,000 MW, against 8,000 MW" in page
    assert "Nothing for June 2009" in page
    assert table(desk, url("plan_data", plan), "inputs")[2] == {"Name": "CPS1 scores", "Value": "HE 7"}


def test_an_upload_saves_only_what_was_previewed(desk):
    def cps1(score):
        return preview(desk, "cps1", f"hour_ending,cps1\n7,{score}\n", month="2010-06")

    assert "row 2" in cps1("high").text
    assert "name no month" in preview(desk, "cps1", "hour_ending,cps1\n7,95\n").text
    assert "not both" in preview(desk, "reserve-amounts", "HE,load_limit_mw,load_limit_percent\n1,9,9\n").text
    first, second = cps1(95), cps1(97)
    assert "1 new, 0 changed" in first.text
    assert [confirm(desk, first).status_code for _ in range(2)] == [302, 302]
    refused = confirm(desk, second).text
    assert "changed since the preview" in refused
    assert "95 → 97" in refused


def test_a_repeat_is_identical_after_everything_it_used_has_changed(desk, staff, june):
    plan = study(staff)
    store("interval_start,load\n2015-01-01T00:00Z,1\n2015-01-01T00:05Z,2\n")
    assert studies.what_changed(plan) == []
    store(CORRECTION)
    Method.objects.update(regulation_percentile=100)
    upload(desk, "cps1", "month,hour_ending,cps1\n2010-06,7,89\n")
    start, end = datetime(2010, 5, 2, tzinfo=UTC), datetime(2010, 5, 3, tzinfo=UTC)
    Exclusion.objects.create(
        name="load", start=start, end=end, reason="Meter", created_by=staff, created_at=clock.now()
    )
    refused = desk.post(url("publish", plan)).text
    assert "the method, the CPS1 scores, the excluded stretches, the load series" in refused
    assert "result is identical" in run_from(desk, url("repeat", plan)).summary
    later = study(staff)
    assert later.mw("reg_up")[13] > 50_000
    assert later.result["regulation"]["coverage"][1]["excluded"] == 288
    assert table(desk, url("plan_data", later), "exclusions")[0]["Reason"] == "Meter"
    assert Plan.objects.get(pk=plan.pk).state == "discarded"


def test_a_repeat_says_so_when_the_result_differs(desk, staff, june):
    plan = study(staff)
    plan.result["regulation"]["up"][0]["mw"] += 1
    plan.pk, plan.state = None, "discarded"  # A copy, since the original is frozen.
    plan.run = studies.start_repeat(user=staff, plan=Plan.objects.get())
    plan.save()
    assert "not identical: Regulation came out" in run_from(desk, url("repeat", plan)).summary


def test_a_published_plan_serves_as_next_years_earlier_requirement(staff):
    earlier = publish(staff, study(staff, date(2009, 6, 1), date(2009, 5, 17)))
    store(june_2010.series_csv())
    plan = study(staff)
    assert plan.inputs["prior_source"] == str(earlier)
    assert plan.mw("reg_up")[24] == 250  # Half of 500, against a percentile of 116.


def test_non_spin_runs_on_the_hourly_2017_and_2018_files_though_regulation_cannot(desk, shared):
    folder = shared / "data" / "forecasts"
    actual = pd.read_csv(folder / "load_actual_1h_zone_2017_2018_utc.csv", index_col="Time").sum(axis=1)
    forecast = pd.read_csv(
        folder / "load_day_ahead_forecast_zone_2017_2018_utc.csv", index_col="Forecast_time"
    )
    both = pd.DataFrame(
        {"load": actual, "load_forecast": forecast.drop(columns="Issue_time").sum(axis=1)}
    ).round(3)
    store(both.to_csv(index_label="interval_start"))
    upload(
        desk, "earlier-requirements", whole_day("hour_ending,reg_up,reg_down", "{},400,300"), month="2018-07"
    )
    LargestUnit.objects.create(from_date="2018-01-01", mw=1375)
    plan = Plan.objects.get(run=run_from(desk, url("study"), {"month": "2018-07", "method": method().pk}))

    error = (both.load - both.load_forecast).set_axis(
        pd.to_datetime(both.index).tz_convert("America/Chicago")
    )
    error = pd.concat([error.loc["2017-07"], error.loc["2018-05-18":"2018-06-16"]])
    night = error[error.index.hour.isin([2, 3, 4, 5])]
    expected = max(night.quantile(0.95) - 400, 0) + max(-night.mean(), 0)
    rows = table(desk, url("non_spin", plan), "terms")
    assert int(rows[2]["Result"]) == pytest.approx(expected, abs=0.5)
    assert all(1375 <= int(row["Result"]) <= 2000 for row in rows[6:22])
    assert plan.unfilled() == ["Regulation Up", "Regulation Down"]
    run = run_from(desk, url("start_backtest"), {"first_month": "2018-07", "methods": method().pk})
    assert table(desk, run.result_url, "totals")[0]["Out of"] == str(31 * 24)


def test_the_schedule_waits_for_its_day_and_for_load_data_and_starts_one_study(race):
    def tick(day):
        with clock.pretend(datetime(2010, 5, day, 12, tzinfo=UTC)):
            tasks.start_due_study()

    method()
    tick(17)
    store(june_2010.series_csv())
    tick(16)
    assert not Run.objects.exists()
    assert race(lambda: tick(18), lambda: tick(18)) == [None, None]
    runs.execute(Run.objects.get().pk)
    tick(19)
    assert Plan.objects.get(run=Run.objects.get(created_by=None)).as_of == june_2010.AS_OF


def test_a_backtest_sets_a_published_plan_beside_a_method(desk, staff, june):
    # June 2010 repeats June 2009.
    frame = pd.DataFrame(june_2010.series()).loc[:"2009-12"]
    store(frame.set_axis(frame.index + pd.Timedelta(days=365)).to_csv(index_label="interval_start"))
    plan = study(staff)
    plans.override(user=staff, plan=plan, service="reg_up", hours=[1], mw=235, reason="One under the rise")
    publish(staff, plan)
    form = {"first_month": "2010-06", "last_month": "2010-07", "published": "on", "methods": method().pk}
    run = run_from(desk, url("start_backtest"), form)
    published, studied = table(desk, run.result_url, "totals")
    assert (published["Times exceeded"], studied["Times exceeded"]) == ("60", "0")  # Twice a day in HE 1.
    assert float(studied["Mean bought"]) == pytest.approx(sum(c[0] for c in june_2010.UP.values()) / 24)
    assert table(desk, run.result_url, "hours")[0]["Published plans: exceeded (%)"].startswith(
        "20"
    )  # 2 of 10 rises.
    assert "No plan is published for July 2010" in desk.get(run.result_url).text
    assert "Choose the published plans" in desk.post(url("start_backtest"), {"first_month": "2010-06"}).text


def test_admin_moves_the_default_and_refuses_a_method_that_breaks_the_rules(desk):
    other = method("2010 method, today's RRS limits")
    address = f"/admin/requirements/method/{other.pk}/change/"
    form = desk.get(address).context["adminform"].form
    data = {field.name: field.value() for field in form if field.value() is not None} | {"is_default": "on"}
    assert "from 0 to 100" in desk.post(address, data | {"regulation_percentile": 988}).text
    assert desk.post(address, data | {"regulation_percentile": ""}).status_code == 200
    assert desk.post(address, data | {"block_starts": ""}).status_code == 200
    assert desk.post(address, data).status_code == 302
    assert Method.objects.get(is_default=True) == other


def test_admin_takes_single_entries_and_refuses_doubles_and_days_within_a_month(desk):
    address = "/admin/requirements/reserveamount/"
    entry = {"month": "2010-06-01", "hour_ending": 7, "rrs_mw": 2800}
    assert (
        "first day"
        in desk.post(f"{address}add/", entry | {"month": "2010-06-02"}).context["errors"].as_text()
    )
    assert desk.post(f"{address}add/", entry).status_code == 302
    assert "already exists" in desk.post(f"{address}add/", entry).text
    assert "2800" in desk.get(address).text.replace(",", "")
