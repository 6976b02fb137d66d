"""ERCOT's two-day RRS disclosure, as bids and hours to clear in a study."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from ercotas.core.errors import BadInput, Problem
from ercotas.core.money import megawatts, round_down
from ercotas.core.tabular import Column, Row, Source, Table, cells, open_sheets
from ercotas.core.tabular.columns import find_header
from ercotas.core.tabular.table import read_sheet
from procurement.files import check_unique
from procurement.rrs.file_hours import TIME_COLUMNS, place_hours
from procurement.rrs.rules.bids import GEN, KINDS, LOAD, Bid, HourTerms, hour_order

LOT = Decimal("0.1")
LOAD_SHARE = Decimal("0.6")
GEN_MINIMUM_MW = Decimal(1185)
SERVICES = {"RRSPFR": GEN, "RRSUFR": LOAD, "RRSFFR": LOAD}
OFFERS, CLEARED, SELF_ARRANGED = "offers", "cleared MW", "self-arranged MW"

Hour = tuple[dt.date, str]
Tables = dict[tuple[str, str], Table]

_mw = cells.number(places=1, minimum=0, maximum=100_000)
_signed_mw = cells.number(places=1, minimum=-100_000, maximum=100_000)
_price = cells.number(places=2, minimum=-1_000_000, maximum=1_000_000)
# Each file is known by the title of its last column.
_LAYOUTS = {
    (service, part): columns
    for service in SERVICES
    for part, columns in {
        OFFERS: (Column("MW Offered", _mw), Column(f"{service} Offer Price", _price)),
        CLEARED: (Column(f"Total Cleared AS - {service}", _mw),),
        SELF_ARRANGED: (Column(f"Total Self-Arranged AS - {service}", _signed_mw),),
    }.items()
}


@dataclass(frozen=True)
class Disclosure:
    """`cleared[date, hour][kind]` is what ERCOT bought. Each bid's provider is its service, as RRSPFR."""

    bids: list[Bid]
    hours: list[HourTerms]
    cleared: dict[Hour, dict[str, Decimal]]
    lot: Decimal = LOT


def read_disclosure(
    sources: Iterable[Source], *, load_share: Decimal = LOAD_SHARE, gen_minimum_mw: Decimal = GEN_MINIMUM_MW
) -> Disclosure:
    """The nine RRS files, loose or zipped. The other services' files in ERCOT's zip are passed over."""
    tables = _read_tables(sources)
    bids = [bid for service in SERVICES for bid in _bids(service, tables[service, OFFERS])]
    if problems := [problem for table in tables.values() for problem in table.problems] or _gaps(tables):
        raise BadInput(problems)
    cleared, arranged = _totals(tables, CLEARED), _totals(tables, SELF_ARRANGED)
    hours = []
    for hour in sorted(cleared, key=lambda hour: (hour[0], hour_order(hour[1]))):
        requirement = sum([*cleared[hour].values(), *arranged[hour].values()], Decimal(0))
        # What generators must give is closed to loads, so their minimum is a second load limit.
        limit = round_down(max(min(requirement * load_share, requirement - gen_minimum_mw), Decimal(0)), 1)
        hours.append(HourTerms(*hour, requirement, limit, arranged[hour][GEN], arranged[hour][LOAD]))
    return Disclosure(bids, hours, cleared)


def _read_tables(sources: Iterable[Source]) -> Tables:
    tables: Tables = defaultdict(Table)
    for sheet in (sheet for source in sources for sheet in open_sheets(source)):
        for name, own in _LAYOUTS.items():
            if find_header(sheet, own[-1:]):
                read_sheet(tables[name], sheet, (*TIME_COLUMNS, *own))
    missing = [
        Problem(f"The file of {service} {part} is missing. It has the column {own[-1].name!r}.")
        for (service, part), own in _LAYOUTS.items()
        if (service, part) not in tables
    ]
    if missing:
        raise BadInput(missing)
    numbering = None
    for name in sorted(tables, key=lambda name: name[1] == OFFERS):
        table, key = tables[name], [_LAYOUTS[name][-1].name] if name[1] == OFFERS else []
        found = place_hours(table, key, numbering)
        numbering = numbering or found
        check_unique(
            table, "date", "hour", *key, rows=[row for row in table.rows if row.ok], blame="hour_ending"
        )
    return tables


def _bids(service: str, table: Table) -> list[Bid]:
    """A curve's MW are cumulative, so each step up is one bid."""
    price = _LAYOUTS[service, OFFERS][-1].name
    curves: dict[Hour, list[Row]] = defaultdict(list)
    for row in table.rows:
        if row.ok:
            curves[row["date"], row["hour"]].append(row)
    bids = []
    for hour, rows in curves.items():
        below = Decimal(0)
        for step, row in enumerate(sorted(rows, key=lambda row: row[price]), 1):
            mw = row["MW Offered"] - below
            if mw < 0:
                message = f"MW are cumulative, but the curve has {megawatts(below)} at a lower price."
                table.complain(row, "MW Offered", message)
            elif mw:
                bids.append(Bid(*hour, service, f"{service}-{step:03}", SERVICES[service], mw, row[price]))
            below = row["MW Offered"]
    return bids


def _gaps(tables: Tables) -> list[Problem]:
    """A total that is absent is not 0. A service may have no offers in an hour."""
    hours = {name: {(row["date"], row["hour"]) for row in table.rows} for name, table in tables.items()}
    every: set[Hour] = set().union(*hours.values())
    if not every:
        return [Problem("The files have headers but no rows.")]
    return [
        Problem(f"The file of {service} {part} has no row for hour ending {hour} of {date}.")
        for (service, part), found in hours.items()
        if part != OFFERS
        for date, hour in sorted(every - found)
    ]


def _totals(tables: Tables, part: str) -> dict[Hour, dict[str, Decimal]]:
    totals: dict[Hour, dict[str, Decimal]] = defaultdict(lambda: dict.fromkeys(KINDS, Decimal(0)))
    for service, kind in SERVICES.items():
        for row in tables[service, part].rows:
            totals[row["date"], row["hour"]][kind] += row[_LAYOUTS[service, part][-1].name]
    return dict(totals)
