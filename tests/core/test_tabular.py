import datetime as dt
import io
import zipfile
from decimal import Decimal

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from ercotas.core.errors import BadInput
from ercotas.core.tabular import (
    Column,
    Source,
    cells,
    limits,
    open_sheets,
    parse_records,
    read_table,
    write_csv,
    write_xlsx,
)

COLUMNS = [
    Column("name", cells.code, aliases=("resource",)),
    Column("mw", cells.decimal),
    Column("min_mw", cells.decimal, required=False, blank=True, default=0),
]
CLEAN = "name,mw,min_mw\nCafé,1234.5,\nB,2,1\n"
EXPECTED = [("CAFÉ", Decimal("1234.5"), 0), ("B", 2, 1)]


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def workbook(extra):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row("B3", ["name", "mw", "min_mw"])
        sheet.write_row("B4", ["A", 1])
        extra(book, sheet)
    return out.getvalue()


def read(content, columns=COLUMNS):
    return read_table(Source("f", content.encode() if isinstance(content, str) else content), columns)


def values(content, columns=COLUMNS):
    table = read(content, columns)
    table.raise_problems()
    return [tuple(row[column.name] for column in columns) for row in table.rows]


SAME = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": "name\tmw\tmin_mw\r\nCafé\t$1,234.50\r\nB\t2\t1",
    "decimal commas": "Offers, May, 2024\nname;mw;min_mw\nCafé;1.234,5;\nB;2,0;1,0\n",
    "semicolons and points": "sep=;\nname;mw;min_mw\nCafé;1234.5;\nB;2;1\n",
    "untidy": 'Name\n\nMin MW,x, RESOURCE ,MW (MW),,\n,"a\nb", café,"1,234.5",,\n,,,\n1,,b,2,,note\n',
    "trailing commas": "name,mw,min_mw\nCafé,1234.5,,\nB,2,1,\n",
    "joined": "name,mw,min_mw\nCafé,1234.5,\n\ufeffname,mw,min_mw\nB,2,1\n",
    "xlsx": write_xlsx({"Notes": (["x"], []), "T": (["name", "mw", "min_mw"], EXPECTED)}),
    "zips": zipped(
        {
            "a.txt": "name,mw\nCafé,1234.5",
            "__MACOSX/._a.txt": b"\0\5",
            "guide.pdf": b"%PDF-1.4\0",
            "b.zip": zipped({"b.csv": "name,mw,min_mw\nB,2,1"}),
        }
    ),
}
REFUSED = {
    "empty": b"",
    "No header": "a,b\n1,2\n",
    "column mw: This column is missing": "name\nA\n",
    "2 times": "name,mw,MW\nA,1,2\n",
    "Correct the spelling": "name,mw,minn_mw\nA,1,2\n",
    "row 2: A quotation mark": 'name,mw\n"A,1\nB,2\n"C",3\n',
    "row 2: There is a NUL": "name,mw\nA,1\0\n",
    "row 2: The text is damaged": "name,mw\nЭнергия,1\n".encode("cp1251"),
    "unknown encoding": CLEAN.encode() + b"\xe9,1\n",
    "not a table": bytes(range(256)),
    "cut short": zipped({"a.csv": CLEAN})[:-30],
    "workbook is damaged": b"\xd0\xcf\x11\xe0" + bytes(600),
    "nested": zipped({"a": zipped({"b": zipped({"c": zipped({"d": CLEAN})})})}),
    "5,000,000 cells": workbook(lambda book, sheet: sheet.write("XFD1048576", 1)),
    "Empty cells count": workbook(lambda book, sheet: sheet.write("F1048576", 1)),
}


@pytest.mark.parametrize("name", SAME)
def test_an_ordinary_file_reads_as_a_clean_one(name):
    assert values(SAME[name]) == EXPECTED


@pytest.mark.parametrize("message", REFUSED)
def test_a_fault_of_the_whole_file_is_named(message):
    with pytest.raises(BadInput, match=message):
        read(REFUSED[message])


@pytest.mark.parametrize(
    "limit", ["FILE_BYTES", "UNPACKED_BYTES", "ZIP_MEMBERS", "SHEET_ROWS", "SHEET_CELLS", "TABLE_ROWS"]
)
def test_each_limit_refuses(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(BadInput, match="over the limit"):
        read(zipped({"a.csv": CLEAN, "b.csv": CLEAN}))


def test_a_zip_with_a_password_says_so():
    content = bytearray(zipped({"a.csv": CLEAN}))
    content[content.index(b"PK\1\2") + 8] |= 1
    with pytest.raises(BadInput, match="password"):
        read(bytes(content))


def test_every_bad_cell_is_reported_in_row_order_with_its_place():
    table = read("Title\nname,mw\nA,1\n\n,x\n")
    table.complain(table.rows[0], "name", "Unknown.")
    assert [(row.number, row.bad, row["mw"]) for row in table.rows] == [
        (3, set(), 1),
        (5, {"name", "mw"}, None),
    ]
    with pytest.raises(BadInput) as refusal:
        table.raise_problems()
    assert str(refusal.value).splitlines() == [
        "f, row 3, column name, value 'A': Unknown.",
        "f, row 5, column name: This must not be empty.",
        "f, row 5, column mw, value 'x': This is not a number.",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "name,mw,min_mw\nA,1,234,5",
        "name,mw,min_mw\nA,1,234,\nB,1,",
        "name,mw,,\nA,1,234\nB,1",
        "name,mw,\nA,1,234\nB,1,",
    ],
)
def test_an_unquoted_thousands_comma_never_shifts_cells(text):
    [problem] = read(text).problems
    assert (problem.row, "more cells" in problem.message) == (2, True)


