"""Every operation, as every role."""

import subprocess
import sys
from collections import defaultdict
from decimal import Decimal

from ercotas.api.v1.root import document
from ercotas.core import clock
from procurement.ers.models import Entry
from tests.api.calls import SEALED, auction, caller, ids_for, publish_and_settle
from tests.ers import market
from tests.rrs import market as rrs


def operations(world):
    for path, methods in document()["paths"].items():
        url = path.format_map(defaultdict(lambda: 1, ids_for(world, path)))
        yield from ((method.upper(), path.removeprefix("/api/v1/"), url) for method in methods)


def read_everything(call, world):
    seen = {path: call("GET", url) for method, path, url in operations(world) if method == "GET"}
    assert {response.status_code for response in seen.values()} <= {200, 403, 404}
    return seen


def showing(seen, *secrets):
    return {path for path, response in seen.items() if any(each in response.text for each in secrets)}


def test_while_windows_are_open_only_the_owner_reads_an_offer_and_each_role_keeps_to_its_own(
    client, staff, auditor, settings
):
    settings.API_FAILURES_PER_MINUTE = 100
    world = auction(staff)
    secrets = (world.term.window.secret, world.day.window.secret)
    client.force_login(staff)
    assert {client.generic(method, url).status_code for method, _, url in operations(world)} == {401}
    writes = {(method, path) for method, path, _ in operations(world) if method != "GET"}
    ledger = {("GET", "ers/ledger/entries"), ("GET", "ers/ledger/accounts")}
    for user in (staff, auditor, world.rival):
        call = caller(user)
        assert showing(read_everything(call, world), *SEALED, *secrets) == set()
        refused = {(m, path) for m, path, url in operations(world) if call(m, url).status_code == 403}
        assert refused == (ledger if user == world.rival else {*writes, ("GET", "resources")})
    own = read_everything(caller(world.owner), world)
    assert showing(own, *SEALED, *secrets) == {"receipts/{receipt_id}"}


def test_drafts_are_for_staff_and_auditors_alone(staff, auditor):
    world = auction(staff)
    world.ids["ers"]["clearing_id"] = market.clear(staff, market.close(staff, world.term)).pk
    world.ids["rrs"]["clearing_id"] = rrs.clear(staff, rrs.close(staff, world.day)).pk
    seen = read_everything(caller(auditor), world)
    assert {f"{each}/clearings/{{clearing_id}}/awards" for each in ("ers", "rrs")} < showing(seen, *SEALED)
    assert showing(seen, world.term.window.secret, world.day.window.secret) == set()
    own = read_everything(caller(world.owner), world)
    assert {own[path].status_code for path in own if "{clearing_id}" in path} == {404}
    assert own["ers/clearings"].json()["count"] == own["rrs/clearings"].json()["count"] == 0


def test_after_publication_each_reads_its_own_money_and_rivals_wait_for_disclosure(staff, auditor):
    world = auction(staff)
    publish_and_settle(staff, world)
    own, rival, audit = (caller(user) for user in (world.owner, world.rival, auditor))
    seen = {path: response.json() for path, response in read_everything(own, world).items()}
    [award] = seen["ers/clearings/{clearing_id}/awards"]["items"]
    [line] = seen["ers/settlements/{settlement_id}/lines"]["items"]
    assert (award["mw"], award["price"], line["availability"]) == ("77.731", "61.37", "0.500000")
    assert seen["ers/settlements"]["items"][0]["payment"] == line["payment"]
    assert seen["rrs/statements/{statement_id}"]["payments"] == "4400.00"  # 100 MW at $44
    assert seen["plans/{plan_id}"]["mw"]["rrs"] == ["2300"] * 24
    assert seen["ers/clearings/{clearing_id}"]["results"][0]["offered_mw"] is None

    others = read_everything(rival, world)
    assert showing(others, *SEALED) == set()
    assert others["rrs/statements/{statement_id}"].status_code == 404
    with clock.pretend(world.term.window.disclosed_at):
        others = read_everything(rival, world)
    assert showing(others, *SEALED) == {"receipts/{receipt_id}", "ers/clearings/{clearing_id}/awards"}

    audited = read_everything(audit, world)
    assert {path for path in audited if audited[path].status_code != 200} == {"resources"}
    assert sum(Decimal(each["balance"]) for each in audited["ers/ledger/accounts"].json()["items"]) == 0
    second = audit("GET", "ers/ledger/entries?limit=1&offset=1").json()
    assert (second["count"], second["items"][0]["id"]) == (Entry.objects.count(), Entry.objects.all()[1].pk)
    paid = audit("GET", f"ers/ledger/entries?term={world.term.pk}&account=paid&direction=in").json()["items"]
    assert sum(Decimal(each["amount"]) for each in paid) == Decimal(
        audited["ers/settlements"].json()["items"][0]["payment"]
    )
    assert audit("GET", "ers/ledger/entries?direction=in").json()["errors"][0]["field"] == "direction"


def test_loading_the_urls_does_not_load_the_api():
    script = "import django, sys; django.setup(); import ercotas.urls; sys.exit('ninja' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)
