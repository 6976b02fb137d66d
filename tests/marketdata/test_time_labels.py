"""Every way of labelling time gives the same UTC starts. Central time is UTC−5, or UTC−6 in winter."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ercotas.core.errors import BadInput
from ercotas.core.tabular import Source
from ercotas.marketdata.layouts import read_series, reading
from ercotas.marketdata.layouts.shapes import Layout, Stamps, Wide

HOURS = "Delivery Date,Hour Ending,RRS"
FLAGGED = "Delivery Date,Hour Ending,Repeated Hour Flag,RRS"
STARTS = "interval_start,load"
ENDS = "interval_end,load"


@pytest.fixture(autouse=True)
def _a_layout_whose_stamps_end_their_intervals(monkeypatch):
    ending = Layout("ending", Stamps(("interval_end",), ending=True), Wide())
    monkeypatch.setattr(reading, "LAYOUTS", (*reading.LAYOUTS, ending))


def read(header, rows, **options):
    (series,) = read_series([Source("f.csv", "\n".join([header, *rows]).encode())], **options).series
    return {f"{start:%m-%d %H:%M}": value for start, value in series.values.items()}


def on(day, rows, separator=","):
    return [f"{day}{separator}{row}" for row in rows.split(";")]


@pytest.mark.parametrize("label", ["1", "01", "01:00", "1:00", "01:00:00", "1:00 AM", "1.0", "HE 1"])
def test_hour_ending_1_starts_at_local_midnight(label):
    assert read(HOURS, [f"07/01/2024,{label},5"]) == {"07-01 05:00": 5}


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (HOURS, "07/01/2024,24,5"),
        (HOURS, "07/01/2024,24:00,5"),
        (HOURS, "07/02/2024,00:00,5"),
        (ENDS, "07/01/2024 24:00,5"),
        (ENDS, "07/02/2024 00:00,5"),
        (STARTS, "7/1/2024 11:00:00 PM,5"),
        (STARTS, "2024-07-01T23:00,5"),
        (STARTS, "2024-07-02T04:00:00Z,5"),
        (STARTS, "2024-07-01 21:00:00-07:00,5"),
    ],
)
def test_the_last_hour_of_a_day_is_the_same_under_every_label(header, row):
    assert read(header, [row]) == {"07-02 04:00": 5}


def test_midnight_after_hour_23_under_the_same_date_is_refused_as_ambiguous():
    with pytest.raises(BadInput, match=r"row 3.*24:00"):
        read(HOURS, on("07/01/2024", "23:00,1;00:00,2"))


AUTUMN = {"11-03 05:00": 1, "11-03 06:00": 2, "11-03 07:00": 3, "11-03 08:00": 4}


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        (FLAGGED, on("11/03/2024", "01:00,N,1;02:00,N,2;02:00,Y,3;03:00,N,4")),
        (FLAGGED, on("11/03/2024", "02:00,true,3;03:00,false,4;01:00,false,1;02:00,false,2")),
        ("DeliveryDate,HourEnding,DSTFlag,RRS", on("11/03/2024", "1,N,1;2,Y,3;2,N,2;3,N,4")),
        (HOURS, on("11/03/2024", "01:00,1;02:00 DST,3;02:00,2;03:00,4")),
        (HOURS, on("11/03/2024", "1,1;2,2;2*,3;3,4")),
        (HOURS, on("11/03/2024", "1,1;2,2;2,3;3,4")),
        (HOURS, on("11/03/2024", "3,4;2,3;2,2;1,1")),
        (HOURS, on("11/03/2024", "1,1;1,1;2,2;2,2;2,3;2,3;3,4;3,4")),
        (ENDS, on("11/03/2024", "01:00,1;02:00,2;02:00 DST,3;03:00,4", " ")),
        (ENDS, on("11/03/2024", "01:00,1;02:00,2;02:00 (DST),3;03:00,4", " ")),
        (ENDS, on("11/03/2024", "01:00,1;01:00,2;02:00,3;03:00,4", " ")),
        (STARTS, on("2024-11-03", "00:00,1;01:00,2;01:00,3;02:00,4", "T")),
        (STARTS, on("2024-11-03", "00:00:00,1;01:00:00-06:00,3;01:00:00-05:00,2;08:00:00Z,4", "T")),
    ],
)
def test_the_second_occurrence_of_the_autumn_hour_is_standard_time(header, rows):
    assert read(header, rows) == AUTUMN


@pytest.mark.parametrize(("day", "count", "first"), [("11/03/2024", 25, 5), ("03/10/2024", 23, 6)])
def test_hours_numbered_through_a_clock_change_day_follow_one_another(day, count, first):
    start = datetime.strptime(day, "%m/%d/%Y").replace(hour=first, tzinfo=UTC)
    expected = {f"{start + timedelta(hours=n):%m-%d %H:%M}": n for n in range(count)}
    assert read(HOURS, [f"{day},{n + 1},{n}" for n in range(count)]) == expected


@pytest.mark.parametrize("rows", ["1,1;2,2;4,3", "1,1;3,2;4,3", "1,1;2,2;3,;4,3"])
def test_spring_leaves_no_hole_in_utc(rows):
    assert read(HOURS, on("03/10/2024", rows)) == {"03-10 06:00": 1, "03-10 07:00": 2, "03-10 08:00": 3}


@pytest.mark.parametrize("copies", [1, 2])
def test_a_dropped_repeated_hour_stays_missing_even_when_the_rows_come_twice(copies):
    rows = [row for row in on("11/03/2024", "1,1;2,2;3,4") for _ in range(copies)]
    assert read(HOURS, rows) == {"11-03 05:00": 1, "11-03 06:00": 2, "11-03 08:00": 4}


def test_the_two_autumn_hours_may_have_equal_values():
    assert read(HOURS, on("11/03/2024", "1,1;2,2;2,2;3,4")) == AUTUMN | {"11-03 07:00": 2}


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        (HOURS, on("03/10/2024", "2,1;3,2;4,3;24,4"), "row 3.*does not exist"),
        (HOURS, on("07/01/2024", "24,1;25,2"), "row 3.*hour 25"),
        (HOURS, on("07/01/2024", "01:30,1"), "row 2.*60-minute step"),
        (FLAGGED, on("07/01/2024", "2,Y,1"), "row 2.*marked as the repeated hour"),
        (FLAGGED, on("11/03/2024", "2,N,1;2,N,2"), "row 3.*different price_rrs"),
        (HOURS, on("11/03/2024", "2,1;5,1;1,1;4,1;2,2"), "row 2.*out of time order"),
        (HOURS, on("11/03/2024", "1,1;2,2;2,3;2,4;3,5"), "row 5.*different price_rrs"),
    ],
)
def test_a_label_that_cannot_be_placed_is_refused_by_row(header, rows, message):
    with pytest.raises(BadInput, match=message):
        read(header, rows)


def test_the_time_zone_applies_only_to_stamps_without_an_offset():
    rows = ["2024-07-01T00:00:00,1", "2024-07-01T08:00:00Z,2"]
    assert read(STARTS, rows, timezone="America/Los_Angeles") == {"07-01 07:00": 1, "07-01 08:00": 2}


@settings(max_examples=25)
@given(
    day=st.sampled_from([(2024, 11, 3), (2024, 3, 10), (2006, 10, 29), (2006, 4, 2), (2024, 2, 29)]),
    zone=st.sampled_from(["America/Chicago", "America/Los_Angeles"]),
    minutes=st.sampled_from([5, 15, 60]),
    ending=st.booleans(),
    backwards=st.booleans(),
)
def test_stamps_read_off_a_wall_clock_come_back_as_the_instants_they_were(
    day, zone, minutes, ending, backwards
):
    step = timedelta(minutes=minutes)
    starts = [datetime(*day, tzinfo=UTC) + n * step for n in range(16 * 60 // minutes)]
    stamps = [(start + step * ending).astimezone(ZoneInfo(zone)) for start in starts]
    rows = [f"{stamp:%m/%d/%Y %H:%M},{n}" for n, stamp in enumerate(stamps)]
    found = read(ENDS if ending else STARTS, rows[::-1] if backwards else rows, timezone=zone)
    assert found == {f"{start:%m-%d %H:%M}": n for n, start in enumerate(starts)}
