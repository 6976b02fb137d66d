"""How many load resources are registered, and for how many MW, as dated registrations take effect."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal


@dataclass(frozen=True)
class Entry:
    """It replaces the resource's earlier entry. Zero MW ends the registration."""

    effective_date: date
    resource: str
    qse: str
    mw: Decimal


@dataclass(frozen=True)
class Total:
    count: int = 0
    mw: Decimal = Decimal(0)


def history(entries: Iterable[Entry]) -> dict[date, dict[str, Total]]:
    """Each QSE's total from each date of change, in date order."""
    standing: dict[str, Entry] = {}
    totals: dict[str, Total] = {}
    found = {}
    for entry in sorted(entries, key=lambda each: each.effective_date):
        for each, sign in ((standing.get(entry.resource), -1), (entry, 1)):
            if each and each.mw:
                before = totals.get(each.qse, Total())
                totals[each.qse] = Total(before.count + sign, before.mw + sign * each.mw)
        standing[entry.resource] = entry
        found[entry.effective_date] = {qse: total for qse, total in totals.items() if total.count}
    return found
