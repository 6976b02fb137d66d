import csv
import io
import zipfile
from collections import Counter
from decimal import Decimal as D
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from ercotas.core.errors import BadInput
from ercotas.core.tabular import Source
from procurement.rrs.disclosure import read_disclosure
from procurement.rrs.files import bids_csv, hours_csv, read_book
from procurement.rrs.rules.clearing import clear

BIDS = "date,hour_ending,provider,bid,kind,mw,price,DSTFlag\n"
HOURS = "date,hour_ending,requirement_mw,load_limit_mw,self_gen_mw,self_load_mw,DSTFlag\n"
AUTUMN, SPRING = "2024-11-03", "2024-03-10"


def run(*args):
    out, notes = io.StringIO(), io.StringIO()
    call_command("clear_rrs", *map(str, args), stdout=out, stderr=notes)
    return list(csv.DictReader(io.StringIO(out.getvalue()))), notes.getvalue()


def book(day, bid_hours, hours):
    """A label may end in ",Y", for the flag."""

    def table(header, figures, labels):
        parts = (str(label).partition(",") for label in labels)
        return Source.from_text(
            header + "".join(f"{day},{hour},{figures},{flag}\n" for hour, _, flag in parts)
        )

    return read_book(table(BIDS, "Q,B,gen,5,1", bid_hours), table(HOURS, "10,5,0,0", hours))


def test_the_command_gives_ercots_table(shared):
    examples = shared / "examples"
    rows, notes = run(examples / "rrs-bids.csv", "--hours", examples / "rrs-hours.csv", "--seed", 3)
    tied = sorted((row for row in rows if row["price"] == "0.20"), key=lambda row: row["bid"])
    assert " ".join(row["awarded_mw"] for row in tied) == "1 1 1 2 2 3 3 5 6 9 9 10 11 28 39 46 51"
    assert sum(int(row["step1_mw"]) for row in tied) == 228
    assert {row["clearing_price"] for row in rows} == {"12.00"}
    assert "Price $12.00, set by gen." in notes


def test_the_manual_shows_what_the_command_prints(monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[2])
    example = Path("docs/commands.md").read_text().split("$ ercotas clear_rrs ")[1].split("```")[0]
    arguments, _, *shown = example.splitlines()
    rows, _ = run(*arguments.split("|")[0].split())
    assert [",".join(list(row.values())[:5]) for row in rows] == shown


def test_a_bid_under_the_floor_is_a_rejected_row_and_a_bad_row_is_an_error(tmp_path):
    bids, hours = tmp_path / "bids.csv", tmp_path / "hours.csv"
    hours.write_text(HOURS + "2005-11-15,17,10,10,0,0,\n")
    bids.write_text(BIDS + "2005-11-15,17,Q,B,load,2.5,(5.00),\n")
    args = (bids, "--hours", hours, "--seed", 1)
    [row], notes = run(*args, "--lot", "0.5")
    assert (row["outcome"], row["clearing_price"]) == ("rejected", "")
    assert "Shortfall of 10 MW" in notes
    [row], _ = run(*args, "--lot", "0.5", "--floor", "none")
    assert (row["awarded_mw"], row["clearing_price"]) == ("2.5", "-5.00")

    bids.write_text(bids.read_text() + "2005-11-15,17,R,b,wind,1,,\n2005-11-15,18,Q,B,gen,1,1,\n")
    with pytest.raises(CommandError) as error:
        run(*args)
    assert sorted(line.split(", value")[0].split(":")[0] for line in str(error.value).splitlines()) == [
        "bids.csv, row 2, column mw",
        "bids.csv, row 3, column bid",
        "bids.csv, row 3, column kind",
        "bids.csv, row 3, column price",
        "bids.csv, row 4, column hour_ending",
    ]


