import csv
import io
import statistics
import subprocess
import sys
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal
from zoneinfo import ZoneInfo

import pytest
from django.core.management import CommandError, call_command, load_command_class

from ercotas.core.market_time import HOUR, MARKET_ZONE
from ercotas.core.tabular import Source
from ercotas.marketdata.layouts import read_series
from requirements.rules.backtest import backtest
from requirements.rules.method import Method
from requirements.rules.regulation import regulation
from tests.requirements import june_2010


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def run(name, *arguments):
    out = io.StringIO()
    call_command(
        load_command_class("requirements", name), *map(str, arguments), stdout=out, stderr=io.StringIO()
    )
    return rows(out.getvalue())


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.fixture
def june(write):
    return (
        "regulation",
        write("series.csv", june_2010.series_csv()),
        "--month",
        "2010-06",
        "--as-of",
        "2010-05-17",
    )


def bpa_files(shared):
    return sorted((shared / "data" / "load-wind").glob("WindGenTotalLoadYTD_*.csv"))


def test_the_command_gives_ercots_june_2010_table(june, write):
    command = [sys.executable, "-m", "ercotas", *june, "--prior", write("prior.csv", june_2010.prior_csv())]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    for way, table in june_2010.TABLE.items():
        columns = f"{way}_delta", f"{way}_prior_mw", f"reg_{way}"
        assert {
            int(row["hour_ending"]): tuple(int(row[c]) for c in columns) for row in rows(done.stdout)
        } == table
    assert "The CPS1 score is missing" in done.stderr


def test_every_optional_input_has_a_flag(june, write):
    stamps = june_2010.series()["load"].index
    deployed = "interval_start,reg_up_deployed\n" + "".join(f"{stamp.isoformat()},300\n" for stamp in stamps)
    table = "month,hour_ending,reg_up,reg_down\n" + "".join(f"6,{hour},4,2\n" for hour in range(1, 25))
    first = run(
        *june,
        *("--deployments", write("deployed.csv", deployed), "--deployments-first-month", "2010-06"),
        *("--wind-table", write("wind.csv", table), "--installed-wind", 10_500, 9000),
        *("--cps1", write("cps1.csv", "hour_ending,cps1\n1,89\n")),
        *("--exhaustion", write("exhaustion.csv", "hour_ending,exhaustion\n1,1.3\n")),
        *("--exclude", "2009-06-01", "2009-06-02"),
    )[0]
    # (300 + 6) × 1.3 and (452 + 3) × 1.3. HE 1 has ten rises a day, on 59 days, but one starts in the gap.
    assert (first["reg_up"], first["reg_down"], first["up_decided_by"]) == ("398", "592", "deployments")
    assert first["up_samples"] == "589"


def test_the_problems_of_all_files_come_together(june, write):
    prior, cps1 = (
        write("prior.csv", "hour_ending,reg_up,reg_down\n25,1,1\n"),
        write("cps1.csv", "HE,cps1\n1,x\n"),
    )
    with pytest.raises(
        CommandError, match=r"prior.csv, row 2, column hour_ending.*\ncps1.csv, row 2, column cps1"
    ):
        run(*june, "--prior", prior, "--cps1", cps1)


def test_a_bad_parameter_is_named_by_its_flag(june):
    with pytest.raises(CommandError, match="--regulation-percentile: This must be from 0 to 100"):
        run(*june, "--regulation-percentile", 101)


def test_bpa_june_2012_percentiles(shared):
    found = run("regulation", *bpa_files(shared), "--month", "2012-06", "--as-of", "2012-05-17")
    assert [(found[hour - 1]["up_delta"], found[hour - 1]["down_delta"]) for hour in (1, 6, 23)] == [
        ("264", "164"),
        ("275", "702"),
        ("385", "178"),
    ]


def test_step_2_alone_was_exceeded_by_1_82_percent_of_bpas_changes_in_2012(shared):
    series = {one.name: one.values for one in read_series(map(Source.from_path, bpa_files(shared))).series}
    totals = []
    for month in range(2, 13):
        common = {"month": date(2012, month, 1), "zone": ZoneInfo("America/Los_Angeles"), "method": Method()}
        plan = regulation(series, as_of=date(2012, month - 1, 17), **common)
        result = backtest(series, reg_up=plan.up_mw, reg_down=plan.down_mw, **common)
        totals += [result.reg_up.total, result.reg_down.total]
    assert round(100 * sum(t.exceeded for t in totals) / sum(t.samples for t in totals), 2) == 1.82


def zone_totals(path, time_column):
    return {
        datetime.fromisoformat(row[time_column]): sum(
            Decimal(mw) for name, mw in row.items() if "time" not in name.lower()
        )
        for row in rows(path.read_text())
    }


def test_non_spin_on_ercots_forecasts_agrees_with_a_plain_calculation(shared, write):
    actual_file, forecast_file = sorted((shared / "data" / "forecasts").glob("load_*_utc.csv"))
    actual, forecast = zone_totals(actual_file, "Time"), zone_totals(forecast_file, "Forecast_time")
    errors = {hour: [] for hour in range(1, 25)}
    for start in actual.keys() & forecast.keys():
        local = (start + HOUR).astimezone(MARKET_ZONE)  # These files' stamps run an hour early.
        if (local.year, local.month) == (2017, 11) or date(2018, 9, 17) <= local.date() < date(2018, 10, 17):
            errors[local.hour + 1].append(actual[start] - forecast[start])
    expected = {}
    for block in ((23, 24, 1, 2), *(range(first, first + 4) for first in range(3, 23, 4))):
        values = [error for hour in block for error in errors[hour]]
        reg_up = Decimal(sum(june_2010.UP[hour][1] for hour in block)) / 4
        mw = max(statistics.quantiles(values, n=20, method="inclusive")[-1] - reg_up, 0)
        mw = Decimal(mw + max(-statistics.mean(values), 0)).quantize(1, ROUND_HALF_UP)
        expected |= {hour: min(max(mw, 900 if 7 <= hour <= 22 else 0), 2000) for hour in block}

    found = run(
        *("non_spin", actual_file, forecast_file, "--month", "2018-11", "--as-of", "2018-10-17"),
        *("--reg-up", write("reg.csv", june_2010.prior_csv()), "--largest-unit", 900),
    )
    assert {int(row["hour_ending"]): int(row["non_spin"]) for row in found} == expected
    assert len(set(expected.values())) > 3
