import csv
import io
import json
import zipfile
from datetime import timedelta
from decimal import Decimal
from hashlib import sha256

import pytest
from django.core.management import CommandError, call_command, load_command_class
from django.urls import reverse

from ercotas.core import clock
from ercotas.core.errors import BadInput
from ercotas.core.tabular import Source
from procurement.ers import bundle
from procurement.ers.models import Clearing
from procurement.ers.services import bundles, clearings, corrections
from procurement.ers.verification import verify
from tests.ers import market
from tests.harness.processes import run_ercotas

# Cleared by hand: $500 over 10 hours buys both of the first two at $2, and C would cost $1,890.
OFFERS = """provider,resource,service,period,mw,price,prorate,min_mw,self_provided
P,A,NWS-30,TP1,10,1,no,,no
P,B,NWS-30,TP1,10,2,no,,no
P,C,NWS-30,TP1,1,9,no,,no
"""
PERIODS = "period,hours,spend_cap,cap_10,cap_30,max_mw,weather_sensitive\nTP1,10,500,80,80,,no\n"
A, B, C = "A,TP1,awarded,10,2,200,x\n", "B,TP1,awarded,10,2,200,x\n", "C,TP1,rejected,0,,0,x\n"
HEADER = "resource,period,outcome,awarded_mw,clearing_price,cost,reason\n"
SECRET = "5" * 64


def digest(text):
    return sha256(text.encode()).hexdigest()


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return out.getvalue()


def unzipped(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: archive.read(name).decode() for name in archive.namelist()}


def made(offers=OFFERS, periods=PERIODS, awards=HEADER + A + B + C, **changes):
    """A bundle's files, with the manifest's hashes always redone."""
    files = {"offers.csv": offers, "periods.csv": periods, "awards.csv": awards}
    manifest = {
        **{"term": "T", "rules": "current", "pricing": "single", "min_mw": 0.1, "min_ws_mw": 0.5},
        **{"excluded": [], "reason": "", "secret": SECRET, "commitment": digest(SECRET)},
        "seed": digest(f"{SECRET}|{digest(OFFERS)}"),
        "files": {name: digest(text) for name, text in files.items()},
    }
    return files | {"manifest.json": json.dumps(manifest | changes)}


def failures(files, fingerprint=None):
    findings = verify(Source("b.zip", zipped(files)), fingerprint)
    return [f"{each.check}: {each.detail}" for each in findings if each.result == "FAILED"]


def test_figures_count_as_numbers_and_reasons_order_and_folders_do_not_count():
    files = made(awards=HEADER + C + B + "A,TP1,awarded,10.000,2.00,200.00,Other words.\n")
    assert failures({f"folder/{name}": text for name, text in files.items()}) == []


@pytest.mark.parametrize(
    ("files", "fault"),
    [
        (
            made(awards=HEADER + A.replace("200", "200.01") + B + C),
            "A TP1 differs: cost is 200.01 but clears",
        ),
        (made(awards=HEADER + A.replace("10", "9") + B + C), "A TP1 differs: awarded_mw is 9 but"),
        (made(awards=HEADER + A + B + C.replace(",,", ",0,")), "clearing_price is 0 but clears as blank"),
        (made(awards=HEADER + A + B.replace("awarded", "prorated") + C), "B TP1 differs: outcome"),
        (made(awards=HEADER + A + B), "C TP1 is missing"),
        (made(awards=HEADER + A + B + C + A), "A TP1 is extra: row 5"),
        (made(awards=HEADER + A + B + C + A.replace("A", "Z")), "Z TP1 is extra"),
        (made(awards=HEADER + A.replace("200", "lots") + B + C), "awards.csv, row 2, column cost"),
        (made(offers=OFFERS.replace(",9,", ",8,")), "seed:"),
        (made(commitment=digest("another")), "commitment:"),
        (made(seed=digest("another")), "seed:"),
        (made() | {"periods.csv": PERIODS + "\n"}, "periods.csv: Its SHA-256"),
    ],
)
def test_each_change_is_named(files, fault):
    [found] = failures(files)
    assert fault in found


