from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.core.management.base import CommandParser

from ercotas.core.errors import Refusal
from ercotas.core.file_command import FileCommand, cell
from ercotas.core.money import dollars, megawatts
from ercotas.core.tabular import Source, cells
from procurement.rrs.disclosure import read_disclosure
from procurement.rrs.files import AWARD_HEADER, award_rows, price_cell, read_book
from procurement.rrs.rules.bids import DEFAULT_FLOOR, DEFAULT_LOT, GEN, LOAD
from procurement.rrs.rules.clearing import BOTH, HourResult, clear


def _floor(text: str) -> Decimal | None:
    return None if cells.code(text) == "NONE" else price_cell(text)


def _summary(result: HourResult, ercot: dict[str, Decimal] | None) -> str:
    terms = result.terms
    setter = "gen and load" if result.set_by == BOTH else result.set_by
    sentences = [
        f"{terms.date} HE {terms.hour}: need {megawatts(result.need_mw)}; "
        f"gen {megawatts(result.gen_mw)}, load {megawatts(result.load_mw)}.",
        "No price." if result.price is None else f"Price {dollars(result.price)}, set by {setter}.",
    ]
    if result.shortfall_mw:
        sentences.append(f"Shortfall of {megawatts(result.shortfall_mw)}.")
    if result.excess_load_mw:
        sentences.append(f"Self-arranged load is {megawatts(result.excess_load_mw)} over the load limit.")
    if ercot:
        sentences.append(f"ERCOT cleared gen {megawatts(ercot[GEN])}, load {megawatts(ercot[LOAD])}.")
    return " ".join(sentences)


class Command(FileCommand):
    help = "Clear Responsive Reserve bids hour by hour, and print each bid's award with its reason."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "bids", nargs="?", metavar="BIDS", help="a table with a row for each bid and hour"
        )
        parser.add_argument(
            "--hours", metavar="FILE", help="each hour's requirement, limit and self-arranged MW"
        )
        parser.add_argument(
            "--disclosure",
            nargs="+",
            metavar="FILE",
            help="ERCOT's nine RRS disclosure files, or their zip, in place of BIDS and --hours",
        )
        parser.add_argument("--seed", required=True, metavar="TEXT", help="orders tied bids in step 2")
        parser.add_argument(
            "--lot",
            type=cell(cells.number(places=3, minimum=Decimal("0.001"))),
            metavar="MW",
            help="the unit of awards: 1, or 0.1 for a disclosure",
        )
        parser.add_argument(
            "--floor", type=cell(_floor), default=DEFAULT_FLOOR, metavar="PRICE|none", help="0 unless given"
        )

    def table(self, **options: Any) -> tuple[Sequence[str], Sequence[Sequence[object]]]:
        files = [options["bids"], options["hours"]]
        if any(files) if options["disclosure"] else not all(files):
            raise Refusal("Give BIDS with --hours FILE, or --disclosure alone.")
        if options["disclosure"]:
            disclosure = read_disclosure(map(Source.from_path, options["disclosure"]))
            lot = options["lot"] or disclosure.lot
            bids, hours, cleared = disclosure.bids, disclosure.hours, disclosure.cleared
        else:
            lot, cleared = options["lot"] or DEFAULT_LOT, {}
            bids, hours = read_book(*map(Source.from_path, files), lot=lot)
        results = clear(bids, hours, seed=options["seed"], lot=lot, floor=options["floor"])
        for result in results:
            self.note(_summary(result, cleared.get((result.terms.date, result.terms.hour))))
        return AWARD_HEADER, award_rows(results)
