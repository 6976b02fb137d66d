"""What the regulation and non_spin commands share: the month, exclusions and the method's flags."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.core.management.base import CommandParser

from ercotas.core.errors import BadInput, Problem, Refusal
from ercotas.core.file_command import cell, iso_date
from ercotas.core.money import round_half_up
from ercotas.core.tabular import Source, cells
from ercotas.marketdata.command import SeriesCommand
from requirements import files
from requirements.rules.arithmetic import exact
from requirements.rules.method import LARGEST_MW, Method
from requirements.rules.periods import Coverage, Exclusion

Parameters = Mapping[str, tuple[Callable[[str], Any], str]]  # Each one's parser and help.

month = cell(files.year_month)
whole = cell(cells.integer)
number = cell(lambda text: float(cells.decimal(text)))
megawatts = cell(lambda text: float(cells.number(minimum=0, maximum=LARGEST_MW)(text)))
hours = cell(lambda text: tuple(files.hour_ending(part) for part in re.split("[,;]", text)))

_COMMON: Parameters = {
    "combine": (str, "pool the study periods, or take the larger result"),
    "recent_days": (whole, "days before the as-of date to study"),
    "warn_coverage_percent": (number, "warn under this coverage"),
    "refuse_coverage_percent": (number, "refuse under this coverage"),
}


class StudyCommand(SeriesCommand):
    parameters: Parameters = {}

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--month", type=month, required=True, metavar="YYYY-MM", help="the month to plan")
        parser.add_argument("--as-of", type=iso_date, required=True, metavar="DATE", help="the study's date")
        parser.add_argument(
            "--exclude",
            type=cell(cells.timestamp),
            nargs=2,
            action="append",
            default=[],
            metavar=("FROM", "UNTIL"),
            help="treat this stretch as a gap; times are local, and UNTIL is not included",
        )
        group = parser.add_argument_group("the method's parameters")
        defaults = Method().to_json()
        for name, (parse, words) in {**_COMMON, **self.parameters}.items():
            default = "none" if defaults[name] is None else defaults[name]
            group.add_argument(_flag(name), type=parse, metavar="VALUE", help=f"{words} (default: {default})")

    def method(self, options: Mapping[str, Any]) -> Method:
        given = {name: options[name] for name in (*_COMMON, *self.parameters) if options[name] is not None}
        try:
            return replace(Method(), **given)
        except BadInput as bad:
            raise Refusal(
                "\n".join(f"{_flag(each.column)}: {each.message}" for each in bad.problems)
            ) from bad

    def read_inputs(self, options: Mapping[str, Any], **readers: Callable[[Source], Any]) -> dict[str, Any]:
        """Each given option's file, and the series as `data`. All their problems are raised together."""
        found: dict[str, Any] = {}
        problems: list[Problem] = []
        for name in ("data", *(name for name in readers if options[name] is not None)):
            try:
                found[name] = (
                    readers[name](Source.from_path(options[name])) if name in readers else self.read(options)
                )
            except BadInput as bad:
                problems += bad.problems
        if problems:
            raise BadInput(problems)
        return found

    def exclusions(self, options: Mapping[str, Any], zone: ZoneInfo) -> list[Exclusion]:
        def placed(moment: datetime) -> datetime:
            return moment if moment.tzinfo else moment.replace(tzinfo=zone)

        stretches = [Exclusion(placed(start), placed(end)) for start, end in options["exclude"]]
        if any(each.end <= each.start for each in stretches):
            raise Refusal("--exclude: UNTIL must be after FROM.")
        return stretches

    def report(self, coverage: Iterable[Coverage], notes: Iterable[str]) -> None:
        # A note already tells of any coverage that is not good.
        for line in (*(str(each) for each in coverage if each.status == "good"), *notes):
            self.note(line)


def of_month(reader: Callable[[Source], Mapping[date | None, Any]], wanted: date) -> Callable[[Source], Any]:
    return lambda source: files.for_month(reader(source), wanted, source)


def shown(term: object) -> object:
    """A term to at most three decimal places."""
    return round_half_up(exact(term), 3).normalize() if isinstance(term, float) else term


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
