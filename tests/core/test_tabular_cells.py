import datetime as dt
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ercotas.core.tabular import cells, normalise

NUMBERS = [
    ("$1,234.50", "1234.50"), ("(5.00)", "-5.00"), ("$ (5.00)", "-5.00"), ("-$5", "-5"), ("−5", "-5"),
    (".1", "0.1"), ("1.5E+3", "1500"), ("1\xa0234.5", "1234.5"), ("-0.00", "0.00"), (0.1 + 0.2, "0.3"),
    (100.1 - 100, "0.1"), ("0.30000000000000004", "0.3"), ("1000000000000.01", "1000000000000.01"),
]  # fmt: skip
NOT_NUMBERS = [
    "",
    "NaN",
    "inf",
    "1e999",
    "1e-99",
    "5,00",
    "0,125",
    "1_000",
    "5%",
    "(-5)",
    "1.2.3",
    "1 2",
    True,
]
DATES = [
    "2024-11-05", "11/5/2024", "11/05/24", "05-NOV-24", "Nov 5, 2024", "Tuesday, November 5, 2024",
    "20241105", "45601", 45601.0, "11/5/2024 12:00:00 AM", dt.date(2024, 11, 5),
]  # fmt: skip
STAMPS = [
    ("12/31/2024 24:00", "2025-01-01T00:00:00"),
    ("4/4/2011 12:05:00 AM", "2011-04-04T00:05:00"),
    ("4/4/2011 12:00 PM", "2011-04-04T12:00:00"),
    ("4/4/11 1 pm", "2011-04-04T13:00:00"),
    ("2024-11-03T01:00:00-06:00", "2024-11-03T01:00:00-06:00"),
    ("2024-11-03T01:00Z", "2024-11-03T01:00:00+00:00"),
    (45601 + 1 / 24, "2024-11-05T01:00:00"),
]


@pytest.mark.parametrize(("cell", "expected"), NUMBERS)
def test_numbers_are_read_exactly(cell, expected):
    assert str(cells.decimal(cell)) == expected


@pytest.mark.parametrize("cell", NOT_NUMBERS)
def test_a_malformed_number_is_refused(cell):
    with pytest.raises(ValueError, match="number"):
        cells.decimal(cell)


@pytest.mark.parametrize(
    ("cell", "why"), [("1.25", "steps of 0.1"), ("-1", "negative"), ("11", "at most 10")]
)
def test_a_number_off_its_step_or_bounds_is_refused_not_rounded(cell, why):
    parse = cells.number(places=1, minimum=0, maximum=10)
    assert parse("1.200") == Decimal("1.2")
    with pytest.raises(ValueError, match=why):
        parse(cell)


def test_an_integer_may_have_only_zeros_after_the_point():
    assert cells.integer("1,200.0") == 1200
    with pytest.raises(ValueError, match="whole"):
        cells.integer("1.5")


@pytest.mark.parametrize("cell", DATES)
def test_dates_are_iso_us_named_or_serial(cell):
    assert cells.date(cell) == dt.date(2024, 11, 5)


@pytest.mark.parametrize(
    "cell", ["01.02.2024", "13/02/2024", "2/30/2024", "2024", "2024-11-05 13:00", "2024-11-05 24:00"]
)
def test_a_doubtful_or_impossible_date_is_refused(cell):
    with pytest.raises(ValueError, match="date"):
        cells.date(cell)


@pytest.mark.parametrize(("cell", "expected"), STAMPS)
def test_a_stamp_has_a_zone_only_if_the_cell_does(cell, expected):
    assert cells.timestamp(cell).isoformat() == expected


def test_codes_choices_and_headers_ignore_case_and_spacing():
    assert [cells.code(cell) for cell in (" qse  a\u200b", 101.0, "nws–10")] == ["QSE A", "101", "NWS-10"]
    assert cells.choice("NWS-10", "load")("nws 10") == "NWS-10"
    assert [cells.boolean(cell) for cell in ("Y", "false", 1.0, False)] == [True, False, True, False]
    assert normalise(" Hour  Ending") == normalise("hour_ending") == normalise("HourEnding")


@given(st.text("0123456789.,-+/:$() eETZapm²٣", max_size=22) | st.floats() | st.datetimes() | st.text())
def test_parsers_fail_only_with_a_sentence(cell):
    messages = []
    for parse in (cells.decimal, cells.integer, cells.boolean, cells.date, cells.timestamp):
        try:
            parse(cell)
        except ValueError as error:
            messages.append(str(error))
    assert all(message[0].isupper() and message.endswith(".") for message in messages)