@pytest.mark.parametrize(
    "labels",
    [
        [1, 2, "2*", *range(3, 25)],
        ["01:00", "02:00", "02:00 DST", *(f"{n:02}:00" for n in range(3, 25))],
        ["1,N", "2,N", "2,Y", *range(3, 25)],
        [1, 2, 2, *range(3, 25)],
        range(1, 26),
    ],
)
def test_every_spelling_of_the_autumn_day_gives_the_same_hours(labels):
    bids, hours = book(AUTUMN, labels, labels)
    assert [each.hour for each in bids] == [each.hour for each in hours]
    assert [each.hour for each in hours] == ["1", "2", "2*", *map(str, range(3, 25))]


@pytest.mark.parametrize("labels", [[1, 2, *range(4, 25)], range(1, 24)])
def test_the_spring_day_has_no_hour_three(labels):
    assert [each.hour for each in book(SPRING, [], labels)[1]] == ["1", "2", *map(str, range(4, 25))]


def test_a_few_bids_are_numbered_as_their_hours_file_is():
    assert [each.hour for each in book(AUTUMN, [3, 4], range(1, 26))[0]] == ["2*", "3"]


def test_midnight_ends_the_day_before():
    [hour] = book("2005-11-16", [], ["00:00"])[1]
    assert (str(hour.date), hour.hour) == ("2005-11-15", "24")


@pytest.mark.parametrize(
    ("day", "bids", "hours", "message"),
    [
        (SPRING, [], [3], "has 23 hours"),
        ("2005-11-15", [], [25], "has 24 hours"),
        ("2005-11-15", [], ["2*"], "not repeated"),
        ("2005-11-15", [], range(24), "Hour 0"),
        ("2005-11-15", [], ["17:30"], "whole hour"),
        ("2005-11-15", [], [2, 2], "already in row 2"),
        (AUTUMN, [2], [2, 2], "two hours ending 2"),
    ],
)
def test_an_hour_in_doubt_is_refused(day, bids, hours, message):
    with pytest.raises(BadInput, match=message):
        book(day, bids, hours)


def test_the_written_book_reads_back_and_ignores_order():
    bids, hours = book(AUTUMN, range(1, 26), range(1, 26))
    texts = bids_csv(reversed(bids)), hours_csv(reversed(hours))
    assert read_book(*map(Source.from_text, texts)) == (bids, hours)


@pytest.fixture
def nine(shared):
    return sorted((shared / "data/rrs").glob("*.csv"))


def test_the_real_stack_clears_in_tenths_close_to_ercots_awards(nine):
    real = read_disclosure(map(Source.from_path, nine))
    results = clear(real.bids, real.hours, seed="1", lot=real.lot)

    first, last = real.hours[0], real.hours[-1]
    assert (first.requirement_mw, first.load_limit_mw) == (D("2997.9"), D("1798.7"))
    assert (last.hour, last.self_gen_mw) == ("24", -10)
    fast = [(bid.mw, bid.price) for bid in real.bids if (bid.hour, bid.provider) == ("1", "RRSFFR")]
    assert fast[:3] == [(D("412.5"), 0), (D("71.7"), D("0.49")), (D("57.7"), D("0.79"))]
    gaps = []
    for result in results:
        ercot = real.cleared[result.terms.date, result.terms.hour]
        assert result.awarded_mw == ercot["gen"] + ercot["load"]
        assert result.gen_mw >= 1185
        gaps.append(abs(result.gen_mw - ercot["gen"]))
    assert Counter(gap < 1 for gap in gaps) == {True: 19, False: 6}


def test_the_command_clears_a_zipped_disclosure_and_names_a_missing_file(nine, tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("other.csv", "Delivery Date,Hour Ending,Total Cleared AS - REGUP\n11/03/2024,1,5\n")
        for file in nine:
            archive.write(file, file.name)
    rows, notes = run("--disclosure", tmp_path / "all.zip", "--seed", 1)
    assert len({row["hour_ending"] for row in rows}) == 25
    assert "ERCOT cleared gen 1,257.9 MW, load 1,280.9 MW." in notes
    with pytest.raises(CommandError, match="RRSFFR offers is missing"):
        run("--disclosure", *nine[1:], "--seed", 1)
