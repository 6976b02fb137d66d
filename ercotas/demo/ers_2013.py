"""A finished year under the 2013 rules, whose first allocation is the worksheet of ERCOT's proposal.

The yearly means, caps and the summer SARA figure are from ERCOT's ERS procurement proposal of 31 May 2013.
Its worksheet pairs the hours of Feb 2012 to Jan 2013 with the prices of 2010 to 2012, so here those prices
stand in for the three years before 2012. The other SARA figures, and all offers, are synthetic.
"""

from datetime import date
from decimal import Decimal

from ercotas.core import audit, clock
from ercotas.demo import ers_after, ers_what_if
from ercotas.demo.ers_auction import DAY, LEAD, at, hold_auction
from ercotas.demo.people import Cast
from procurement.ers.models import Assessment, Rulebook, Term, TypedMean
from procurement.ers.services import budget, caps, years

_PERIODS = ("BH1", "BH2", "BH3", "NBH")
# For each term, a row for each year and a column for each period.
_MEANS = {
    TypedMean.Service.RRS: (
        ("7.79 7.73 12.56 8.73", "20.64 14.71 28.99 16.29", "6.48 16.29 24.23 6.53"),
        ("6.11 17.94 20.04 6.43", "6.68 175.45 143.01 12.40", "3.99 39.27 41.91 4.51"),
        ("7.77 6.13 13.08 8.61", "6.59 8.91 13.58 7.17", "6.82 8.79 13.49 7.35"),
    ),
    TypedMean.Service.NON_SPIN: (
        ("4.48 6.63 6.06 2.96", "15.66 11.46 19.84 10.16", "2.00 8.99 13.50 2.06"),
        ("1.42 14.27 16.07 2.73", "2.34 88.73 77.63 4.27", "1.03 19.76 21.41 1.44"),
        ("2.07 3.49 4.38 2.01", "1.67 5.18 5.98 1.70", "1.10 2.34 3.12 1.22"),
    ),
}
# ERCOT averaged before rounding, so these 30-minute caps are a cent from what its printed means give.
_PUBLISHED_CAPS_30: tuple[dict[str, str], ...] = ({}, {"BH1": "1.59", "NBH": "2.82"}, {"BH3": "4.50"})
# Any figure from 1,800 MW up gives the least requirement, which the worksheet has outside summer.
_SARA = (
    ("summer", True, date(2011, 5, 1), 417),
    ("fall", True, date(2011, 9, 1), 4000),
    ("winter", True, date(2011, 11, 1), 3000),
    ("spring", False, date(2011, 11, 1), 2500),
)


def load(cast: Cast) -> None:
    staff = cast.staff
    with clock.pretend(at(date(2011, 12, 15), 10)):
        with audit.acting(staff, "Record SARA figures"):
            Assessment.objects.bulk_create(
                Assessment(season=season, final=final, release_date=day, reserves_mw=mw)
                for season, final, day, mw in _SARA
            )
        year = years.create_year(user=staff, rulebook=Rulebook.objects.get(code="2013"), start_year=2012)
        terms = list(year.terms.all())
        for index, term in enumerate(terms):
            _set_caps(cast, term, index)
            years.apply_assessments(user=staff, term=term)
        budget.allocate(user=staff, year=year, reason="The worksheet of ERCOT's proposal of 31 May 2013.")
    spring, summer, autumn = terms
    hold_auction(cast, spring, spring.start_date - LEAD)
    ers_after.correct(cast, spring, date(2012, 1, 27))
    hold_auction(cast, summer, summer.start_date - LEAD, hold_back=Decimal(500_000))
    ers_what_if.ask(cast, summer)
    ers_after.settle(cast, spring)
    ers_after.exhaust_and_renew(cast, summer, date(2012, 8, 20))
    hold_auction(cast, autumn, autumn.start_date - LEAD)
    ers_after.settle(cast, summer)
    with clock.pretend(at(year.last_date + DAY, 10)):
        budget.close_year(user=staff, year=year)
    ers_after.settle(cast, autumn)


def _set_caps(cast: Cast, term: Term, index: int) -> None:
    means = {
        (code, service.value, start.year): Decimal(mean)
        for service, tables in _MEANS.items()
        for (start, _), row in zip(sorted(caps.history_spans(term)), tables[index], strict=True)
        for code, mean in zip(_PERIODS, row.split(), strict=True)
    }
    caps.save_typed_means(user=cast.staff, term=term, means=means)
    caps.refresh_caps(user=cast.staff, term=term)
    with audit.acting(cast.staff, "Use the caps that ERCOT published"):
        for code, cap in _PUBLISHED_CAPS_30[index].items():
            term.periods.filter(code=code).update(cap_30=Decimal(cap))
