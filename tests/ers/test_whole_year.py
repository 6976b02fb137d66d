"""One budget year from allocation to expiry, with every figure worked out by hand.

The year has $120,000: $20,000, $40,000 and $60,000 for its three terms, each in two periods of 100 hours.
"""

import re
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.urls import reverse

from ercotas.core.errors import Refusal
from procurement.ers.services import budget, contracts, ledger, renewals
from procurement.ers.services.money_trail import trail
from tests.ers import books, market


def test_a_whole_year(client, staff, auditor):
    year = books.small_year(staff, "2013", start_year=2031)
    spring, summer, autumn = year.terms.all()
    alder, birch = market.make_provider("ALDER", "A1", "A2"), market.make_provider("BIRCH", "B1")

    def then(*term_balances, held_back=0):
        call_command("check_ledger")
        assert (books.term_balances(year), ledger.balances(year)[ledger.HELD_BACK]) == (
            list(term_balances),
            held_back,
        )

    def buy(term, period, alder_offers, birch_offer):
        market.open_term(staff, term)
        market.submit(
            alder, term, *(f"A{n},NWS-10,{period},{offer}" for n, offer in enumerate(alder_offers, 1))
        )
        market.submit(birch, term, f"B1,NWS-10,{period},{birch_offer}")
        market.publish(staff, term)

    then(20_000, 40_000, 60_000)

    # Spring has a ceiling of 10 MW. A1 and A2 fill it at $5, for $5,000; B1 does not fit.
    buy(spring, "BH1", ["6,4", "4,5"], "4,9")
    then(15_000, 40_000, 60_000)
    budget.carry_forward(user=staff, term=spring, hold_back=Decimal(1000))
    then(0, 54_000, 60_000, held_back=1000)

    # Without A2, B1 clears at $9, for $9,000. The $4,000 more is the $1,000 held back, and $3,000 from
    # the unclosed periods in proportion to their balances of 27 : 27 : 30 : 30.
    books.correct(staff, spring, excluded=["A2"])
    then(0, Decimal("52578.94"), Decimal("58421.06"))

    # Summer buys 20 MW at $12, for $24,000, and holds back $15,000.
    buy(summer, "BH2", ["10,10", "5,11"], "5,12")
    budget.carry_forward(user=staff, term=summer, hold_back=Decimal(15_000))
    then(0, 0, 72_000, held_back=15_000)

    # Spring settles late. A1 is paid half of its $5,400, and the other $2,700 skips the closed summer.
    books.settle(staff, spring, "A1,0.5,,1", "B1,1.2,,1")
    then(0, 0, 74_700, held_back=15_000)

    # Twelve hours exhaust summer. Renewing costs $12,000, $6,000 and $6,000, and only the first fits.
    for user, codes in ((alder, ["A1", "A2"]), (birch, ["B1"])):
        contracts.opt_in(user=user, term=summer, resources=codes)
    books.deploy(staff, summer, date(2031, 6, 2), 12)
    renewal = renewals.renew(user=staff, term=summer, service="NWS-10", start_date=date(2031, 6, 3))
    assert list(renewal.lines.values_list("resource__code", "bought")) == [
        ("A1", True),
        ("A2", False),
        ("B1", False),
    ]
    assert (renewal.cost, renewal.shortfall) == (12_000, 9000)
    then(0, 0, 74_700, held_back=3000)
    books.deploy(staff, summer, date(2031, 6, 3), 12)
    with pytest.raises(Refusal, match=r"there is \$3,000.00: \$9,000.00 short"):
        renewals.renew(user=staff, term=summer, service="NWS-10", start_date=date(2031, 6, 4))
    then(0, 0, 74_700, held_back=3000)

    # Autumn buys 30 MW at $10. With no term after it, the other $44,700 is held back.
    buy(autumn, "BH1", ["10,8", "10,9"], "10,10")
    budget.carry_forward(user=staff, term=autumn)
    then(0, 0, 0, held_back=47_700)

    # Summer's factors are all 1 but B1's test factor, which costs it a quarter of $6,000.
    books.settle(staff, summer, "A1,1,1,1", "A2,1,1,1", "B1,1,1,75%")
    then(0, 0, 0, held_back=49_200)
    books.expire(staff, year)
    then(0, 0, 0)

    # Autumn settles after the year has closed, so the $1,000 that A1 is not paid expires at once.
    books.settle(staff, autumn, "A1,0.9,,1", "A2,1,,1", "B1,1,,1")
    then(0, 0, 0)

    held = {each.label: each.amount for each in trail(year).holdings if each.amount}
    assert held == {"Paid": 6300 + 34_500 + 29_000, "Expired": 50_200}
    client.force_login(auditor)
    page = client.get(reverse("ers:year_money", args=[year.pk])).text
    story = " ".join(re.sub(r"<[^>]+>", "", page).split())
    for sentence in (
        "The ledger check passes.",
        "Took back $5,000.00 committed in Feb–May 2031",
        "Drew $1,000.00 from money held back, $1,421.06 from Jun–Sep 2031, $1,578.94 from Oct–Jan 2031–32",
        "Settled $9,000.00 committed in Feb–May 2031: $6,300.00 paid to providers, $2,700.00 to "
        "Feb–May 2031.",
        "Money was $9,000.00 short of renewing every resource.",
        "Expired $1,000.00 from Oct–Jan 2031–32",
    ):
        assert sentence in story
    for url, shown in dict.fromkeys(re.findall(r'<a href="([^"]+)">\$([\d,.]+)</a>', page)):
        assert client.get(url.replace("&amp;", "&")).text.partition("<tfoot>")[2].count(f"${shown}"), url