@pytest.mark.parametrize(
    ("cell", "other", "expected"),
    [
        ("1,234", "5", None), ("1.234", "5", None), ("1,234", "5,5", "1.234"), ("1.234", "5.5", "1.234"),
        ("1.234", "5,5", None), ("1,234", "5.5", None), ("1.234", "2.000,5", "1234"), ("0,234", "5", "0.234"),
    ],
)  # fmt: skip
def test_three_digits_after_a_mark_need_proof_in_a_semicolon_file(cell, other, expected):
    row = read(f"name;mw\nA;{cell}\nB;{other}\n").rows[0]
    assert (row["mw"], row.raw["mw"]) == ((Decimal(expected), expected) if expected else (None, cell))


def test_slash_dates_beside_decimal_commas_need_proof_of_their_order():
    columns = [Column("date", cells.date), Column("mw", cells.decimal)]
    assert "either way round" in read("date;mw\n01/02/2024;1,5\n", columns).problems[0].message
    assert values("date;mw\n01/02/2024;1,5\n01/13/2024;1\n", columns)[0][0] == dt.date(2024, 1, 2)


@pytest.mark.parametrize("result", ["#N/A", ""])
def test_a_formula_without_a_value_is_not_a_blank(result):
    [problem] = read(workbook(lambda book, sheet: sheet.write_formula("D4", "=NA()", None, result))).problems
    assert (problem.row, problem.column) == (4, "min_mw")


def test_a_hidden_sheet_is_not_merged_into_a_visible_one():
    def hide_old(book, sheet):
        old = book.add_worksheet()
        old.write_column("A1", ["name", "OLD"])
        old.write_column("B1", ["mw", 9])
        old.hide()

    assert values(workbook(hide_old)) == [("A", 1, 0)]


def test_a_grid_skips_blank_records_and_keeps_their_numbers():
    table = parse_records([{"name": "a", "mw": "1,200"}, {"name": " "}, {"name": "b"}], COLUMNS)
    assert [(row.number, row["mw"], row["min_mw"]) for row in table.rows] == [(1, 1200, 0), (3, None, 0)]
    assert [(problem.row, problem.column) for problem in table.problems] == [(3, "mw")]


def test_csv_has_plain_numbers_and_no_formulas():
    row = [Decimal("1E+3"), Decimal("-5.00"), 1e-7, None, True, dt.date(2024, 1, 2), "=1+1", "a;=b"]
    assert write_csv(["@a"], [row]) == "'@a\n1000,-5.00,0.0000001,,yes,2024-01-02,'=1+1,\"a;=b\"\n"


@given(st.lists(st.text("=+-@'\",;|\t\n 1a", min_size=1).map(str.strip).filter(bool), max_size=5))
def test_exported_text_reads_back_the_same(texts):
    rows = [(text, "x") for text in texts]
    assert values(write_csv(["a", "b"], rows), [Column("a"), Column("b")]) == rows


def test_xlsx_keeps_text_as_text_and_numbers_as_numbers():
    row = ["=1+1", "<r>&</r>", Decimal("5.10"), dt.date(2024, 1, 2), dt.datetime(2024, 1, 2, tzinfo=dt.UTC)]
    content = write_xlsx({"a/b": (list("abcde"), [row]), "A:B": (["x"], [])})
    first, second = open_sheets(Source("f", content))
    assert (first.name, second.name) == ("f, sheet a b", "f, sheet A B (2)")
    assert first.rows()[1] == ["=1+1", "<r>&</r>", 5.1, dt.date(2024, 1, 2), "2024-01-02T00:00:00+00:00"]


@given(
    st.sampled_from([CLEAN.encode(), SAME["utf-16"], SAME["decimal commas"].encode(), SAME["zips"]]),
    st.lists(st.tuples(st.integers(0, 999), st.binary(max_size=3)), max_size=4),
)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(content, edits):
    for at, patch in edits:
        at %= len(content)
        content = content[:at] + patch + content[at + 1 :]
    try:
        table = read(content)
    except BadInput:
        return
    assert all(row.ok for row in table.rows) == (not table.problems)


def test_ercots_old_workbook_opens(shared):
    sheets = open_sheets(Source.from_path(shared / "data/load-wind/ERCOT_2009_Hourly_Wind_Output.xls"))
    assert max(len(sheet.rows()) for sheet in sheets) > 365 * 24
