from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from django.core.management.base import CommandParser

from requirements import files
from requirements.management.commands._study import (
    StudyCommand,
    hours,
    megawatts,
    number,
    of_month,
    shown,
    whole,
)
from requirements.rules.method import HOURS
from requirements.rules.non_spin import NonSpinTerms, non_spin

TERMS = [each.name for each in fields(NonSpinTerms) if each.name not in ("hour_ending", "mw")]


class Command(StudyCommand):
    help = "Work out a month's Non-Spin from actual and forecast load and wind, with every term."
    parameters = {
        "non_spin_percentile": (number, "of the hourly errors"),
        "block_starts": (hours, "each block's first hour ending, with commas between"),
        "on_peak_first": (whole, "the first hour ending with the floor"),
        "on_peak_last": (whole, "the last"),
        "non_spin_cap_mw": (whole, "the most to buy"),
    }

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--reg-up", required=True, metavar="FILE", help="as the regulation command prints it"
        )
        parser.add_argument(
            "--largest-unit", type=megawatts, required=True, metavar="MW", help="the on-peak floor"
        )

    def table(self, **options: Any) -> tuple[Sequence[str], list[Sequence[object]]]:
        method = self.method(options)
        inputs = self.read_inputs(options, reg_up=of_month(files.read_requirements, options["month"]))
        data = inputs["data"]
        result = non_spin(
            data.series,
            month=options["month"],
            as_of=options["as_of"],
            zone=data.zone,
            method=method,
            reg_up={hour: inputs["reg_up"][hour, "up"] for hour in HOURS},
            largest_unit_mw=options["largest_unit"],
            exclusions=self.exclusions(options, data.zone),
        )
        self.report(result.coverage, result.notes)
        return ("hour_ending", "non_spin", *TERMS), [
            (terms.hour_ending, terms.mw, *(shown(getattr(terms, term)) for term in TERMS))
            for terms in result.hours
        ]
