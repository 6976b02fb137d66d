from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.core.management.base import CommandParser

from ercotas.core.errors import Refusal
from ercotas.core.file_command import amount, cell
from ercotas.core.money import dollars, round_half_up
from ercotas.core.tabular import cells
from ercotas.marketdata.command import SeriesCommand
from ercotas.marketdata.prices import exact
from procurement.ers.management.commands._terms import NO_WEH, add_term_arguments, check_dates, periods_of
from procurement.ers.rules.periods import business_days, holidays, hour_starts, period_hours
from procurement.ers.rules.price_caps import earlier_terms, price_caps, program_cost, yearly_mean
from procurement.ers.rules.rulebooks import RULEBOOKS, PeriodRule, term_on

RULEBOOK = RULEBOOKS["2013"]
SERIES = {"price_rrs": "RRS", "price_non_spin": "Non-Spin"}


def _holidays(start: date, last_day: date) -> dict[date, str]:
    return holidays(start, last_day, mlk_day=RULEBOOK.mlk_day)


class Command(SeriesCommand):
    help = "Work out a term's ERS price caps from hourly day-ahead prices, by the 2013 rules."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        add_term_arguments(parser)
        parser.add_argument(
            "--years",
            type=cell(cells.number(places=0, minimum=1, maximum=30)),
            default=RULEBOOK.history_years,
            help="how many earlier terms to average (default %(default)s)",
        )
        parser.add_argument(
            "--program-cost",
            type=amount,
            default=RULEBOOK.program_cost_per_kw_year,
            metavar="AMOUNT",
            help="the load management programs' incentive in $/kW-year (default %(default)s)",
        )

    def table(self, **options: Any) -> tuple[Sequence[str], list[Sequence[object]]]:
        start, end = options["start"], options["end"]
        check_dates(start, end)
        term, *season = term_on(RULEBOOK, start)
        if end > season[1]:
            raise Refusal(f"--end {end} is past the end of the {term.name} term, which is {season[1]}.")
        periods = periods_of(term, options["weh"])
        if options["weh"] and all(period.enabled for period in term.periods):
            self.note(NO_WEH)
        prices = self.prices(options)
        means = self.means(prices, periods, earlier_terms(start, end, int(options["years"])))
        program = None
        if any(period.cap_rule != "history" for period in periods):
            program = self.program(options["program_cost"], *season)
        hours = period_hours(start, end, periods, _holidays(start, end))
        rows: list[Sequence[object]] = []
        for period in periods:
            code = period.code
            rrs, non_spin = (means[series, code] for series in SERIES)
            caps = price_caps(period.cap_rule, rrs_means=rrs, non_spin_means=non_spin, program=program)
            rows.append(
                (code, hours[code], caps.rrs_average, caps.non_spin_average, caps.cap_10, caps.cap_30)
            )
        return ("period", "hours", "rrs_average", "non_spin_average", "cap_10", "cap_30"), rows

    def prices(self, options: Mapping[str, Any]) -> dict[str, dict[datetime, Decimal]]:
        hourly = {series.name: series.values for series in self.read_all(options) if series.minutes == 60}
        if absent := [name for series, name in SERIES.items() if series not in hourly]:
            raise Refusal(f"These files hold no hourly {' or '.join(absent)} prices.")
        return {series: exact(hourly[series]) for series in SERIES}

    def program(self, cost_per_kw_year: Decimal, start: date, last_day: date) -> Decimal:
        days = business_days(start, last_day, _holidays(start, last_day))
        cost = program_cost(cost_per_kw_year, RULEBOOK.program_hours_per_day, days)
        self.note(f"Program cost: {dollars(cost)}, over {days * RULEBOOK.program_hours_per_day} hours.")
        return cost

    def means(
        self,
        prices: Mapping[str, Mapping[datetime, Decimal]],
        periods: Sequence[PeriodRule],
        terms: Sequence[tuple[date, date]],
    ) -> dict[tuple[str, str], list[Fraction]]:
        """Each series' and period's yearly means. Every gap is named, not only the first."""
        means: dict[tuple[str, str], list[Fraction]] = defaultdict(list)
        working, gaps = [], []
        for series, code, starts, label in _samples(periods, terms):
            try:
                year = yearly_mean(prices[series], starts, label=label)
            except Refusal as gap:
                gaps.append(str(gap))
                continue
            means[series, code].append(year.mean)
            found = f"{year.hours_found} of {year.hours_expected} hours"
            working.append(f"{label}: {round_half_up(year.mean, 4)} over {found}.")
        if gaps:
            raise Refusal("\n".join([*gaps, "Add files that cover these days, or lower --years."]))
        self.note("\n".join(working))
        return means


def _samples(
    periods: Sequence[PeriodRule], terms: Sequence[tuple[date, date]]
) -> Iterator[tuple[str, str, list[datetime], str]]:
    for start, last_day in terms:
        for code, starts in hour_starts(start, last_day, periods, _holidays(start, last_day)).items():
            for series, name in SERIES.items():
                yield series, code, starts, f"{name}, {code}, {start} to {last_day}"
