from dataclasses import astuple
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from ercotas.core import clock
from procurement.ers.models import Allowance, Clearing
from procurement.ers.services import clearings, corrections, publication
from tests.ers import market


@pytest.fixture
def published(staff):
    term = market.open_term(staff, market.make_year(staff, "2013", 2031).terms.first())
    seller = market.make_provider("A", "MILL", "R2", "R3", "R4", "R5")
    Allowance.objects.create(period=term.periods.first(), provider=seller.membership.provider, mw=2)
    priced = ["MILL,NWS-10,BH1,10,8", "R2,NWS-30,BH1,20,5", "R3,NWS-30,BH1,5,4", "R4,NWS-30,BH1,5,16"]
    market.submit(seller, term, *priced, "R5,NWS-30,BH1,2,,,,yes", accept_rejections=True)
    return market.publish(staff, term)


def test_the_report_shows_self_provision_apart_and_adds_up_to_the_cost(published):
    rows = publication.report_rows(published)
    assert [astuple(row) for row in rows if row.period == "BH1"] == [
        ("NWS-10", "BH1", 420, 8, 10, 1, 420 * 10 * 8, 0, 0),
        ("NWS-30", "BH1", 420, 5, 25, 2, 420 * 25 * 5, 2, 420 * 2 * 5),
    ]
    assert {row.clearing_price for row in rows if row.period != "BH1"} == {None}
    assert sum(row.cost for row in rows) == published.cost == 90_300


def test_any_provider_reads_the_report_and_after_sixty_days_the_offers(client, published):
    client.force_login(market.make_provider("B"))
    report = reverse("ers:report", args=[published.pk])
    offers = f"{published.get_absolute_url()}?everyone&export=awards.csv"
    assert (
        "NWS-30,BH1,420,25.000,5.00,2,52500.00,2.000,4200.00" in client.get(f"{report}?export=table.csv").text
    )
    disclosed_at = Clearing.objects.get().window.disclosed_at
    with clock.pretend(disclosed_at - timedelta(seconds=1)):
        for url in (report, published.get_absolute_url()):
            assert "Offers open to all providers on" in client.get(url).text
        assert "MILL" not in client.get(offers).text
    with clock.pretend(disclosed_at):
        assert offers.replace("&", "&amp;") in client.get(report).text
        assert "MILL" in client.get(offers).text


def test_results_over_time_follow_corrections_in_constant_queries(client, staff, published):
    client.force_login(staff)

    def look():
        with CaptureQueriesContext(connection) as queries:
            (_, figure), *_ = client.get(reverse("ers:over_time")).context["figures"]
        return figure["data"][0]["y"], len(queries)

    first, queries = look()
    run = corrections.start_correction(user=staff, term=published.term, reason="Failed", excluded=["MILL"])
    corrections.publish(user=staff, clearing=Clearing.objects.get(run=market.finish(run)))
    second = market.open_term(staff, published.term.year.terms.all()[1], waiver_reason="Later")
    draft = market.clear(staff, market.close(staff, second))
    assert (first, look()[0]) == ([37], [27])
    clearings.publish(user=staff, clearing=draft)
    assert look() == ([27, 0], queries)
    assert "was superseded by" in client.get(reverse("ers:report", args=[published.pk])).text
