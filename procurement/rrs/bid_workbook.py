"""The workbook that a provider fills in for a day."""

from collections.abc import Iterator
from decimal import Decimal

from ercotas.core import wording
from ercotas.core.money import dollars, megawatts
from ercotas.core.tabular import cells, write_xlsx
from procurement.models import Provider
from procurement.rrs.bid_grid import Grid
from procurement.rrs.entries import ENTRY_HEADER
from procurement.rrs.models import Day
from procurement.rrs.services.days import window_of

GUIDE_HEADER = ("Hour", "Requirement (MW)", "Load limit (MW)")


def write_workbook(day: Day, provider: Provider, grid: Grid) -> bytes:
    records = (cell.record() for cell in grid.all_cells())
    fixed = {"date": day.date, "provider": provider.code}
    rows = ([fixed.get(name) or _value(name, record[name]) for name in ENTRY_HEADER] for record in records)
    return write_xlsx(
        {"Bids": (ENTRY_HEADER, rows), "Instructions": (GUIDE_HEADER, _guide(day, provider, grid))}
    )


def _value(column: str, text: str) -> Decimal | str:
    try:
        return cells.decimal(text) if column in ("hour_ending", "mw", "price") else text
    except ValueError:
        return text


def _guide(day: Day, provider: Provider, grid: Grid) -> Iterator[tuple[object, ...]]:
    for line in grid.lines:
        yield f"HE {line.hour.label}", line.hour.requirement_mw, line.hour.load_limit_mw
    yield ()
    floor = "" if day.floor is None else f", at least {dollars(day.floor)}"
    for text in (
        f"RRS {day}: bids of {provider}, due by {wording.moment(window_of(day).closes_at)}.",
        "Fill in the Bids sheet, upload it, check it and submit. That replaces all you sent before for "
        "this day.",
        "A row with neither mw nor price is skipped. Add rows for more bids.",
        "bid: a code of your own, used once in each hour. kind: gen or load.",
        f"mw: in lots of {megawatts(day.lot_mw)}. price: $/MW, in whole cents{floor}.",
        "self_arranged: yes for MW that you provide yourself. Leave their bid and price blank.",
    ):
        yield (text,)
