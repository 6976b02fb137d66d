from collections.abc import Sequence
from typing import Any

from django.core.management.base import CommandParser

from ercotas.core.file_command import FileCommand, amount
from ercotas.core.money import dollars, round_half_up
from ercotas.core.tabular import Source
from procurement.ers.files import read_plan
from procurement.ers.rules.allocation import allocate


class Command(FileCommand):
    help = "Share an ERS budget among terms and periods, by weight × hours × price cap."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("plan", metavar="PLAN", help="a table of term, period, hours, price_cap, weight")
        parser.add_argument("--budget", type=amount, required=True, metavar="AMOUNT", help="in dollars")

    def table(self, **options: Any) -> tuple[Sequence[str], list[Sequence[object]]]:
        plan = read_plan(Source.from_path(options["plan"]))
        allocations = allocate(plan, options["budget"])
        self.note(f"Weight × hours × price cap adds up to {dollars(sum(row.product for row in plan))}.")
        return ("term", "period", "share", "spend_cap", "inflection_mw"), [
            (each.row.term, each.row.period, round_half_up(each.share, 6), each.spend_cap, each.inflection_mw)
            for each in allocations
        ]
