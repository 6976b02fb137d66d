"""Load ratio shares, a default with its adjustment market, and an uplift. All synthetic."""

from datetime import timedelta
from decimal import Decimal

from django.db.models import F

from ercotas.core import clock
from ercotas.core.market_time import day_start
from ercotas.core.models import Notice
from ercotas.core.money import round_down, split
from ercotas.demo.people import Cast
from ercotas.demo.running import finish
from procurement.rrs.models import Day
from procurement.rrs.rules.bids import LOAD
from procurement.rrs.services import adjustments, shares, uplifts

# The last has load to serve and sends no bids.
LOADS = (17, 24, 15, 13, 19, 14)


def load_shares(cast: Cast) -> None:
    """Before any day is published, so that each gets its statements at once."""
    first = (clock.today() - timedelta(days=10)).replace(day=1)
    codes = (bidder.provider.code for bidder in cast.bidders)
    with clock.pretend(day_start(first - timedelta(days=3))):
        shares.record_shares(
            user=cast.staff,
            effective_date=first,
            shares=dict(zip(codes, split(Decimal(1), LOADS, 4), strict=False)),
        )


def load(cast: Cast) -> None:
    staff, day = cast.staff, Day.objects.filter(state=Day.State.PUBLISHED).earliest("date")
    with clock.pretend(day_start(day.date) + timedelta(hours=11)):
        adjustments.record_default(
            user=staff,
            day=day,
            provider=cast.bidders[2].provider,
            hours=list(day.hours.filter(label__in=("16", "17", "18"))),
            kind=LOAD,
            mw=Decimal(120),
            reason="A relay was out of service (synthetic).",
        )
        finish(adjustments.start_adjustment(user=staff, day=day))
        adjustments.publish_adjustment(user=staff, adjustment=day.adjustments.get())
    debtor = day.statements.with_totals().order_by("net")[0]
    with clock.pretend(day_start(day.date) + timedelta(hours=34)):
        uplifts.post_uplift(
            user=staff,
            day=day,
            provider=debtor.provider,
            amount=round_down(-debtor.net / 4, 0),
            reason="Its payment fell short (synthetic).",
        )
    Notice.objects.filter(subject__contains="RRS").update(read_at=F("created_at"))
