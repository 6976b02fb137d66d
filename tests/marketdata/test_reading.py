import io
import zipfile
from datetime import UTC, date, datetime, time
from decimal import Decimal

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from ercotas.core.errors import BadInput
from ercotas.core.tabular import Source
from ercotas.marketdata.layouts import read_series
from ercotas.marketdata.series import find_gaps
from tests.marketdata.prices import read_prices

HEADER = "Delivery Date,Hour Ending,Repeated Hour Flag,REGUP ,RRS\n"
CLEAN = HEADER + "07/01/2024,01:00,N,1234.5,0.1\n07/01/2024,02:00,N,-5,\n"
FIRST, SECOND = datetime(2024, 7, 1, 5, tzinfo=UTC), datetime(2024, 7, 1, 6, tzinfo=UTC)
PRICES = {"price_reg_up": {FIRST: Decimal("1234.5"), SECOND: -5}, "price_rrs": {FIRST: Decimal("0.1")}}


def files(*texts):
    return [Source(f"{name}.csv", text.encode()) for name, text in zip("abc", texts, strict=False)]


def problems(*texts):
    with pytest.raises(BadInput) as caught:
        read_series(files(*texts))
    return caught.value.problems


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "Prices\n\n" + CLEAN.replace("\n", ",,\r\n\r\n"),
        HEADER + '7/1/24,1,no,"$1,234.50",.1\n2024-07-01,2,,(5.00), \n',
        "rrs;HOUR  ENDING;delivery date;note;regup\n0,1;1;2024-07-01;x;1234,5\n;2;2024-07-01;;-5\n",
        CLEAN + CLEAN,
        "DeliveryDate,HourEnding,AncillaryType,MCPC,DSTFlag\n07/01/2024,01:00,REGUP,1234.5,N\n"
        "07/01/2024,01:00,RRS,0.1,N\n07/01/2024,02:00,REGUP,-5,N\n",
        "Date,mcpc,ancillarytype\n7/1/2024 12:00:00 AM,1234.50000,Regulation Up\n"
        "7/1/2024 12:00:00 AM,0.10000,responsive  reserve service\n7/1/2024 1:00:00 AM,-5,Regulation Up\n",
        "interval_start,price_reg_up,price_rrs\n2024-07-01T05:00:00Z,1234.5,0.1\n2024-07-01T06:00:00Z,-5,\n",
    ],
)
def test_an_ordinary_file_gives_the_same_prices_as_a_clean_one_and_a_blank_is_missing(text):
    assert read_prices(files(text)) == PRICES


def test_a_zipped_workbook_with_date_and_time_cells_reads_like_text():
    book, packed = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(book) as workbook:
        workbook.add_worksheet("About").write(0, 0, "Nothing here")
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["Delivery Date", "Hour Ending", "REGUP", "RRS"])
        for row, values in enumerate([(1234.5, 0.1), (-5,)], start=1):
            sheet.write_datetime(row, 0, date(2024, 7, 1), workbook.add_format({"num_format": "m/d/yy"}))
            sheet.write_datetime(row, 1, time(row), workbook.add_format({"num_format": "h:mm"}))
            sheet.write_row(row, 2, values)
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("prices.xlsx", book.getvalue())
    assert read_prices([Source("prices.zip", packed.getvalue())]) == PRICES


@settings(max_examples=20)
@given(st.lists(st.decimals(-99999, 99999, places=5), min_size=1, max_size=24))
def test_prices_come_back_exactly_as_written(prices):
    text = HEADER + "".join(f"07/01/2024,{hour},N,,{price}\n" for hour, price in enumerate(prices, start=1))
    assert list(read_prices(files(text))["price_rrs"].values()) == prices


