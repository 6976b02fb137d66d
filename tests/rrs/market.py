"""Puts an operating day through the real services, for tests that need one at some step."""

from datetime import timedelta
from decimal import Decimal

from django.db import transaction

from ercotas.core import clock
from ercotas.core.market_time import day_start
from ercotas.core.tabular import Source
from procurement.rrs.models import Bid, Clearing, SelfArranged
from procurement.rrs.services import clearings, days, studies
from procurement.services import windows
from requirements.services import plans
from tests.ers.market import finish, make_provider
from tests.requirements import studies as plan_studies

__all__ = ["make_provider"]

BIDS_HEADER = "date,hour_ending,provider,bid,kind,mw,price"
HOURS_HEADER = "date,hour_ending,requirement_mw,load_limit_mw,self_gen_mw,self_load_mw"


def make_plan(staff, when):
    """The month's plan: 2,300 MW in every hour, of which loads may give 1,150."""
    month = when.replace(day=1)
    as_of = min(month - timedelta(days=10), clock.today())
    return plans.in_force(when) or plan_studies.publish(staff, plan_studies.study(staff, month, as_of))


def open_day(staff, when=None):
    """By default three days from now. For a past or distant date, `submit` pretends to be in time."""
    when = when or clock.today() + timedelta(days=3)
    with clock.pretend(_in_time(when)):
        make_plan(staff, when)
        return days.create_day(user=staff, operating_date=when)


def _in_time(when):
    opens_at, now = day_start(when - timedelta(days=7)), clock.now()
    return now if opens_at <= now < days.deadline(when) else opens_at


@transaction.atomic
def submit(user, day, *lines, self_arranged=()):
    """Store a submission unchecked. A line is "hour,bid,kind,mw,price"; self-arranged is "hour,gen,load"."""
    provider, hours = user.membership.provider, {hour.label: hour for hour in day.hours.all()}
    with clock.pretend(_in_time(day.date)):
        receipt = windows.receive(
            window=day.window,
            provider=provider,
            user=user,
            content="\n".join(["hour_ending,bid,kind,mw,price", *lines]),
            offer_count=len(lines),
            based_on=None,
        )
    own = {"submission": receipt, "provider_code": provider.code}
    Bid.objects.bulk_create(
        Bid(hour=hours[hour], code=code, kind=kind, mw=mw, price=price, **own)
        for hour, code, kind, mw, price in (line.split(",") for line in lines)
    )
    SelfArranged.objects.bulk_create(
        SelfArranged(hour=hours[hour], gen_mw=gen, load_mw=load, **own)
        for hour, gen, load in (line.split(",") for line in self_arranged)
    )
    return receipt


def close(staff, day):
    day.refresh_from_db()
    with clock.pretend(max(day.window.closes_at, clock.now())):
        days.close_day(user=staff, day=day)
    return day


def clear(staff, day):
    run = finish(clearings.start_clearing(user=staff, day=day))
    day.refresh_from_db()
    return Clearing.objects.get(run=run)


def publish(staff, day):
    """From an open window to published results. Returns the clearing."""
    draft = clear(staff, close(staff, day))
    clearings.publish(user=staff, clearing=draft)
    day.refresh_from_db()
    return draft


def study(staff, bids, hours, *, seed="3", lot="1", floor=None):
    """A cleared study, from lines under BIDS_HEADER and HOURS_HEADER. Returns the clearing."""
    run = studies.start_import(
        user=staff,
        name="Study",
        seed=seed,
        lot_mw=Decimal(lot),
        floor=floor,
        bids=Source.from_text("\n".join([BIDS_HEADER, *bids]), "bids.csv"),
        hours=Source.from_text("\n".join([HOURS_HEADER, *hours]), "hours.csv"),
    )
    return Clearing.objects.filter(run=finish(run)).last()