def test_inputs_and_awards_changed_together_are_caught_by_the_fingerprint():
    published = verify(Source("b.zip", zipped(made())))[-1].detail
    assert failures(made(), published) == []
    dearer = OFFERS.replace(",9,", ",8,")
    for forged in (
        made(periods=PERIODS.replace(",10,", ",5,"), awards=(HEADER + A + B + C).replace("200", "100")),
        made(offers=dearer, seed=digest(f"{SECRET}|{digest(dearer)}")),
        made(excluded=["C"]),
        made(pricing="by_ramp"),
        made(min_mw=2),
    ):
        assert failures(forged) == []
        assert [each.split(":")[0] for each in failures(forged, published)] == ["fingerprint"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped(made())[:-30], "damaged"),
        (zipped({"offers.csv": OFFERS}), "has no manifest.json"),
        (zipped(made() | {"copy/awards.csv": HEADER}), "awards.csv more than once"),
        (zipped(made() | {"notes.txt": ""}), "no part of a bundle"),
        (zipped(made() | {"manifest.json": "[" * 9000}), "not valid JSON"),
        (zipped(made(secret=None, excluded="C")), '(?s)"secret".*"excluded"'),
        (zipped(made(offers="x" * 10_001)), "offers.csv: This unpacks to over"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_or_oversized_bundle_is_refused_with_its_cause(monkeypatch, content, message):
    monkeypatch.setattr(bundle, "MEMBER_BYTES", 10_000)
    with pytest.raises(BadInput, match=message):
        verify(Source("b.zip", content))


@pytest.fixture
def auction(staff):
    sellers = market.make_provider("ALDER", "A1", "A2"), market.make_provider("BIRCH", "B1")
    year = market.make_year(staff, "2013")
    year.min_mw = Decimal(2)  # no longer the shipped rulebook's, so A2 is too small
    year.save()
    term = market.open_term(staff, year.terms.first())
    market.submit(sellers[0], term, "A1,NWS-30,BH1,40,5", "A2,NWS-10,BH1,1,3", accept_rejections=True)
    market.submit(sellers[1], term, "B1,NWS-30,BH1,30,7", "B1,NWS-30,NBH,30,1")
    return term, sellers[0]


def test_a_real_bundle_verifies_without_a_database_and_a_forged_one_exits_1(staff, auction, tmp_path):
    term, _ = auction
    clearing, out = market.publish(staff, term), tmp_path / "b.zip"
    call_command("audit_bundle", "--latest", "--out", out, stdout=io.StringIO())
    files = unzipped(out.read_bytes())
    assert digest(files["offers.csv"]) == term.window.book_hash
    shown = bundles.fingerprint_for(staff, Clearing.objects.get(pk=clearing.pk))
    done = run_ercotas("verify", out, "--fingerprint", shown, ERCOTAS_HOME=tmp_path / "home")
    assert (done.returncode, (tmp_path / "home").exists()) == (0, False), done.stdout + done.stderr

    awards = files["awards.csv"].replace("A1,BH1,awarded,40.000", "A1,BH1,awarded,41.000")
    manifest = files["manifest.json"].replace(digest(files["awards.csv"]), digest(awards))
    out.write_bytes(zipped(files | {"awards.csv": awards, "manifest.json": manifest}))
    done = run_ercotas("verify", out)
    assert done.returncode == 1
    assert "A1 BH1 differs: awarded_mw is 41.000 but clears as 40.000" in done.stdout


def test_a_correction_leaves_the_old_bundle_as_it_was_and_can_be_replayed_by_hand(staff, auction, tmp_path):
    term, _ = auction
    first = Clearing.objects.get(pk=market.publish(staff, term).pk)
    before, out = bundles.export(first), tmp_path / "b.zip"
    run = market.finish(
        corrections.start_correction(
            user=staff, term=term, reason="Unfit.", excluded=["B1"], hours={"BH1": 9}
        )
    )
    with pytest.raises(CommandError, match="has no published ERS clearing"):
        call_command("audit_bundle", "--run", run.pk, "--out", out)
    corrections.publish(user=staff, clearing=Clearing.objects.get(run=run))
    call_command("audit_bundle", "--run", first.run_id, "--out", out, stdout=io.StringIO())
    assert out.read_bytes() == before

    call_command("audit_bundle", "--latest", "--out", out, stdout=io.StringIO())
    files = unzipped(out.read_bytes())
    manifest = json.loads(files["manifest.json"])
    assert failures(files) == []
    assert [manifest[key] for key in ("rules", "excluded", "reason")] == ["2013", ["B1"], "Unfit."]
    assert [row["cost"] for row in csv.DictReader(io.StringIO(files["awards.csv"]))][:2] == [
        "0.00",
        "1800.00",
    ]

    zipfile.ZipFile(out).extractall(tmp_path)
    command, replay = load_command_class("procurement.ers", "clear_ers"), io.StringIO()
    arguments = [str(tmp_path / "offers.csv"), f"--periods={tmp_path / 'periods.csv'}", "--rules=2013"]
    arguments += [f"--seed={manifest['seed']}", "--min-mw=2", "--exclude"]
    call_command(command, *arguments, "b1", stdout=replay, stderr=io.StringIO())
    assert replay.getvalue() == files["awards.csv"]
    with pytest.raises(CommandError, match="no offer from B7"):
        call_command(command, *arguments, "B7")


def test_a_term_with_no_offers_verifies(staff):
    term = market.open_term(staff, market.make_year(staff).terms.first())
    clearing = Clearing.objects.get(pk=market.publish(staff, term).pk)
    assert failures(unzipped(bundles.export(clearing))) == []


def test_the_bundle_opens_to_overseers_at_publication_and_to_providers_at_disclosure(
    client, staff, auditor, auction
):
    term, seller = auction
    clearing = market.clear(staff, market.close(staff, term))
    url = reverse("ers:bundle", args=[clearing.pk])

    def gets(user):
        client.force_login(user)
        page, download = client.get(clearing.get_absolute_url()).text, client.get(url)
        if download.status_code == 404:
            assert url not in page
            assert "Fingerprint" not in page
            return False
        assert url in page
        assert verify(Source("b.zip", download.content))[-1].detail in page
        return True

    assert not gets(staff)
    clearings.publish(user=staff, clearing=clearing)
    assert gets(auditor)
    disclosed_at = Clearing.objects.get().window.disclosed_at
    with clock.pretend(disclosed_at - timedelta(seconds=1)):
        assert not gets(seller)
    with clock.pretend(disclosed_at):
        assert gets(seller)
