"""Study days, through their pages."""

import csv
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from ercotas.core.errors import Refusal
from procurement.rrs.models import Clearing, Day
from procurement.rrs.services import clearings
from tests.requirements.studies import run_from, table
from tests.rrs import market

TIED = [1, 1, 1, 2, 2, 3, 4, 5, 6, 10, 10, 11, 12, 30, 42, 50, 55]


@pytest.fixture
def client(client, staff):
    client.force_login(staff)
    return client


def file(name, *lines):
    return SimpleUploadedFile(name, "\n".join(lines).encode())


def upload(client, **data):
    return run_from(client, reverse("rrs:study_upload"), {"name": "Trial", "seed": "3", **data})


def figures(rows, heading):
    return [Decimal(row[heading]) for row in rows]


def test_ercots_table_of_17_tied_bids_is_on_the_hours_page(client, staff):
    bids = [f"2005-11-15,17,Q,L{n:02},load,{mw},0.20" for n, mw in enumerate(TIED, 1)]
    bids += [
        "2005-11-15,17,Q,L00,load,623,0",
        "2005-11-15,17,Q,G1,gen,400,8",
        "2005-11-15,17,Q,G2,gen,600,12",
    ]
    address = market.study(staff, bids, ["2005-11-15,17,2300,1150,500,300"]).results.get().get_absolute_url()
    rows = table(client, address, "tie1")
    assert figures(rows, "Bid MW") == TIED
    assert figures(rows, "Step 1") == [1, 1, 1, 2, 2, 3, 4, 5, 6, 9, 9, 10, 11, 28, 39, 46, 51]
    assert figures(rows, "Step 2") == [0] * 6 + [-1] + [0] * 10
    assert figures(rows, "Struck MW") == [1, 1, 1, 2, 2, 3, 3, 5, 6, 9, 9, 10, 11, 28, 39, 46, 51]
    page = client.get(address)
    totals = [column.footer for column in page.context["tie1"].columns][2:]
    assert totals == ["245 MW", "228 MW", "−1 MW", "227 MW"]
    assert "Load bids tied at $0.20" in page.text
    assert "set by generation</span><strong>$12.00" in page.text
    marks = [trace["name"] for trace in page.context["figure"]["data"][:2]]
    assert marks == ["Room under the load limit: 850 MW", "Need: 1,500 MW"]


def test_the_real_25_hour_stack_clears_in_tenths_beside_ercots_awards(client, shared):
    folder = shared / "data" / "rrs"

    def cleared(service):
        [path] = folder.glob(f"*Cleared*{service}*")
        return [Decimal(row[-1]) for row in list(csv.reader(path.read_text().splitlines()))[1:]]

    run = upload(client, disclosure=[file(path.name, path.read_text()) for path in folder.glob("*.csv")])
    assert run.state == "done", run.problems
    assert Clearing.objects.get().lot_mw == Decimal("0.1")
    rows = table(client, run.result_url, "ercot")
    assert [row["HE"] for row in rows] == ["1", "2", "2*", *map(str, range(3, 25))]
    assert figures(rows, "Generation at ERCOT") == cleared("RRSPFR")
    assert figures(rows, "Load at ERCOT") == [
        *map(sum, zip(cleared("RRSUFR"), cleared("RRSFFR"), strict=True))
    ]
    for row in rows:
        here, there = (
            sum(Decimal(row[f"{kind} {where}"]) for kind in ("Generation", "Load"))
            for where in ("here", "at ERCOT")
        )
        assert here == there


def test_bad_files_name_their_rows_and_save_nothing(client):
    run = upload(
        client,
        bids=file("bids.csv", market.BIDS_HEADER, "2005-11-15,1,Q,A,gen,1.5,1", "2005-11-15,2,Q,B,gen,1,1"),
        hours=file("hours.csv", market.HOURS_HEADER, "2005-11-15,1,10,5,0,0"),
    )
    assert run.state == "refused"
    assert [problem.split(", ")[:2] for problem in run.problems] == [["bids.csv", f"row {n}"] for n in (2, 3)]
    assert not Day.objects.exists()
    half = {"name": "Trial", "seed": "1", "bids": file("bids.csv", market.BIDS_HEADER)}
    assert "with an hours file" in client.post(reverse("rrs:study_upload"), half).text


def test_a_study_can_turn_the_floor_on_but_is_never_published_or_shown_to_providers(client, staff):
    bids = ["2005-11-15,1,Q,L,load,10,-17500", "2005-11-15,1,Q,G,gen,10,4"]
    off = market.study(staff, bids, ["2005-11-15,1,10,5,5,0"])
    run_from(client, reverse("rrs:study_clear", args=[off.day_id]), {"seed": "3", "floor": "0"})
    on = Clearing.objects.first()
    assert [each.results.get().price for each in (off, on)] == [-17500, 4]
    with pytest.raises(Refusal, match="never published"):
        clearings.publish(user=staff, clearing=on)
    pages = [each.get_absolute_url() for each in (on.day, on, on.results.get())]
    assert {client.get(page).status_code for page in pages} == {200}
    client.force_login(market.make_provider("Q"))
    assert {client.get(page).status_code for page in pages} == {404}
    assert "2005" not in client.get(reverse("rrs:days")).text
