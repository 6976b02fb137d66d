"""A list makes as many queries for many rows as for a few. tests/bench/bench_pages.py tries every page."""

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.ers import market

LISTS = ("runs", "notices", "procurement:receipts", "ers:terms", "ers:over_time")


def hold_auction(staff, start_year, bidders):
    term = market.open_term(staff, market.make_year(staff, start_year=start_year).terms.first())
    for user in bidders:
        codes = user.membership.provider.resources.values_list("code", flat=True)
        market.submit(user, term, *(f"{code},NWS-30,TP1,1,5" for code in codes))
    return market.publish(staff, term)


def query_counts(client, user, clearing):
    client.force_login(user)
    urls = {name: reverse(name) for name in (*LISTS, "ers:ledger") if user.is_staff or name in LISTS[1:]}
    urls |= {"awards": clearing.get_absolute_url(), "period": clearing.results.first().get_absolute_url()}
    counts = {}
    for name, url in urls.items():
        with CaptureQueriesContext(connection) as queries:
            assert client.get(url).status_code == 200
        counts[name] = len(queries)
    return counts


def test_the_main_lists_make_no_more_queries_for_more_rows(client, staff):
    owner = market.make_provider("OWNER", "R1")
    small = hold_auction(staff, 2030, [owner])
    before = [query_counts(client, user, small) for user in (staff, owner)]
    provider = owner.membership.provider
    provider.resources.create(code="R2")
    rivals = [market.make_provider(code, f"{code}1", f"{code}2") for code in "AB"]
    big = hold_auction(staff, 2031, [owner, *rivals])
    assert [query_counts(client, user, big) for user in (staff, owner)] == before
