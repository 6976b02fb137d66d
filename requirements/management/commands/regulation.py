from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from django.core.management.base import CommandParser

from ercotas.core.errors import BadInput, Problem
from ercotas.core.tabular import Source
from requirements import files
from requirements.management.commands._study import StudyCommand, megawatts, month, number, of_month, shown
from requirements.rules.arithmetic import whole_mw
from requirements.rules.periods import year_before
from requirements.rules.regulation import DIRECTIONS, InstalledWind, RegulationTerms, regulation

TERMS = [each.name for each in fields(RegulationTerms) if each.name not in ("hour_ending", "direction", "mw")]
HEADER = (
    *("hour_ending", "up_delta", "down_delta", "reg_up", "reg_down"),
    *(f"{direction}_{term}" for direction in DIRECTIONS for term in TERMS),
)


class Command(StudyCommand):
    help = "Work out a month's Regulation Up and Down from 5-minute load and wind, with every term."
    parameters = {
        "regulation_percentile": (number, "of the 5-minute changes"),
        "prior_factor": (number, "the share of last year's requirement that counts"),
        "prior_last_month": (month, "the last month for which it counts"),
        "deployment_percentile": (number, "of the deployments"),
        "deployments_first_month": (month, "the first month for which deployments count"),
        "cps1_threshold": (number, "a score under this adds Regulation"),
        "cps1_adder_percent": (number, "what it adds"),
        "cps1_severe_threshold": (number, "a score under this adds more"),
        "cps1_severe_adder_percent": (number, "what it adds instead"),
        "exhaustion_threshold_percent": (number, "a rate over this adds Regulation"),
        "exhaustion_adder_percent": (number, "what it adds"),
    }

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        for flag, words in (
            ("--prior", "the requirement a year before: hour_ending, reg_up, reg_down"),
            ("--deployments", "the series reg_up_deployed and reg_down_deployed"),
            ("--cps1", "scores in percent: hour_ending, cps1"),
            ("--exhaustion", "rates in percent: hour_ending, exhaustion"),
            ("--wind-table", "MW per 1000 MW of new wind: month, hour_ending, reg_up, reg_down"),
        ):
            parser.add_argument(flag, metavar="FILE", help=words)
        parser.add_argument(
            "--installed-wind",
            type=megawatts,
            nargs=2,
            metavar=("AS_OF_MW", "YEAR_BEFORE_MW"),
            help="in place of the wind_capacity series",
        )

    def table(self, **options: Any) -> tuple[Sequence[str], list[Sequence[object]]]:
        method, planned = self.method(options), options["month"]
        if options["deployments"]:
            options["files"] = [*options["files"], options["deployments"]]
        inputs = self.read_inputs(
            options,
            prior=of_month(files.read_requirements, year_before(planned)),
            cps1=of_month(files.read_cps1, planned),
            exhaustion=of_month(files.read_exhaustion, planned),
            wind_table=lambda source: _wind_table(source, planned.month),
        )
        data = inputs.pop("data")
        result = regulation(
            data.series,
            month=planned,
            as_of=options["as_of"],
            zone=data.zone,
            method=method,
            installed_wind=InstalledWind(*options["installed_wind"]) if options["installed_wind"] else None,
            exclusions=self.exclusions(options, data.zone),
            **inputs,
        )
        self.report(result.coverage, result.notes)
        return HEADER, [
            (
                *(up.hour_ending, whole_mw(up.delta_mw), whole_mw(down.delta_mw), up.mw, down.mw),
                *(shown(getattr(terms, term)) for terms in (up, down) for term in TERMS),
            )
            for up, down in zip(result.up, result.down, strict=True)
        ]


def _wind_table(source: Source, month_number: int) -> files.Amounts:
    table = files.read_wind_table(source)
    if month_number not in table:
        raise BadInput([Problem(f"There are no rows for month {month_number}.", file=source.name)])
    return table[month_number]
