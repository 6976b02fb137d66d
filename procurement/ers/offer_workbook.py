"""The workbook that a provider fills in, and the reading of whatever table comes back."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from ercotas.core import wording
from ercotas.core.money import megawatts
from ercotas.core.tabular import Source, Table, cells, read_table, write_xlsx
from procurement.ers.files import OFFER_COLUMNS
from procurement.ers.models import Term
from procurement.ers.offer_grid import Grid
from procurement.ers.rules.offers import SERVICES
from procurement.ers.services import offers, terms

CAPS_HEADER = (
    "Time period",
    "When",
    "Hours",
    "10-minute cap ($/MW/h)",
    "30-minute cap ($/MW/h)",
    "Spend cap ($)",
    "MW ceiling",
    "Takes weather-sensitive",
    "Your self-provision allowance (MW)",
)


def read_offers(source: Source, provider_code: str) -> Table:
    """A provider's table. It may omit the provider, and rows with neither MW nor price are not offers."""
    columns = [
        replace(each, required=False, blank=True, default=provider_code) if each.name == "provider" else each
        for each in OFFER_COLUMNS
    ]
    table = read_table(source, columns)
    # A row whose cells are out of place may only seem to be empty.
    shifted = {(problem.file, problem.row) for problem in table.problems if not problem.column}
    empty = {
        (row.file, row.number) for row in table.rows if not (row.raw["mw"] or row.raw["price"])
    } - shifted
    return Table(
        [row for row in table.rows if (row.file, row.number) not in empty],
        [problem for problem in table.problems if (problem.file, problem.row) not in empty],
    )


def write_workbook(term: Term, grid: Grid) -> bytes:
    header = [column.name for column in OFFER_COLUMNS]
    records = map(grid.record, grid.all_cells())
    rows = ([_value(name, record[name]) for name in header] for record in records)
    return write_xlsx({"Offers": (header, rows), "Caps and instructions": (CAPS_HEADER, _guide(term, grid))})


def _value(column: str, text: str) -> Decimal | str:
    try:
        return cells.decimal(text) if column in ("mw", "price", "min_mw") else text
    except ValueError:
        return text


def _guide(term: Term, grid: Grid) -> Iterator[tuple[object, ...]]:
    for period, caps, allowance in offers.period_facts(term, grid.provider):
        limits = (caps.cap_10, caps.cap_30, caps.spend_cap, caps.max_mw, caps.weather_sensitive)
        yield (period.code, period.span, caps.hours, *limits, allowance)
    yield ()
    least, least_ws = megawatts(term.year.min_mw), megawatts(term.year.min_ws_mw)
    for line in (
        f"ERS {term}: offers of {grid.provider}, due by {wording.moment(terms.window_of(term).closes_at)}.",
        "Fill in the Offers sheet, upload it, check it and submit. That replaces all your earlier offers.",
        "A row with neither mw nor price is skipped.",
        f"service: one of {', '.join(SERVICES)}, the same in all of a resource's rows.",
        f"mw: in steps of 0.001, and at least {least} ({least_ws} for WS).",
        "price: $/MW/h, in whole cents, up to the cap.",
        "prorate: yes if you would take a part award. min_mw: the least that you would then take.",
        "self_provided: yes for MW within your allowance. Leave their price blank.",
    ):
        yield (line,)
