import csv
import io
import subprocess
import sys
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command, load_command_class

from ercotas.core.tabular import Source
from procurement.ers.files import awards_csv, offers_csv, periods_csv, read_book
from procurement.ers.rules.clearing import ClearingRules, clear

ROOT = Path(__file__).resolve().parents[2]
OFFERS, PERIODS, PLAN = (ROOT / "examples" / f"ers-{name}.csv" for name in ("offers", "periods", "plan"))
OFFER_HEADER = "provider,resource,service,period,mw,price,prorate,min_mw,self_provided\n"
SUMMER = "--start", "2025-06-01", "--end", "2025-09-30"


def run(name, *arguments):
    out = io.StringIO()
    call_command(load_command_class("procurement.ers", name), *arguments, stdout=out, stderr=io.StringIO())
    return out.getvalue()


def refusal(name, *arguments):
    with pytest.raises(CommandError) as caught:
        run(name, *arguments)
    return str(caught.value)


def column(output, name):
    return [row[name] for row in csv.DictReader(io.StringIO(output))]


def clearing(offers=OFFERS, periods=PERIODS, rules="2013"):
    return "clear_ers", str(offers), "--periods", str(periods), "--rules", rules, "--seed", "demo"


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def test_period_hours_prints_the_published_hours():
    output = run("period_hours", "--rules", "2013", "--start", "2012-02-01", "--end", "2012-05-31")
    assert output == "period,hours\nBH1,430\nBH2,258\nBH3,344\nNBH,1871\n"


def test_period_hours_counts_the_weekend_period_only_in_summer():
    output = run("period_hours", "--rules", "2013", "--start", "2012-02-01", "--end", "2013-01-31", "--weh")
    hours = dict(zip(column(output, "period"), map(int, column(output, "hours")), strict=True))
    assert (hours["WEH"], sum(hours.values())) == (38 * 6, 366 * 24)


@pytest.mark.parametrize(
    ("end", "words"),
    [("2025-05-31", "is before"), ("9999-12-31", "The year must be"), ("30/9/25", "year-month-day")],
)
def test_bad_dates_are_refused(end, words):
    assert words in refusal("period_hours", "--rules", "current", *SUMMER[:3], end)


def test_price_caps_for_summer_2025_from_ercots_files(shared):
    output = run("price_caps", *shared.glob("data/prices/DAMASMCPC_*.csv"), *SUMMER)
    assert column(output, "cap_10") == ["4.95", "78.43", "102.24", "14.98"]


@pytest.fixture
def flat_summer(write):
    starts = [datetime(2024, 6, 1, 5, tzinfo=UTC) + timedelta(hours=n) for n in range(122 * 24)]
    lines = [f"{start.isoformat()},90,3\n" for start in starts]
    return write("prices.csv", "".join(["interval_start,price_rrs,price_non_spin\n", *lines]))


def test_price_caps_applies_each_periods_rule(flat_summer):
    assert run("price_caps", flat_summer, *SUMMER, "--years", "1", "--weh").splitlines() == [
        "period,hours,rrs_average,non_spin_average,cap_10,cap_30",
        "BH1,425,90.00,3.00,90.00,3.00",
        "BH2,255,90.00,3.00,90.00,78.43",
        "BH3,340,90.00,3.00,90.00,78.43",
        "WEH,222,90.00,3.00,78.43,78.43",
        "NBH,1686,90.00,3.00,90.00,3.00",
    ]


def test_price_caps_names_every_missing_year(flat_summer):
    message = refusal("price_caps", flat_summer, *SUMMER)
    assert "RRS, BH1, 2022-06-01 to 2022-09-30: there are prices for 0 of 430 hours" in message
    assert "Non-Spin, NBH, 2023-06-01" in message
    assert "2024" not in message


def test_price_caps_refuses_dates_that_leave_the_term(flat_summer):
    assert "past the end of the Jun–Sep term" in refusal("price_caps", flat_summer, *SUMMER[:3], "2025-10-01")


def test_allocate_splits_the_example_plan():
    assert run("allocate", PLAN, "--budget", "$3,000,000").splitlines() == [
        "term,period,share,spend_cap,inflection_mw",
        "Jun-Sep,BH2,0.666667,2000000.00,100.000",
        "Jun-Sep,NBH,0.000000,0.00,0.000",
        "Oct-Jan,BH1,0.066667,200000.00,50.000",
        "Oct-Jan,NBH,0.266667,800000.00,50.000",
    ]


def test_allocate_lists_every_bad_row(write):
    plan = write("plan.csv", "term,period,hours,price_cap,weight\nA,P,1.5,1,1\nB,P,1,1,-1\na,p,1,1,1\n")
    assert refusal("allocate", plan, "--budget", "1").splitlines() == [
        "plan.csv, row 2, column hours, value '1.5': This must be a whole number.",
        "plan.csv, row 3, column weight, value '-1': This must not be negative.",
        "plan.csv, row 4, column period, value 'p': a P is already in row 2.",
    ]


