import csv
import html
import io
import re
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import strip_tags

from procurement.ers.models import Entry
from procurement.ers.services.money_trail import ledger_url, trail
from procurement.ers.views.ledger import waterfall
from tests.ers import market
from tests.ers.books import small_year, sql, whole_year


@pytest.fixture
def provider(db):
    return market.make_provider("QSE", "R1", "R2")


@pytest.fixture
def year(staff, provider, auditor, client):
    client.force_login(auditor)
    return whole_year(staff, provider)


def money_url(year):
    return reverse("ers:year_money", args=[year.pk])


def words(response):
    return " ".join(html.unescape(strip_tags(response.text.replace("</td>", " "))).split())


def exported(client, url, table="table"):
    response = client.get(f"{url}{'&' if '?' in url else '?'}export={table}.csv")
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def test_the_trail_and_its_waterfall_match_the_year_worked_by_hand(year):
    found = trail(year)
    columns = ("allocated", "carried_in", "committed", "self_provided", "carried_out", "expired", "left")
    assert [[sums[name].amount for name in columns] for sums in found.terms.values()] == [
        [10_000, 0, 3000, 1000, 6000, 0, 0],
        [30_000, 1500 + 300, 10_000, 0, 0, 21_800, 0],
        [20_000, 1000 + 200, 0, 0, 0, 21_200, 0],
        [40_000, 2000 + 400, 0, 0, 0, 42_400, 0],
    ]
    assert [each.amount for each in found.holdings] == [0, 0, 0, 13_000, 1000, 0, 25_086_000]
    assert (found.budget.amount, found.reserve.amount) == (100_000, 25_000_000)
    first_bars = {each["name"]: (each["base"][0], each["y"][0]) for each in waterfall(year)["data"]}
    assert first_bars["Committed"] == (7000, 3000)
    assert first_bars["Carried out"] == (0, 6000)
    assert first_bars["Carried in"] == (30_000, 1800)


def test_every_figure_links_to_exactly_the_entries_that_add_up_to_it(client, staff, year):
    small_year(staff, "current", start_year=2031)  # whose entries must stay out
    page = client.get(money_url(year)).text.partition("<table")[2]
    links = re.findall(r'<a href="([^"]+)">\$([\d,.]+)</a>', page)
    assert len(links) == page.count("$") > 60
    for url, shown in dict.fromkeys(links):
        rows = exported(client, html.unescape(url))
        total = sum(Decimal(row.get("Change ($)", row["Amount ($)"])) for row in rows)
        assert total == Decimal(shown.replace(",", "")), url


def test_the_money_page_tells_the_story_and_says_whether_the_check_passes(client, year):
    text = words(client.get(money_url(year)))
    assert (
        "Carried $6,000.00 from Dec–Mar 2030–31: $1,500.00 to Apr–May 2031, $1,000.00 to Jun–Sep 2031, "
        "$2,000.00 to Oct–Nov 2031, $1,500.00 held back."
    ) in text
    assert "Whole year $100,000.00 $5,400.00 $13,000.00 $1,000.00 $6,000.00 $85,400.00 $0.00" in text
    assert "The ledger check passes" in text
    sql(
        "SET LOCAL session_replication_role = replica; UPDATE ers_account SET balance = 1 WHERE kind = 'pool'"
    )
    assert "The ledger check fails, with 1 fault" in words(client.get(money_url(year)))


def test_an_unallocated_year_says_what_starts_the_trail(client, staff):
    client.force_login(staff)
    assert "No money has moved yet" in words(client.get(money_url(market.make_year(staff, allocated=False))))


def test_query_counts_do_not_grow_with_the_ledger(client, staff, year):
    def queries(url):
        with CaptureQueriesContext(connection) as made:
            assert client.get(url).status_code == 200
        return len(made)

    young = small_year(staff, "2013")
    queries(money_url(young))  # fills the caches
    assert queries(money_url(year)) == queries(money_url(young))
    assert queries(ledger_url(year=year)) == queries(ledger_url(year=young))


def test_the_ledger_filters_sorts_and_totals(client, staff, year):
    def amounts(**filters):
        return [Decimal(row["Amount ($)"]) for row in exported(client, ledger_url(**filters))]

    assert amounts(kind="commit", sort="-amount") == [10_000, 3000, 1000]
    assert amounts(kind="commit", term=year.terms.first(), period="TP1") == [3000, 1000]
    assert amounts(kind="commit", period="TP2") == []
    assert amounts(since="2031-12-01", until="2031-12-01") == amounts(kind="expire") != []
    assert amounts(since="2031-12-02") == []
    assert len(amounts(actor=staff)) == Entry.objects.count()
    assert "Total $14,000.00" in words(client.get(ledger_url(kind="commit")))
    for column in client.get(ledger_url(account="available")).context["table"].columns:
        assert client.get(ledger_url(account="available", sort=column.name)).status_code == 200


def test_a_bad_filter_is_named_and_lists_nothing(client, year):
    for bad in (
        {"year": "x"},
        {"year": "9" * 30},
        {"since": "soon"},
        {"posting": "1.5"},
        {"direction": "in"},
    ):
        response = client.get(ledger_url(**bad))
        assert "errorlist" in response.text, bad
        assert "No entry matches" in response.text, bad


def test_a_posting_shows_its_source_and_the_working_as_it_stood(client, year):
    row = exported(client, year.postings.first().get_absolute_url(), "working")[2]
    assert [Decimal(each) for each in list(row.values())[2:]] == [
        20,
        100,
        80,
        160_000,
        Decimal("0.1"),
        10_000,
    ]
    commit = year.postings.filter(kind="commit").first()
    page = client.get(commit.get_absolute_url()).text
    assert f'href="{commit.clearing.get_absolute_url()}"' in page
    assert f'href="{commit.clearing.run.get_absolute_url()}"' in page


def test_providers_cannot_read_the_ledger(client, provider, year):
    client.force_login(provider)
    for url in (money_url(year), ledger_url(), year.postings.first().get_absolute_url()):
        assert client.get(url).status_code == 403
