"""The RRS file layouts: bids, hours and awards. Needs no database."""

import datetime as dt
from collections.abc import Collection, Iterable
from decimal import Decimal

from ercotas.core.errors import BadInput, Problem
from ercotas.core.tabular import Column, Row, Source, Table, cells, read_table, write_csv
from procurement.files import check_unique, fixed
from procurement.rrs.disclosure import Disclosure, read_disclosure
from procurement.rrs.file_hours import TIME_COLUMNS, Numbering, place_hours
from procurement.rrs.rules.bids import DEFAULT_LOT, GEN, KINDS, LOAD, Bid, HourTerms, hour_order, lot_fault
from procurement.rrs.rules.clearing import HourResult

__all__ = ["Disclosure", "read_disclosure"]

MOST_MW = 100_000
MOST_PRICE = 1_000_000
_KIND_NAMES = {"GENERATION": GEN, "GENERATOR": GEN, "LAAR": LOAD, "UFR": LOAD}
_kind = cells.choice(*KINDS)

megawatts_cell = cells.number(places=3, minimum=0, maximum=MOST_MW)
price_cell = cells.number(places=2, minimum=-MOST_PRICE, maximum=MOST_PRICE)
_signed_megawatts = cells.number(places=3, minimum=-MOST_MW, maximum=MOST_MW)


def kind_cell(cell: object) -> str:
    return _KIND_NAMES.get(cells.code(cell)) or _kind(cell)


BID_COLUMNS = (
    *TIME_COLUMNS,
    Column("provider", cells.code, aliases=("QSE",)),
    Column("bid", cells.code),
    Column("kind", kind_cell),
    Column("mw", megawatts_cell),
    Column("price", price_cell),
)
HOUR_COLUMNS = (
    *TIME_COLUMNS,
    Column("requirement_mw", megawatts_cell),
    Column("load_limit_mw", megawatts_cell),
    Column("self_gen_mw", _signed_megawatts),
    Column("self_load_mw", _signed_megawatts),
)
BID_HEADER = ("date", "hour_ending", "provider", "bid", "kind", "mw", "price")
HOUR_HEADER = ("date", "hour_ending", "requirement_mw", "load_limit_mw", "self_gen_mw", "self_load_mw")
AWARD_HEADER = (
    *("date", "hour_ending", "bid", "awarded_mw", "clearing_price", "reason"),
    *("outcome", "provider", "kind", "mw", "price", "rank", "step1_mw", "step2_mw"),
)


def _placed(table: Table) -> list[Row]:
    return [row for row in table.rows if row["hour"]]


def _read_hours(source: Source) -> tuple[list[HourTerms], dict[dt.date, Numbering]]:
    table = read_table(source, HOUR_COLUMNS)
    numbering = place_hours(table)
    check_unique(table, "date", "hour", rows=_placed(table), blame="hour_ending")
    table.raise_problems()
    if not table.rows:
        raise BadInput([Problem("The table has a header but no rows.", file=source.name)])
    hours = [
        HourTerms(row["date"], row["hour"], *(row[name] for name in HOUR_HEADER[2:])) for row in table.rows
    ]
    return hours, numbering


def _read_bids(
    source: Source,
    lot: Decimal,
    hours: Collection[tuple[dt.date, str]],
    like: dict[dt.date, Numbering],
) -> list[Bid]:
    table = read_table(source, BID_COLUMNS)
    place_hours(table, ("bid",), like)
    for row in table.rows:
        if "mw" not in row.bad and (fault := lot_fault(row["mw"], lot)):
            table.complain(row, "mw", fault)
        if hours and row["hour"] and (row["date"], row["hour"]) not in hours:
            table.complain(row, "hour_ending", f"The hours file has no hour {row['hour']} on {row['date']}.")
    check_unique(table, "date", "hour", "bid", rows=_placed(table))
    table.raise_problems()
    return [Bid(row["date"], row["hour"], *(row[name] for name in BID_HEADER[2:])) for row in table.rows]


def read_book(
    bids: Source, hours: Source, *, lot: Decimal = DEFAULT_LOT
) -> tuple[list[Bid], list[HourTerms]]:
    """A clearing's two inputs, with the problems of both reported together. The floor is not judged here."""
    terms: list[HourTerms] = []
    numbering: dict[dt.date, Numbering] = {}
    problems: list[Problem] = []
    try:
        terms, numbering = _read_hours(hours)
    except BadInput as bad:
        problems = bad.problems
    try:
        book = _read_bids(bids, lot, {(each.date, each.hour) for each in terms}, numbering)
    except BadInput as bad:
        problems += bad.problems
    if problems:
        raise BadInput(problems)
    return book, terms


def plain(mw: Decimal) -> Decimal:
    """MW without trailing zeros, so that 5 and 5.000 are written alike."""
    return Decimal(f"{mw.normalize():f}")


def bids_csv(bids: Iterable[Bid]) -> str:
    """The closed book. Its hash seeds the draw, so the same bids must always give the same bytes."""
    return write_csv(
        BID_HEADER,
        (
            (bid.date, bid.hour, bid.provider, bid.bid, bid.kind, plain(bid.mw), fixed(bid.price, 2))
            for bid in sorted(bids, key=lambda bid: (bid.date, hour_order(bid.hour), bid.bid))
        ),
    )


def hours_csv(hours: Iterable[HourTerms]) -> str:
    return write_csv(
        HOUR_HEADER,
        (
            (terms.date, terms.hour, *(plain(getattr(terms, name)) for name in HOUR_HEADER[2:]))
            for terms in sorted(hours, key=lambda terms: (terms.date, hour_order(terms.hour)))
        ),
    )


def award_rows(results: Iterable[HourResult]) -> list[tuple[object, ...]]:
    """Rows under AWARD_HEADER. Every row of an hour has its price, awarded or not."""
    return [
        (
            *(bid.date, bid.hour, bid.bid, plain(award.awarded_mw), fixed(result.price, 2), award.reason),
            *(award.outcome, bid.provider, bid.kind, plain(bid.mw), fixed(bid.price, 2)),
            *(award.rank, plain(award.step1_mw), plain(award.step2_mw)),
        )
        for result in results
        for award in result.awards
        for bid in [award.bid]
    ]