def test_every_bad_cell_of_every_file_is_named_at_once():
    first = "Title\n" + HEADER + "13/45/2024,01:00,N,1,1\n\n07/01/2024,26:00,maybe,abc,NaN\n,03:00,N,1,1\n"
    second = "Date,mcpc,ancillarytype\n7/1/2024 1:00:00 AM,1,Energy\n"
    assert [(p.file, p.row, p.column, p.value) for p in problems(first, second)] == [
        ("a.csv", 3, "Delivery Date", "13/45/2024"),
        ("a.csv", 5, "Hour Ending", "26:00"),
        ("a.csv", 5, "Repeated Hour Flag", "maybe"),
        ("a.csv", 5, "REGUP", "abc"),
        ("a.csv", 5, "RRS", "NaN"),
        ("a.csv", 6, "Delivery Date", ""),
        ("b.csv", 2, "ancillarytype", "Energy"),
    ]


@pytest.mark.parametrize("rows_before", [0, 1])
def test_a_row_with_more_cells_than_headers_is_refused_and_not_read_shifted(rows_before):
    text = HEADER + "07/01/2024,01:00,N,1,1\n" * rows_before + "07/01/2024,02:00,N,1,234.50,7\n"
    assert [(p.row, "more cells" in p.message) for p in problems(text)] == [(2 + rows_before, True)]


@pytest.mark.parametrize(("header_end", "last_cell"), [("", ""), (",,", "7")])
def test_a_split_number_is_refused_where_blank_cells_would_hide_it(header_end, last_cell):
    rows = [
        HEADER.strip(),
        "07/01/2024,1,N,1,1",
        "07/01/2024,2,N,1,1",
        f"07/01/2024,3,N,1,234.50,{last_cell}",
    ]
    assert [p.row for p in problems("".join(f"{row}{header_end}\n" for row in rows))] == [4]


def test_two_values_for_one_hour_in_an_upload_name_both_rows():
    (problem,) = problems(CLEAN, HEADER + "07/01/2024,02:00,N,6,9\n")
    assert (problem.file, problem.row, problem.column) == ("b.csv", 2, "REGUP")
    assert "(-5) in row 3 of a.csv" in problem.message


@pytest.mark.parametrize(
    ("text", "message"), [("a,b\n1,2\n", "No known layout"), (HEADER, "no rows under its header")]
)
def test_a_file_with_nothing_to_read_is_refused_even_beside_a_good_one(text, message):
    (problem,) = problems(CLEAN, text)
    assert problem.file == "b.csv"
    assert message in problem.message


def test_each_series_has_its_own_step_and_unread_columns_are_noted():
    rows = [f"2024-07-01T{n // 4:02}:{n % 4 * 15:02}Z,{n},{'' if n % 4 else 9},x" for n in range(12)]
    reading = read_series(files("\n".join(["interval_start,load,price_rrs,lod", *rows])))
    assert [(s.name, s.minutes, len(s.values)) for s in reading.series] == [
        ("load", 15, 12),
        ("price_rrs", 60, 3),
    ]
    assert reading.notes == ["a.csv: Columns not read: lod."]


def real(shared, pattern):
    return [Source(path.name, path.read_bytes()) for path in sorted((shared / "data/prices").glob(pattern))]


def test_ercots_2024_file_has_every_hour_with_the_flagged_one_second(shared):
    prices = read_prices(real(shared, "DAMASMCPC_2024.csv"))
    assert {len(hours) for hours in prices.values()} == {8784}
    autumn = [prices["price_rrs"][datetime(2024, 11, 3, hour, tzinfo=UTC)] for hour in (6, 7, 8)]
    assert autumn == [Decimal("0.35"), Decimal("0.44"), Decimal("0.43")]


def test_the_long_export_shows_the_repeated_hour_that_it_drops_as_a_gap(shared):
    series = {one.name: one for one in read_series(real(shared, "as_prices_long_2012.csv")).series}
    second = datetime(2012, 11, 4, 7, tzinfo=UTC)
    assert series["price_rrs"].values[second] == 4.5
    count, (gap,) = find_gaps(series["price_non_spin"], limit=5)
    assert (count, gap.start, gap.intervals) == (1, second, 1)
