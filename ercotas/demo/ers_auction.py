"""The steps of an ERS auction, each taken at the time when it would have happened."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from ercotas.core import audit, clock
from ercotas.core.market_time import MARKET_ZONE
from ercotas.core.money import ZERO
from ercotas.core.tabular import parse_records
from ercotas.demo.ers_offers import offers_for
from ercotas.demo.people import Bidder, Cast
from ercotas.demo.running import finish
from procurement.ers.files import OFFER_COLUMNS
from procurement.ers.models import Allowance, Clearing, Term
from procurement.ers.rules.offers import Offer
from procurement.ers.services import budget, clearings, offers, terms

DAY = timedelta(days=1)
WINDOW = 10 * DAY
# From the opening of a window to the start of its term.
LEAD = 25 * DAY


def at(day: date, hour: int) -> datetime:
    return datetime.combine(day, time(hour), MARKET_ZONE)


def open_window(cast: Cast, term: Term, day: date, waiver_reason: str = "") -> None:
    opens_at, closes_at = at(day, 9), at(day + WINDOW, 17)
    with clock.pretend(opens_at):
        with audit.acting(cast.staff, "Grant self-provision allowances"):
            Allowance.objects.bulk_create(
                Allowance(period=period, provider=bidder.provider, mw=site.mw)
                for bidder in cast.bidders
                for site in bidder.sites
                if site.habit == "self-provided"
                for period in term.bought_periods()
            )
        terms.announce(
            user=cast.staff, term=term, opens_at=opens_at, closes_at=closes_at, waiver_reason=waiver_reason
        )


def submit(cast: Cast, term: Term, bidders: Sequence[Bidder]) -> None:
    """These providers send their offers, within a day of the opening."""
    book = offers_for(term, cast.bidders)
    for turn, bidder in enumerate(bidders, start=1):
        records = [_record(offer) for offer in book if offer.provider == bidder.provider.code]
        if records:
            with clock.pretend(terms.window_of(term).opens_at + turn * timedelta(minutes=47)):
                table = parse_records(records, OFFER_COLUMNS)
                offers.submit_offers(user=bidder.user, term=term, table=table, accept_rejections=True)


def _record(offer: Offer) -> dict[str, str]:
    values = {column.name: getattr(offer, column.name) for column in OFFER_COLUMNS}
    return {name: "" if value is None else str(value) for name, value in values.items()}


def take_offers(cast: Cast, term: Term, day: date) -> None:
    """From the announcement on `day` to the close of the window."""
    open_window(cast, term, day)
    submit(cast, term, cast.bidders)
    with clock.pretend(terms.window_of(term).closes_at):
        terms.close_term(user=None, term=term)


def hold_auction(cast: Cast, term: Term, day: date, hold_back: Decimal = ZERO) -> None:
    """Every step, up to carrying the unspent money forward on the day after the close."""
    take_offers(cast, term, day)
    day += WINDOW + DAY
    with clock.pretend(at(day, 9)):
        run = finish(clearings.start_clearing(user=cast.staff, term=term))
    with clock.pretend(at(day, 14)):
        clearings.publish(user=cast.staff, clearing=Clearing.objects.get(run=run))
    with clock.pretend(at(day, 15)):
        budget.carry_forward(user=cast.staff, term=term, hold_back=hold_back)
