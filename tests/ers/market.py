"""Puts a budget year through the real services, for tests that need one at some step."""

from datetime import date, timedelta
from decimal import Decimal

from ercotas.core import clock, runs
from ercotas.core.models import User
from ercotas.core.tabular import parse_records
from procurement.ers.files import OFFER_COLUMNS
from procurement.ers.models import Assessment, Clearing, Rulebook
from procurement.ers.services import budget, clearings, offers, terms, years
from procurement.models import Membership, Provider, Resource

HOUR = timedelta(hours=1)


def make_provider(code, *resources):
    """A provider with these resources. Returns its user, named after it in lower case, password "pw"."""
    provider = Provider.objects.create(code=code, name=f"{code} (synthetic)")
    Resource.objects.bulk_create(Resource(provider=provider, code=each) for each in resources)
    user = User.objects.create_user(code.lower(), f"{code.lower()}@example.com", "pw", role="provider")
    Membership.objects.create(user=user, provider=provider)
    return user


def make_year(staff, rulebook="current", start_year=2030, *, allocated=True, **options):
    """Under 2013, every cap is $20 for 10-minute and $15 for 30-minute, and on-peak periods need 500 MW."""
    book = Rulebook.objects.get(code=rulebook)
    year = years.create_year(user=staff, rulebook=book, start_year=start_year, **options)
    if year.weighs_by_capacity:
        for season in ("spring", "summer", "fall", "winter"):
            Assessment.objects.get_or_create(season=season, release_date=date(2000, 1, 1), reserves_mw=3000)
        for term in year.terms.all():
            term.periods.update(cap_10=Decimal(20), cap_30=Decimal(15))
            years.apply_assessments(user=staff, term=term)
    if allocated:
        budget.allocate(user=staff, year=year)
    return year


def open_term(staff, term, *, waiver_reason="", lasts=HOUR):
    now = clock.now()
    terms.announce(user=staff, term=term, opens_at=now, closes_at=now + lasts, waiver_reason=waiver_reason)
    return term


def submit(user, term, *lines, **options):
    """Each line is "resource,service,period,mw,price[,prorate,min_mw,self_provided]"."""
    names = [column.name for column in OFFER_COLUMNS]
    code = user.membership.provider.code
    records = [dict(zip(names, [code, *line.split(",")], strict=False)) for line in lines]
    return offers.submit_offers(user=user, term=term, table=parse_records(records, OFFER_COLUMNS), **options)


def close(staff, term):
    term.refresh_from_db()
    with clock.pretend(max(term.window.closes_at, clock.now())):
        terms.close_term(user=staff, term=term)
    return term


def finish(run):
    """Carry a run out in this process, as the worker would."""
    run = runs.execute(run.pk)
    assert run.state == "done", (run.summary, run.problems)
    return run


def clear(staff, term):
    run = finish(clearings.start_clearing(user=staff, term=term))
    term.refresh_from_db()
    return Clearing.objects.get(run=run)


def publish(staff, term):
    """From an open window to published results."""
    draft = clear(staff, close(staff, term))
    clearings.publish(user=staff, clearing=draft)
    term.refresh_from_db()
    return draft
