import io
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from django.core.management import CommandError, call_command

from ercotas.core.errors import BadInput
from ercotas.core.tabular import Source
from ercotas.marketdata import quality, summary
from ercotas.marketdata.layouts import read_series
from ercotas.marketdata.layouts.mapping import ColumnMapping
from ercotas.marketdata.management.commands.read_series import Command

BPA = "Date/Time,TOTAL BPA CONTROL AREA LOAD (MW; SCADA 45583)\n07/01/11 00:00,5\n"
NATIVE = "Hour Ending,COAST,ERCOT\n07/01/2024 01:00,1,100\n"


def read(*texts, mapping=None):
    sources = [Source(f"{number}.csv", text.encode()) for number, text in enumerate(texts)]
    return read_series(sources, mapped={sources[0]: ColumnMapping.parse(mapping)} if mapping else None)


def values(reading, name):
    (series,) = (one for one in reading.series if one.name == name)
    return {f"{start:%d %H:%M}": value for start, value in series.values.items()}


def test_the_five_minute_wind_reports_stamps_end_their_intervals_and_its_flag_marks_the_second_hour():
    rows = "11/02/2014 01:05,10,1,N\n11/02/2014 01:05,20,2,Y\n11/02/2014 02:05,30,3,N"
    reading = read(f"INTERVAL_ENDING,SYSTEM_WIDE,LZ_WEST,DSTFlag\n{rows}")
    assert values(reading, "wind") == {"02 06:00": 10, "02 07:00": 20, "02 08:00": 30}


def test_native_load_replaces_the_load_that_the_wind_and_solar_workbooks_repeat():
    wind = "Time (Hour-Ending),ERCOT.LOAD,ERCOT.WIND.GEN\n2024-07-01 01:00,101,7\n2024-07-01 02:00,111,8"
    solar = "Time (Hour-Ending),ERCOT.LOAD,ERCOT.PVGR.GEN\n2024-07-01 01:00,102,0\n2024-07-01 02:00,112,0"
    reading = read(solar, wind, NATIVE)
    assert values(reading, "load") == {"01 05:00": 100, "01 06:00": 111}
    assert any(note.startswith("1.csv: 1 of its load values are not used") for note in reading.notes)


def test_performs_zones_are_added_up_and_moved_an_hour_later_with_a_note():
    header = "Time,Coast,East,Far_West,North,North_Central,South,South_Central,West"
    reading = read(
        f"{header}\n2017-01-01 04:00:00+00:00,1,2,3,4,5,6,7,8\n2017-01-01 05:00:00+00:00,1,,3,4,5,6,7,8"
    )
    assert values(reading, "load") == {"01 05:00": 36}
    assert "moved one hour later" in reading.notes[0]


def test_hours_0_to_23_under_hour_ending_are_refused_until_mapped_as_starts():
    text = "Delivery Date,Hour Ending,RRS\n" + "".join(f"07/01/2024,{hour},{hour}\n" for hour in range(24))
    with pytest.raises(BadInput, match=r"row 2.*hours beginning"):
        read(text)
    mapping = "time=Delivery Date,hour=Hour Ending,stamps=start,price_rrs=RRS"
    assert values(read(text, mapping=mapping), "price_rrs")["01 05:00"] == 0


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.csv").write_text("When,A,B\n2024-07-01 01:00,0.1,0.2\n2024-07-01 02:00,1,\n")

    def command(*arguments):
        out = io.StringIO()
        call_command(Command(), *arguments, stdout=out, stderr=io.StringIO())
        return out.getvalue().splitlines()

    return command


def test_a_mapping_adds_up_columns_and_a_blank_leaves_the_sum_missing(run):
    lines = run("own.csv", "--map", "own.csv", "time=When,stamps=end,load=A+B", "--timezone", "UTC")
    assert lines == ["series,start_utc,minutes,value", "load,2024-07-01T00:00:00+00:00,60,0.3"]


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ("time=When,load=A", "needs time, stamps"),
        ("time=When,stamps=end,lod=A", "neither a key nor a series"),
        ("time=When,stamps=end,load=C", "No header has all the mapped columns"),
        ("time=When,stamps=end,load=A,zone=Texas", "Unknown time zone"),
    ],
)
def test_a_faulty_mapping_is_refused_with_its_cause(run, mapping, message):
    with pytest.raises(CommandError, match=message):
        run("own.csv", "--map", "own.csv", mapping)


def test_local_hours_follow_the_layouts_own_zone_and_the_finest_step_is_used(tmp_path):
    (tmp_path / "a").write_text(BPA)
    (tmp_path / "b").write_text("interval_start,load\n2011-07-01T07:00Z,9\n2011-07-01T08:00Z,9\n")
    options = {"files": [tmp_path / "b", tmp_path / "a"], "timezone": None, "map": []}
    files = Command(stderr=io.StringIO()).read(options)
    assert (files.zone, files.minutes) == (ZoneInfo("America/Los_Angeles"), {"load": 5})


def wave():
    index = pd.date_range("2024-07-01", periods=576, freq="5min", tz="UTC")
    return pd.Series(1000 + 500 * np.sin(np.arange(576) / 40), index)


def found(series, name):
    stretches = quality.inspect(series, name=name, minutes=5)
    return [(one.kind, series.index.get_loc(one.start), one.intervals) for one in stretches]


def test_gaps_spikes_and_flat_lines_are_found_but_prices_and_capacity_are_never_suspect():
    series = wave()
    series.iloc[10:13], series.iloc[100:102], series.iloc[200:215] = np.nan, 5, series.iloc[200]
    assert found(series, "load") == [("Gap", 10, 3), ("Spike", 100, 2), ("Flat line", 200, 15)]
    assert found(series, "price_rrs") == found(series, "wind_capacity") == [("Gap", 10, 3)]


def test_a_solar_night_and_a_lasting_step_are_not_suspect():
    assert found((wave() - 1000).clip(lower=0), "solar") == []
    assert found(wave() + 400 * (np.arange(576) > 300), "wind") == []


def test_an_outline_keeps_a_single_spike_and_a_long_gap():
    series = wave()
    series.iloc[77], series.iloc[300:400] = -9, np.nan
    points = summary.outline(series, buckets=20)
    assert len(points) <= 40
    assert (points.min(), points.max(), points.isna().any()) == (-9, series.max(), True)
