from datetime import UTC, date, datetime, timedelta
from decimal import Decimal as D

import pytest

from ercotas.core.errors import BadInput
from ercotas.core.tabular import Source
from procurement.rrs.rules.bids import Bid, HourTerms
from procurement.rrs.rules.exposure import expose, stressed
from procurement.rrs.rules.performance import Instruction, Reading, judge
from procurement.rrs.rules.registration import Entry, Total, history
from procurement.rrs.watch_files import read_registrations, read_telemetry

DAY = date(2005, 11, 15)
START = datetime(2024, 7, 1, 19, tzinfo=UTC)


def at(minutes):
    return START + timedelta(minutes=minutes)


def judged(changes=None, *, requested=200, declared=300, end=20, armed=None):
    """A reading each minute: nothing for five minutes, then 200 MW. The band is 190 to 300 MW."""
    values = {minute: 0 if minute < 5 else 200 for minute in range(25)} | (changes or {})
    readings = [Reading(at(minute), None if mw is None else D(mw), armed) for minute, mw in values.items()]
    return judge(
        Instruction(START, at(end), D(requested), D(declared), D(1150), timedelta(minutes=1)), readings
    )


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({10: "190", 15: "300"}, "Passed"),
        ({15: "189.999"}, "Failed"),
        ({15: "300.001"}, "Failed"),
        (dict.fromkeys(range(10), 0), "Passed"),
        (dict.fromkeys(range(11), 0), "Failed"),
        ({19: 0}, "Failed"),
        ({20: 0}, "Passed"),
        ({7: 500}, "Passed"),
    ],
)
def test_delivery_must_be_in_the_band_from_the_tenth_minute_until_the_end(changes, verdict):
    assert judged(changes).verdict == verdict


def test_the_request_counts_only_up_to_the_declared_capability():
    assert judged(requested=400, declared=400).verdict == "Failed"
    assert judged(requested=400, declared=210).verdict == "Passed"  # 95% of 210 is 199.5


@pytest.mark.parametrize(
    ("missing", "gap"), [([10], (9, 11)), ([14, 15], (13, 16)), ([19], (18, 20)), (range(25), (0, 20))]
)
def test_a_gap_from_the_tenth_minute_on_never_passes(missing, gap):
    found = judged(dict.fromkeys(missing))
    assert (found.verdict, found.gaps) == ("Not proven", [tuple(map(at, gap))])


def test_a_gap_on_the_ramp_is_reported_and_a_gap_does_not_excuse_a_miss():
    early = judged({2: None})
    assert (early.verdict, early.gaps, early.reached_at) == ("Passed", [(at(1), at(3))], at(5))
    assert judged({12: None, 15: 0}).verdict == "Failed"


def test_entering_the_band_between_readings_around_the_tenth_minute_proves_nothing():
    assert judged({9.5: 100, 10: None, 10.5: 200}).verdict == "Not proven"


def test_a_recall_within_ten_minutes_is_not_judged():
    assert judged(end=10).verdict == "Too short to judge"


def test_armed_load_may_reach_1725_mw():
    assert not judged(armed=D(1725)).over_armed
    assert len(judged(armed=D("1725.1")).over_armed) == 25


def telemetry(*rows, header="time,delivered_mw"):
    return read_telemetry(Source.from_text("\n".join([header, *rows])))


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("time,mw", ["2024-11-03 01:59:58-05:00,1", "2024-11-03T07:00:02Z,2"]),
        ("Timestamp,Delivered (MW),DSTFlag", ["11/03/2024 01:00:02,2,Y", "11/03/2024 01:59:58,1,N"]),
    ],
)
def test_an_offset_or_a_flag_places_the_repeated_hour(header, rows):
    found = [(f"{each.at:%H:%M:%S}", each.delivered_mw) for each in telemetry(*rows, header=header)]
    assert found == [("06:59:58", 1), ("07:00:02", 2)]


def test_row_order_places_a_repeated_hour_that_is_given_twice():
    times = ["00:30", "01:00", "01:30", "01:00", "01:30", "02:00"]
    found = telemetry(*(f"2024-11-03 {time},{mw}" for mw, time in enumerate(times)))
    assert [f"{each.at:%H:%M}" for each in found] == ["05:30", "06:00", "06:30", "07:00", "07:30", "08:00"]
    assert [each.delivered_mw for each in found] == list(range(6))


def test_every_bad_row_of_telemetry_is_named():
    with pytest.raises(BadInput) as caught:
        telemetry(
            *("2024-07-01 14:00,1", "2024-07-01 14:00,2", "soon,1", "2024-07-01 14:01,lots"),
            *("2024-03-10 02:30,1", "2024-11-03 01:30,1"),
        )
    words = {3: "Row 2 has other", 4: "not a date", 5: "not a number", 6: "went forward", 7: "came twice"}
    assert [each.row for each in caught.value.problems] == list(words)
    assert all(words[each.row] in each.message for each in caught.value.problems)


def test_every_bad_registration_is_named():
    text = "resource,date,mw,qse\nr1,2024-01-01,5,\nR1,1/1/2024,6,\nR9,2024-01-01,5,\n"
    text += "R1,2024-02-01,5,B\nR1,2024-03-01,-1,"
    with pytest.raises(BadInput) as caught:
        read_registrations(Source.from_text(text), {"R1": "A"})
    found = [(each.row, each.column) for each in caught.value.problems]
    assert found == [(3, "effective_date"), (4, "resource"), (5, "qse"), (6, "mw")]


def test_a_registration_stands_until_it_is_changed_moved_or_ended():
    rows = [(3, "R1", "B", 12), (1, "R1", "A", 10), (1, "R2", "A", 5), (2, "R2", "A", 7), (4, "R2", "A", 0)]
    found = history(Entry(date(2024, month, 1), code, qse, D(mw)) for month, code, qse, mw in rows)
    assert list(found.values()) == [
        {"A": Total(2, 15)},
        {"A": Total(2, 17)},
        {"A": Total(1, 7), "B": Total(1, 12)},
        {"B": Total(1, 12)},
    ]


def test_loads_pay_when_they_set_a_negative_price_and_the_floor_stops_it():
    rows = [("A", "load", 700, -17500), ("B", "load", 700, -2000), ("G", "gen", 1500, 12)]
    bids = [Bid(DAY, "1", qse, qse, kind, D(mw), D(price)) for qse, kind, mw, price in rows]
    hours = [HourTerms(DAY, "1", D(2300), D(1150))]
    cases = expose(bids, hours, seed="1", lot=D(1), cleared_floor=None, floor=D(-1))
    assert cases["cleared"].amounts == {"A": 700 * 12, "B": 450 * 12, "G": 1150 * 12}
    assert cases["no_floor"].amounts == {"A": -1_400_000, "B": -900_000, "G": 0}
    assert cases["floor"].amounts == {"A": -575, "B": -575, "G": 0}  # raised to the floor, they tie
    assert [case.loads_pay for case in cases.values()] == [0, 2_300_000, 1150]


def test_self_arranged_generation_is_only_ever_raised():
    assert stressed(HourTerms(DAY, "1", D(2300), D(1150), D(1400))).self_gen_mw == 1400
