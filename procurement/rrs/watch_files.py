"""The two tables that market watch reads: telemetry, and registrations of load resources."""

from collections.abc import Mapping
from datetime import UTC, datetime

import numpy as np

from ercotas.core.errors import BadInput, Problem
from ercotas.core.market_time import MARKET_ZONE
from ercotas.core.tabular import Column, Row, Source, Table, cells, read_table
from ercotas.marketdata.layouts.clock import Labels, place_instants
from ercotas.marketdata.layouts.shapes import REPEATED_HOUR_FLAG
from procurement.rrs.rules.performance import Reading
from procurement.rrs.rules.registration import Entry

LARGEST_MW = 100_000

_TELEMETRY = (
    Column("time", cells.timestamp, aliases=("timestamp", "date time", "SCED time stamp")),
    Column(
        "delivered_mw",
        cells.number(minimum=-LARGEST_MW, maximum=LARGEST_MW),
        blank=True,
        aliases=("delivered", "response", "response mw", "mw"),
    ),
    Column(
        "armed_mw",
        cells.number(minimum=0, maximum=LARGEST_MW),
        required=False,
        blank=True,
        aliases=("armed", "armed load", "armed load mw"),
    ),
    Column("dst_flag", cells.boolean, required=False, blank=True, aliases=REPEATED_HOUR_FLAG),
)
_REGISTRATIONS = (
    Column("resource", cells.code, aliases=("resource code", "resource name")),
    Column("effective_date", cells.date, aliases=("date", "from", "effective", "effective from")),
    Column(
        "mw", cells.number(places=3, minimum=0, maximum=LARGEST_MW), aliases=("registered mw", "registered")
    ),
    Column("qse", cells.code, required=False, blank=True, aliases=("provider",)),
)


def read_telemetry(source: Source) -> list[Reading]:
    """Readings in time order. Times without an offset are Central. An empty cell is a missing reading."""
    table = read_table(source, _TELEMETRY)
    first: dict[datetime, tuple[Row, Reading]] = {}
    for row, at in _in_utc(table):
        reading = Reading(at, row["delivered_mw"], row["armed_mw"])
        earlier, same = first.setdefault(at, (row, reading))
        if same != reading:
            table.complain(row, "time", f"Row {earlier.number} has other figures for this time.")
    _finish(table, source)
    return [first[at][1] for at in sorted(first)]


def _in_utc(table: Table) -> list[tuple[Row, datetime]]:
    rows = [row for row in table.rows if row.ok]
    if not rows:
        return []
    labels = Labels(
        np.array([row["time"].replace(tzinfo=None) for row in rows], "datetime64[s]"),
        np.array([row["time"].utcoffset() for row in rows], "timedelta64[s]"),
        np.array([bool(row["dst_flag"]) for row in rows]),
        flagged=any(row["dst_flag"] is not None for row in rows),
    )
    values = np.array([(row["delivered_mw"], row["armed_mw"]) for row in rows], float)
    placed = place_instants(labels, values, zone=MARKET_ZONE)
    for message, positions in placed.faults:
        for position in positions:
            table.complain(rows[position], "time", message)
    return [
        (row, at.replace(microsecond=row["time"].microsecond, tzinfo=UTC))
        for row, at in zip(rows, placed.starts.tolist(), strict=True)
        if at is not None
    ]


def read_registrations(source: Source, owners: Mapping[str, str]) -> list[Entry]:
    """`owners` gives each known resource's QSE."""
    table = read_table(source, _REGISTRATIONS)
    entries, first = [], dict[object, Row]()
    for row in table.rows:
        resource, owner = row["resource"], owners.get(row["resource"])
        if resource and not owner:
            table.complain(row, "resource", "No resource has this code. Add it in Set-up first.")
        elif owner and row["qse"] not in (None, owner):
            table.complain(row, "qse", f"This resource belongs to {owner}.")
        elif owner and row.ok:
            if (earlier := first.setdefault((resource, row["effective_date"]), row)) is not row:
                table.complain(row, "effective_date", f"Row {earlier.number} has this resource and date too.")
            entries.append(Entry(row["effective_date"], resource, owner, row["mw"]))
    _finish(table, source)
    return sorted(entries, key=lambda entry: (entry.resource, entry.effective_date))


def _finish(table: Table, source: Source) -> None:
    table.raise_problems()
    if not table.rows:
        raise BadInput([Problem("The table has no rows under its header.", file=source.name)])
