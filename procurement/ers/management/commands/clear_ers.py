from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.core.management.base import CommandParser

from ercotas.core.errors import Refusal
from ercotas.core.file_command import FileCommand, cell
from ercotas.core.money import dollars, megawatts
from ercotas.core.tabular import Source, cells
from procurement.ers.files import AWARD_HEADER, award_rows, read_book
from procurement.ers.rules.clearing import ClearingRules, PeriodResult, clear
from procurement.ers.rules.rulebooks import RULEBOOKS

_size = cell(cells.number(places=3, minimum=0))


def _price(price: Decimal | None) -> str:
    return "none" if price is None else dollars(price)


def _summary(result: PeriodResult) -> str:
    return (
        f"{result.terms.period}: {megawatts(result.awarded_mw)} for {dollars(result.cost)} "
        f"of {dollars(result.terms.spend_cap)}. "
        f"10-minute price {_price(result.price_10)}, 30-minute price {_price(result.price_30)}."
    )


class Command(FileCommand):
    help = "Clear ERS offers, and print each offer's outcome with its reason."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "offers", metavar="OFFERS", help="a table with a row for each resource and period"
        )
        parser.add_argument("--periods", required=True, metavar="FILE", help="each period's hours and caps")
        parser.add_argument("--rules", choices=list(RULEBOOKS), required=True)
        parser.add_argument("--seed", required=True, metavar="TEXT", help="orders offers of equal price")
        parser.add_argument(
            "--min-mw", type=_size, metavar="MW", help="in place of the rulebook's minimum size"
        )
        parser.add_argument(
            "--min-ws-mw", type=_size, metavar="MW", help="the same for weather-sensitive offers"
        )
        parser.add_argument(
            "--exclude",
            type=cells.code,
            nargs="+",
            action="extend",
            default=[],
            metavar="RESOURCE",
            help="reject these resources' offers, as a correction does",
        )

    def table(self, **options: Any) -> tuple[Sequence[str], Sequence[Sequence[object]]]:
        rulebook = RULEBOOKS[options["rules"]]
        rules = ClearingRules(
            rulebook.pricing,
            rulebook.min_mw if options["min_mw"] is None else options["min_mw"],
            rulebook.min_ws_mw if options["min_ws_mw"] is None else options["min_ws_mw"],
        )
        offers, periods = read_book(Source.from_path(options["offers"]), Source.from_path(options["periods"]))
        excluded = frozenset(options["exclude"])
        if unknown := sorted(excluded - {offer.resource for offer in offers}):
            raise Refusal(f"--exclude: there is no offer from {', '.join(unknown)}.")
        results = clear(offers, periods, rules, options["seed"], excluded)
        for result in results:
            self.note(_summary(result))
        return AWARD_HEADER, award_rows(award for result in results for award in result.awards)
