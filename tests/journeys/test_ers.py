"""ERS in a real browser with a real worker, from set-up to audit."""

import random
import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from django.core.management import call_command
from playwright.sync_api import expect

from ercotas.core import clock
from procurement.ers.models import Award, Term
from procurement.ers.services import factors
from tests.ers import market

expect.set_options(timeout=60_000)


def press(page, name):
    page.locator("main").get_by_role("button", name=name, exact=True).or_(
        page.locator("main").get_by_role("link", name=name, exact=True)
    ).first.click()


def take_step(page, name):
    """Follow a step's button, then confirm it on its own page."""
    page.locator("main").get_by_role("link", name=name, exact=True).click()
    page.get_by_role("button", name=name, exact=True).click()


def column(page, table, heading):
    place = page.locator(f"#{table} th").all_inner_texts().index(heading) + 1
    return page.locator(f"#{table} tbody tr:not(.note) td:nth-child({place})").all_inner_texts()


def amount(text):
    return Decimal(re.sub(r"[^\d.]", "", text))


def set_up_2025(page, price_files):
    page.goto("/")
    press(page, "Create a budget year")
    page.get_by_label("2013:").check()
    page.get_by_label("Starts in").fill("2025")
    press(page, "Create")
    year_url = page.url
    press(page, "Work out price caps")
    press(page, "Upload prices")
    page.locator("input[type=file]").set_input_files(price_files)
    press(page, "Check the files")
    press(page, "Save these values")
    expect(page.get_by_role("link", name="All market data")).to_be_visible()
    page.goto(year_url)
    press(page, "Work out price caps")
    press(page, "Work out the caps")
    press(page, "Enter SARA figures")
    for season, reserves in {"Spring": "3000", "Summer": "417", "Fall": "3000", "Winter": "2500"}.items():
        page.get_by_label("Season").select_option(label=season)
        page.get_by_label("Release date").fill("2024-11-01")
        page.get_by_label("Operating reserves").fill(reserves)
        press(page, "Record and apply")
    press(page, "Back to the worksheet")
    take_step(page, "Allocate")
    press(page, "Jun–Sep 2025")
    press(page, "Announce")
    page.get_by_label("Reason for announcing").fill("Feb–May was bought by workbook.")
    press(page, "Announce")
    expect(page.locator("h1")).to_contain_text("Open")
    return year_url


@pytest.fixture
def pass_the_deadline(monkeypatch):
    real_now = clock.now
    return lambda: monkeypatch.setattr(clock, "now", lambda: real_now() + timedelta(days=8))


def clear_publish_and_carry(page, year_url):
    """Returns what Jun–Sep left unspent, once it has been seen in Oct–Jan's caps."""
    page.reload()
    take_step(page, "Close the window")
    take_step(page, "Run the clearing")
    expect(page.locator("h1")).to_contain_text("Draft")
    unspent = amount(page.locator(".stats div", has_text="Unspent").locator("strong").inner_text())
    press(page, "BH3")
    expect(page.locator(".chart .legend")).to_contain_text("Ceiling 1,883 MW")
    page.go_back()
    take_step(page, "Publish")
    take_step(page, "Carry forward")
    expect(page.locator("h1")).to_contain_text("Carried forward")
    page.goto(year_url)
    carried_in = [amount(text) for text in column(page, "worksheet", "Carried in")]
    assert (sum(carried_in[:8]), sum(carried_in[8:])) == (0, unspent)
    return unspent


def audit(page, unspent):
    page.goto("/")
    press(page, "Follow the money")
    expect(page.locator("main")).to_contain_text(f"${unspent:,}")
    page.goto("/history/")
    expect(page.locator("tr", has_text="Carry forward")).to_contain_text("staff")
    call_command("check_ledger")


@pytest.fixture
def price_files(request):
    """ERCOT's four files, or synthetic prices where they are absent, with the 10-minute caps they give."""
    try:
        files = sorted((request.getfixturevalue("shared") / "data/prices").glob("DAMASMCPC_*.csv"))
    except pytest.skip.Exception:
        hours = (datetime(2022, 1, 1, tzinfo=UTC) + timedelta(hours=n) for n in range(27_200))
        text = "interval_start,price_rrs,price_non_spin\n" + "".join(
            f"{hour.isoformat()},20,15\n" for hour in hours
        )
        synthetic = {"name": "synthetic.csv", "mimeType": "text/csv", "buffer": text.encode()}
        return [synthetic], ["$20.00", "$78.43", "$78.43", "$20.00"]
    return files, ["$4.95", "$78.43", "$102.24", "$14.98"]


def submit_for_everyone_else(term):
    """2,698 offers, all dearer than the two that are typed into the grid."""
    codes, rng = [f"R{number:04}" for number in range(1349)], random.Random(1)
    lines = [
        f"{code},NWS-30,{period},{rng.randint(100, 2000) / 1000},{rng.randint(1300, 2700) / 100},yes"
        for code in codes
        for period in ("BH2", "BH3")
    ]
    market.submit(market.make_provider("OTHERS", *codes), term, *lines)


def correct_and_settle(page, term):
    page.goto(term.clearings.get().get_absolute_url())
    press(page, "Correct")
    page.get_by_label("Reason").fill("BH3 has 336 hours.")
    page.get_by_label("Hours, BH3").fill("336")
    press(page, "Clear the correction")
    expect(page.locator("h1")).to_contain_text("Draft")
    take_step(page, "Publish")
    press(page, "Settle")
    rows = {f"{due.resource},0.5,,1" for due in factors.dues(term)}
    page.get_by_label("Or paste the table").fill(
        "\n".join(["resource,availability,performance,test_factor", *rows])
    )
    press(page, "Work out the payments")
    expect(page.locator("h1")).to_contain_text("Draft")
    take_step(page, "Publish")
    expect(page.locator("h1")).to_contain_text("Published")


def test_a_term_goes_from_set_up_to_audit(browse, worker, staff, auditor, pass_the_deadline, price_files):
    files, caps = price_files
    seller = market.make_provider("QSE", "MILL", "KILN")
    page = browse(staff)
    year_url = set_up_2025(page, files)
    assert column(page, "parameters", "10-minute cap ($/MW/h)") == caps

    offers = browse(seller)
    offers.goto("/")
    press(offers, "Enter offers")
    for resource, service, mw, price in [("MILL", "NWS-10", "20", "8"), ("KILN", "NWS-30", "1900", "12")]:
        offers.get_by_label(f"{resource} service").select_option(service)
        offers.get_by_label(f"{resource} BH3 MW", exact=True).fill(mw)
        offers.get_by_label(f"{resource} BH3 price").fill(price)
    press(offers, "Submit offers")
    expect(offers.locator("h1")).to_contain_text("Receipt")
    term = Term.objects.get(state="open")
    submit_for_everyone_else(term)

    pass_the_deadline()
    unspent = clear_publish_and_carry(page, year_url)
    assert (Award.objects.count(), unspent > 0) == (2700, True)

    offers.goto("/")
    press(offers, "See your results")
    offers.wait_for_selector("#awards")
    assert column(offers, "awards", "Outcome") == ["Awarded", "Rejected"]
    assert column(offers, "awards", "Cost") == ["$54,400.00", "$0.00"]  # 20 MW × $8 × 340 hours
    expect(offers.locator("#awards")).to_contain_text("1,920 MW")
    audit(browse(auditor), unspent)

    correct_and_settle(page, term)
    offers.goto(term.get_absolute_url())
    press(offers, "Your statement")
    expect(offers.locator(".stats")).to_contain_text("$26,880.00")  # half of 20 MW × $8 × 336 hours
    call_command("check_ledger")
