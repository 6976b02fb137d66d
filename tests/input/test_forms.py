"""Forms of a table that are easy to misread."""

from decimal import Decimal
from pathlib import Path

import pytest

from ercotas.core.errors import BadInput
from ercotas.core.tabular import Column, Source, cells, limits, read_table
from tests.input.readers import READERS


def read(name, text):
    return READERS[name][1](Source.from_text(text))


def refused(name, text):
    with pytest.raises(BadInput) as refusal:
        read(name, text)
    return [(problem.row, problem.message) for problem in refusal.value.problems]


@pytest.mark.parametrize(
    ("yes", "no"), [("yes", "No"), ("Y", "n"), ("TRUE", "false"), ("1", "0"), (True, 0.0)]
)
def test_yes_and_no_are_read_in_each_spelling(yes, no):
    assert (cells.boolean(yes), cells.boolean(no)) == (True, False)


def test_a_percentage_may_have_a_decimal_comma():
    [row] = read("factors", "resource;availability;performance;test_factor\nA;97,5%;102,25 %;1\n")
    assert (row["availability"], row["performance"]) == (Decimal("0.975"), Decimal("1.0225"))


def test_an_error_cell_of_an_old_workbook_is_not_a_blank():
    source = Source.from_path(Path(__file__).with_name("error-cell.xls"))
    table = read_table(source, [Column("mw", cells.decimal), Column("min_mw", cells.decimal, blank=True)])
    assert [row["mw"] for row in table.rows] == [Decimal("1.5"), 2]
    assert [(problem.row, problem.column, problem.value) for problem in table.problems] == [
        (2, "min_mw", "#N/A")
    ]


@pytest.mark.parametrize("proof", ["15/07/2024", "15.07.2024"])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("registrations", "resource,effective_date,mw\nALDER_COLD,01/07/2024,1\nALDER_MILL,{},2\n"),
        ("mapped", "Day,HE,North,South\n01/07/2024,1,1,1\n{},1,1,1\n"),
        ("series", "interval_start,load\n01/07/2024 01:00,1\n{} 01:00,1\n"),
    ],
)
def test_no_date_is_read_month_first_beside_one_that_puts_the_day_first(name, text, proof):
    assert dict(refused(name, text.format(proof)))[2].startswith("Another row puts the day before")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("own-bids", "hour_ending,bid,kind,mw,price\n,,,MW,$/MW\n1,A,gen,70,4\nTotal,,,70,\n"),
        ("mapped", "Day,HE,North,South\n,,(MW),(MW)\n2024-07-01,1,5,6\nTotal,,5,6\n"),
    ],
)
def test_rows_of_units_and_totals_are_each_named_once(name, text):
    found = [(row, message.partition(".")[0]) for row, message in refused(name, text)]
    assert found == [(2, "This looks like a row of units"), (4, "This looks like a row of totals")]


def test_a_provider_may_be_called_total():
    assert read("shares", "provider,share\nA,0.5\nTotal,0.5\n")[-1] == {
        "provider": "TOTAL",
        "share": Decimal("0.5"),
    }


def test_an_upload_past_the_limit_is_refused_unread(client, monkeypatch):
    monkeypatch.setattr(limits, "REQUEST_BYTES", 10)
    response = client.post("/data/upload/", {"text": "x" * 11})
    assert response.status_code == 413
    assert "over the limit" in response.text
