import io

import pytest
from django.core.management import CommandError, call_command

from requirements.ramps.management.commands.ramps import Command
from tests.ramps import ercot

SERIES = """interval_start,load,wind,wind_west,wind_speed_a,wind_speed_b
2024-07-01T00:00,1000,300,200,6,6
2024-07-01T01:00,1100,200,100,6,2
"""


def ramps(*arguments):
    out, notes = io.StringIO(), io.StringIO()
    call_command(Command(), *map(str, arguments), stdout=out, stderr=notes)
    return out.getvalue(), notes.getvalue()


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "series.csv").write_text(SERIES)
    (tmp_path / "curve.csv").write_text("Wind Speed [m/s],Power [kW]\n12,3000\n4,0\n25,3000\n")
    (tmp_path / "bad.csv").write_text("wind_speed,output\n4,0\nfast,1\n4,-2\n")
    return lambda flags: ramps("series.csv", "--start=2024-07-01", "--end=2024-07-01", *flags.split())


def test_ercots_workbooks_give_its_60_minute_columns(shared):
    out, notes = ramps(*ercot.workbooks(shared), "--start", ercot.START, "--end", ercot.END)
    ercot.check_within_8_percent(out)
    assert "15 and 30" in notes


def test_flags_give_a_scenario(run):
    out, notes = run(
        "--region wind_west:400:200 --site 80:wind_speed_a+wind_speed_b --power-curve curve.csv "
        "--station-height 10 --hub-height 160 --shear 0.25 --non-spin-cap 250"
    )
    # Wind falls by 100, the added half of the west by 50, and the site from 80 to 40.
    found = ercot.figures(out)
    assert found["scenario_wind", 60, "down"] == (190,) * 4
    assert found["scenario_net_load", 60, "up"] == (290,) * 4
    assert "0 of 1 today and 1 of 1 in the scenario" in notes


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--minutes 15,soon", "whole number"),
        ("--end 2024-06-30", "before the first"),
        ("--region wind_west:0:5", "at least"),
        ("--region wind_west:400", "SERIES:INSTALLED:ADDED"),
        ("--region wind_east:1:1", "wind_east"),
        ("--region wind_west:1:1 --region wind_west:1:2", "more than once"),
        ("--site 5:wind_speed_a", "--power-curve"),
        ("--hub-height 80", "--site"),
        ("--site 5:wind_speed_a --power-curve curve.csv --hub-height 80", "both"),
        (
            "--site 5:wind_speed_a --power-curve bad.csv",
            r"(?s)row 3, column wind_speed.*row 4, column output.*Row 2",
        ),
    ],
)
def test_bad_input_names_its_cause(run, flags, cause):
    with pytest.raises(CommandError, match=cause):
        run(flags)
