"""A budget year small enough to keep by hand."""

from datetime import datetime, time, timedelta
from decimal import Decimal

from django.db import connection

from ercotas.core import clock
from ercotas.core.market_time import MARKET_ZONE, day_start
from ercotas.core.tabular import Source
from procurement.ers.models import Allowance, Clearing, Settlement
from procurement.ers.services import budget, contracts, corrections, ledger, settlements
from tests.ers import market


def small_year(staff, rulebook, **options):
    """Each term buys two equal periods of 100 hours, and the terms weigh 1 : 2 : 3 (: 4).

    So 2013 has $20,000, $40,000 and $60,000, and current has $10,000, $20,000, $30,000 and $40,000.
    """
    funds = Decimal({"2013": 120_000, "current": 100_000}[rulebook])
    year = market.make_year(staff, rulebook, allocated=False, budget=funds, **options)
    for number, term in enumerate(year.terms.all(), 1):
        term.periods.exclude(code__in=["BH1", "BH2", "TP1", "TP2"]).update(enabled=False)
        term.periods.filter(code__in=["BH2", "TP2"]).update(days="other", first_he=1, last_he=24)
        weigh(term, 10 * number)
    budget.allocate(user=staff, year=year)
    return year


def weigh(term, weight):
    term.periods.update(hours_override=100, capacity_mw=weight, risk_factor=weight)


def offer(provider, term, *, mw, price, self_provided_mw=0):
    """In the first period, where 1 MW at $1 costs $100. `provider` has the resources R1 and R2."""
    period = term.periods.first()
    lines = [f"R1,NWS-10,{period.code},{mw},{price},yes"]
    if self_provided_mw:
        holder = provider.membership.provider
        Allowance.objects.update_or_create(period=period, provider=holder, defaults={"mw": self_provided_mw})
        lines.append(f"R2,NWS-10,{period.code},{self_provided_mw},,,,yes")
    market.submit(provider, term, *lines, accept_rejections=True)


def auction(staff, provider, term, *, waiver_reason="", **offered):
    market.open_term(staff, term, waiver_reason=waiver_reason)
    if offered:
        offer(provider, term, **offered)
    return market.publish(staff, term)


def expire(staff, year):
    with clock.pretend(day_start(year.last_date + timedelta(days=1))):
        budget.close_year(user=staff, year=year)


def term_balances(year):
    return [ledger.term_balance(term) for term in year.terms.all()]


def whole_year(staff, provider):
    """Under current, with every kind of posting. The tests of the pages work its figures out."""
    year = small_year(staff, "current")
    first, second, third, _ = year.terms.all()
    weigh(second, 30)
    weigh(third, 20)
    budget.allocate(user=staff, year=year, reason="Spring looks tight.")
    auction(staff, provider, first, mw=3, price=10, self_provided_mw=1)
    budget.carry_forward(user=staff, term=first, hold_back=Decimal(1500))
    budget.release_held_back(user=staff, year=year, amount=Decimal(900), reason="No renewal is likely.")
    auction(staff, provider, second, mw=10, price=10)
    expire(staff, year)
    return year


def sql(statement):
    """Run a statement, and then the checks that wait for the commit."""
    connection.check_constraints()
    with connection.cursor() as cursor:
        cursor.execute(statement)
    connection.check_constraints()


def on(day, hour=0):
    return datetime.combine(day, time(hour), MARKET_ZONE)


def deploy(staff, term, day, hours, service="NWS-10"):
    """From 06:00 on `day`."""
    start, end = on(day, 6), on(day, 6) + timedelta(hours=hours)
    with clock.pretend(end):
        contracts.log_deployment(user=staff, term=term, services=[service], started_at=start, ended_at=end)


def draft_correction(staff, term, **changes):
    run = market.finish(corrections.start_correction(user=staff, term=term, reason="A slip.", **changes))
    return Clearing.objects.get(run=run)


def correct(staff, term, **changes):
    draft = draft_correction(staff, term, **changes)
    corrections.publish(user=staff, clearing=draft)
    return draft


def draft_settlement(staff, term, *lines, reason=""):
    """Each line is "resource,availability,performance,test_factor"."""
    source = Source.from_text("\n".join(["resource,availability,performance,test_factor", *lines]))
    with clock.pretend(on(term.last_date + timedelta(days=1))):
        run = market.finish(settlements.start_settlement(user=staff, term=term, source=source, reason=reason))
    return Settlement.objects.get(run=run)


def settle(staff, term, *lines, reason=""):
    draft = draft_settlement(staff, term, *lines, reason=reason)
    settlements.publish(user=staff, settlement=draft)
    return draft
