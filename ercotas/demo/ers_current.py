"""A year under today's rules, caught in the middle, so that each role has something to do."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from ercotas.core import clock
from ercotas.demo import ers_auction as auction
from ercotas.demo.ers_auction import DAY, LEAD, WINDOW
from ercotas.demo.people import Cast
from procurement.ers.models import Rulebook
from procurement.ers.services import budget, years

HELD_BACK = Decimal(250_000)
WAIVER = "The term before has yet to be cleared. Its unspent money will follow before this window closes."


class Calendar(NamedTuple):
    """The year, and the day on which each of its first three windows opens."""

    start_year: int
    first: date
    second: date
    third: date


def calendar(today: date) -> Calendar:
    """The earliest year whose Jun–Sep has not started. Windows are brought forward to lie in the past."""
    start_year = today.year - (today.month < 6)
    third = today - 2 * DAY
    second = min(date(start_year + 1, 4, 1) - LEAD, third - WINDOW - DAY)
    first = min(date(start_year, 12, 1) - LEAD, second - WINDOW - 7 * DAY)
    return Calendar(start_year, first, second, third)


def load(cast: Cast) -> None:
    days, rulebook = calendar(clock.today()), Rulebook.objects.get(code="current")
    with clock.pretend(auction.at(days.first - 7 * DAY, 10)):
        year = years.create_year(user=cast.staff, rulebook=rulebook, start_year=days.start_year)
        budget.allocate(user=cast.staff, year=year)
    first, second, third, _ = year.terms.all()
    auction.hold_auction(cast, first, days.first, HELD_BACK)
    auction.take_offers(cast, second, days.second)
    auction.open_window(cast, third, days.third, WAIVER)
    auction.submit(cast, third, cast.bidders[1:6])
