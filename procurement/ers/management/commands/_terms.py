"""The dates and periods that `period_hours` and `price_caps` share."""

from dataclasses import replace
from datetime import date

from django.core.management.base import CommandParser

from ercotas.core.errors import Refusal
from ercotas.core.file_command import iso_date
from procurement.ers.rules.rulebooks import PeriodRule, TermRule

NO_WEH = "--weh changes nothing: WEH exists only in Jun–Sep under the 2013 rules."


def add_term_arguments(parser: CommandParser) -> None:
    parser.add_argument("--start", type=iso_date, required=True, metavar="DATE", help="the first day")
    parser.add_argument("--end", type=iso_date, required=True, metavar="DATE", help="the last day included")
    parser.add_argument("--weh", action="store_true", help="turn on Jun–Sep's weekend and holiday period")


def check_dates(start: date, end: date) -> None:
    if end < start:
        raise Refusal(f"--end {end} is before --start {start}.")


def periods_of(term: TermRule, weh: bool) -> list[PeriodRule]:
    return [replace(period, enabled=True) for period in term.periods if period.enabled or weh]
