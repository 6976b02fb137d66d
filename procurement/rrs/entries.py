"""One provider's table for one day: its bids and self-arranged MW, a row for each. Needs no database."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from ercotas.core.tabular import Column, Source, Table, cells, read_table, write_csv
from procurement.files import fixed
from procurement.rrs.file_hours import TIME_COLUMNS
from procurement.rrs.files import BID_HEADER, kind_cell, megawatts_cell, plain, price_cell
from procurement.rrs.rules.bids import hour_order


class Entry(NamedTuple):
    """Self-arranged MW have no price and no code. `bid` is the provider's own code, without the prefix."""

    hour: str
    kind: str
    mw: Decimal
    price: Decimal | None = None
    bid: str = ""


MOST_BIDS = 200  # from one provider in one hour, which the grid can still show
ENTRY_HEADER = (*BID_HEADER, "self_arranged")


def entry_columns(date: dt.date) -> tuple[Column, ...]:
    """The date and the provider may be left out."""
    dated, *hour = TIME_COLUMNS
    return (
        replace(dated, required=False, default=date),
        *hour,
        Column("provider", cells.code, required=False, blank=True, aliases=("QSE",)),
        Column("bid", cells.code, blank=True, default=""),
        Column("kind", kind_cell, blank=True),
        Column("mw", megawatts_cell, blank=True),
        Column("price", price_cell, blank=True),
        Column("self_arranged", cells.boolean, required=False, blank=True, default=False),
    )


def read_entries(source: Source, date: dt.date) -> Table:
    return read_table(source, entry_columns(date))


def market_code(provider: str, bid: str) -> str:
    """No provider's code has a slash, so no two providers' bids can clash, whatever they call them."""
    return f"{provider}/{bid}"


def own_code(provider: str, bid: str) -> str:
    return bid.removeprefix(market_code(provider, ""))


def entries_csv(date: dt.date, provider: str, entries: Iterable[Entry]) -> str:
    """A receipt's content, which can be uploaded again."""
    return write_csv(
        ENTRY_HEADER,
        (
            (
                date,
                hour,
                provider,
                bid and market_code(provider, bid),
                kind,
                plain(mw),
                fixed(price, 2),
                not bid,
            )
            for hour, kind, mw, price, bid in sorted(
                entries, key=lambda e: (hour_order(e.hour), e.bid, e.kind)
            )
        ),
    )