@pytest.mark.parametrize(
    ("rules", "costs"),
    [
        ("2013", ["5000.00", "25000.00", "22500.00", "0.00", "47499.75", "0.00", "23750.00", "7125.00"]),
        ("current", ["11250.00", "56250.00", "22500.00", "0.00", "9999.00", "0.00", "35625.00", "7125.00"]),
    ],
)
def test_clear_ers_prices_the_example_by_its_rulebook(rules, costs):
    assert column(run(*clearing(rules=rules)), "cost") == costs


def test_breaking_a_market_rule_is_a_rejected_row_not_bad_input(write):
    offers = write("offers.csv", OFFER_HEADER + "Q,A,NWS-30,BH2,1,-1,,,\nQ,B,NWS-30,BH2,0.05,1,,,\n")
    assert column(run(*clearing(offers)), "outcome") == ["rejected", "rejected"]
    assert column(run(*clearing(offers), "--min-mw", "0.05"), "outcome") == ["rejected", "awarded"]


def test_clear_ers_lists_every_bad_row_and_column(write):
    rows = {
        "Q,a ,NWS-30,bh2,2,1,no,,no": "period",
        "Q,B,NWS-30,BH9,1,1,no,,no": "period",
        "Q,C,NWS-30,BH2,1.0005,1,no,,no": "mw",
        "Q,D,NWS-30,BH2,1,1.005,no,,no": "price",
        "Q,E,NWS-30,BH2,1,,no,,no": "price",
        "Q,F,NWS-30,BH2,1,1,no,,yes": "price",
        "Q,G,NWS-30,BH2,1,1,yes,2,no": "min_mw",
        "Q,B,NWS-10,NBH,1,1,no,,no": "service",
        "Z,A,NWS-30,NBH,1,1,no,,no": "provider",
    }
    offers = write("offers.csv", OFFER_HEADER + "Q,A,NWS-30,BH2,1,1,no,,no\n" + "\n".join(rows))
    places = [line.split(":")[0].split(", ")[1:3] for line in refusal(*clearing(offers)).splitlines()]
    assert places == [[f"row {number}", f"column {name}"] for number, name in enumerate(rows.values(), 3)]


def test_problems_in_both_files_are_reported_together(write):
    offers = write("offers.csv", OFFER_HEADER + "Q,A,NWS-30,BH2,lots,1,no,,no\n")
    periods = write("periods.csv", PERIODS.read_text().replace("NBH", "BH2"))
    message = refusal(*clearing(offers, periods))
    assert "periods.csv, row 3, column period" in message
    assert "offers.csv, row 2, column mw" in message


def test_the_closed_book_has_the_same_bytes_however_it_was_ordered_or_spelt():
    offers, _ = read_book(Source.from_path(OFFERS), Source.from_path(PERIODS))
    respelt = [replace(offer, mw=offer.mw * Decimal("1.0000")) for offer in reversed(offers)]
    assert offers_csv(respelt) == offers_csv(offers)
    assert offers_csv(offers).startswith(
        OFFER_HEADER
        + "NORTH,CAMPUS,NWS-30,BH2,5.000,,no,,yes\nPLAINS,CHILLERS,WS-10,BH2,30.000,9.00,yes,2.000,no\n"
    )


def test_written_files_replay_to_the_same_awards(write):
    offers, periods = read_book(Source.from_path(OFFERS), Source.from_path(PERIODS))
    results = clear(offers, periods, ClearingRules("by_ramp", Decimal("0.1"), Decimal("0.5")), "demo")
    replay = run(
        *clearing(write("offers.csv", offers_csv(offers)), write("periods.csv", periods_csv(periods)))
    )
    assert replay == awards_csv(award for result in results for award in result.awards)


def test_bad_input_exits_1_with_no_output_traceback_or_data_folder(write, tmp_path, monkeypatch):
    monkeypatch.setenv("ERCOTAS_HOME", str(tmp_path / "home"))
    offers = write("offers.csv", OFFER_HEADER + "Q,A,NWS-30,BH2,lots,1,no,,no\n")
    done = subprocess.run(
        [sys.executable, ROOT / "manage.py", *clearing(offers)], capture_output=True, text=True
    )
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr == "offers.csv, row 2, column mw, value 'lots': This is not a number.\n"
    assert not (tmp_path / "home").exists()


@pytest.mark.parametrize("name", ["period_hours", "allocate", "clear_ers"])
def test_the_manual_shows_what_the_command_prints(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    example = Path("docs/commands.md").read_text().split(f"$ ercotas {name} ")[1].split("```")[0]
    arguments, *shown = example.splitlines()
    printed = run(name, *arguments.split("|")[0].split()).splitlines()
    assert [",".join(line.split(",")[:6]) for line in printed] == shown
