"""Responsive Reserve: published days, one to clear, open days and a study of negative bids. Synthetic."""

import math
import random
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import F

from ercotas.core import clock
from ercotas.core.market_time import day_hours, day_start
from ercotas.core.models import Notice, User
from ercotas.core.tabular import Source, write_csv
from ercotas.demo.people import Bidder, Cast
from ercotas.demo.running import finish
from procurement.rrs.files import BID_HEADER, HOUR_HEADER
from procurement.rrs.models import Day
from procurement.rrs.services import bids, clearings, days, studies

DAY = timedelta(days=1)
PUBLISHED_DAYS = 3
BIDDERS = 5
STUDY_DATE = date(2005, 11, 15)
DEEPEST_BIDS = (-17_500, -12_000, -9_000, -5_000, -2_500, -1_000, -250, -10)


def load(cast: Cast) -> None:
    staff, bidders, now, today = cast.staff, cast.bidders[:BIDDERS], clock.now(), clock.today()
    waiting = today + DAY if days.deadline(today + DAY) <= now else today
    for when in (waiting - n * DAY for n in range(PUBLISHED_DAYS, -1, -1)):
        day = _closed_day(staff, bidders, when)
        if when != waiting:
            with clock.pretend(days.deadline(when) + timedelta(minutes=30)):
                finish(clearings.start_clearing(user=staff, day=day))
                clearings.publish(user=staff, clearing=day.clearings.get())
    days.advance_due_days()
    for bidder in bidders[1:4]:  # The demo's own provider has yet to bid.
        _submit(bidder, Day.objects.get(date=waiting + DAY))
    _study(staff, cast.bidders)
    Notice.objects.filter(subject__contains="RRS").update(read_at=F("created_at"))


def _closed_day(staff: User, bidders: list[Bidder], when: date) -> Day:
    with clock.pretend(day_start(when - days.DAYS_AHEAD * DAY)):
        day = days.create_day(user=None, operating_date=when)
    with clock.pretend(days.deadline(when) - timedelta(hours=3)):
        for bidder in bidders:
            _submit(bidder, day)
    with clock.pretend(days.deadline(when)):
        days.close_day(user=None, day=day)
    return day


def _peak(hour_ending: int) -> float:
    """From 0 before dawn to 1 in the late afternoon."""
    return (1 + math.cos(2 * math.pi * (hour_ending - 17) / 24)) / 2


def _records(bidder: Bidder, day: Day) -> Iterator[dict[str, str]]:
    rng = random.Random(f"{bidder.provider.code}{day.date}")
    load_mw, cost = rng.randrange(225, 290), rng.uniform(4, 9)
    for hour in day_hours(day.date):
        peak = _peak(hour.hour_ending)
        for code, kind, mw, price in (
            ("", "gen", round(255 - 190 * peak) + rng.randrange(10), ""),
            ("B1", "load", load_mw + rng.randrange(20), "0.20"),
            ("B2", "gen", rng.randrange(200, 300, 5), f"{cost * (1 + 1.5 * peak):.2f}"),
        ):
            figures = {"mw": str(mw), "price": price, "self_arranged": "no" if code else "yes"}
            yield {"hour_ending": hour.label, "bid": code, "kind": kind, **figures}


def _submit(bidder: Bidder, day: Day) -> None:
    bids.submit_bids(user=bidder.user, day=day, table=bids.table_of(day, _records(bidder, day)))


def _study(staff: User, bidders: list[Bidder]) -> None:
    """Loads bid far below zero to get ahead of each other, and a generator sets the price in every hour."""
    rng, codes = random.Random("study"), [bidder.provider.code for bidder in bidders]
    stack: list[tuple[object, ...]] = []
    hours = []
    for hour in range(1, 25):
        peak = _peak(hour)
        hours.append((STUDY_DATE, hour, 2300, 1150, round(1050 - 450 * peak), 300))
        for place, (code, price) in enumerate(zip(codes, DEEPEST_BIDS, strict=False)):
            stack.append((STUDY_DATE, hour, code, f"{code}-L", "load", rng.randrange(130, 200), price))
            cost = f"{(5 + 2 * place) * (1 + peak):.2f}"
            stack.append((STUDY_DATE, hour, code, f"{code}-G", "gen", rng.randrange(120, 200), cost))
    run = studies.start_import(
        user=staff,
        name="Negative load bids (synthetic)",
        seed="demo",
        lot_mw=Decimal(1),
        floor=None,
        bids=Source.from_text(write_csv(BID_HEADER, stack), "synthetic-bids.csv"),
        hours=Source.from_text(write_csv(HOUR_HEADER, hours), "synthetic-hours.csv"),
    )
    finish(run)
