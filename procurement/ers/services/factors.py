"""What a term owes, and the file of availability, performance and test factors that settles it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

from ercotas.core.errors import Problem
from ercotas.core.tabular import Column, Row, Source, Table, cells, read_table
from procurement.ers.models import Term
from procurement.ers.services import contracts
from procurement.ers.services.contracts import Contract, Holding
from procurement.models import Resource

HOUR = timedelta(hours=1)


def _factor(maximum: int) -> Callable[[object], Decimal]:
    number = cells.number(places=6, minimum=0)

    def parse(cell: object) -> Decimal:
        text = cells.text(cell)
        value = number(cells.decimal(text[:-1]) / 100 if text.endswith("%") else text)
        if value > maximum:
            raise ValueError(f"This factor is at most {maximum}. For a percentage write 95% or 0.95.")
        return value

    return parse


FACTOR_COLUMNS = (
    Column("resource", cells.code),
    Column("period", cells.code, required=False, blank=True),
    Column("renewal", cells.integer, required=False, blank=True),
    Column("availability", _factor(2), aliases=("availability_factor",)),
    Column("performance", _factor(5), blank=True, aliases=("performance_factor",)),
    Column("test_factor", _factor(1), aliases=("test",)),
    Column("deployed", cells.boolean, required=False, blank=True),
)


@dataclass(frozen=True)
class Due:
    """A holding to be settled, and what the deployment log says of it."""

    holding: Holding
    resource: str
    period: str
    renewal: int
    deployed: bool
    share_served: Fraction
    hours_served: int

    def __str__(self) -> str:
        return f"{self.resource} {self.period}" + (f" in renewal {self.renewal}" if self.renewal else "")


def dues(term: Term) -> list[Due]:
    clearing, starts = contracts.results_of(term), contracts.hour_starts(term)
    periods = {period.pk: period.code for period in term.bought_periods()}
    codes = dict(Resource.objects.values_list("pk", "code"))
    found = []
    for contract in (each for own in contracts.contracts(term).values() for each in own):
        if contract.renewal:
            lines = contract.renewal.lines.filter(bought=True)
            held = [Holding(*row) for row in lines.values_list(*(field.name for field in fields(Holding)))]
        else:
            held = contracts.holdings(clearing, contract.service)
        hours = {pk: [start for start in own if start >= contract.starts_at] for pk, own in starts.items()}
        called = {pk for pk, own in hours.items() if _was_called(contract, own)}
        deployed = {each.resource_id for each in held if each.period_id in called}
        served = {pk: _share_served(contract, own) for pk, own in hours.items()}
        found += [
            Due(
                each,
                codes[each.resource_id],
                periods[each.period_id],
                contract.number,
                each.resource_id in deployed,
                served[each.period_id],
                round(each.hours * served[each.period_id]),
            )
            for each in held
        ]
    return sorted(found, key=lambda due: (due.resource, due.renewal, due.holding.period_id))


def _was_called(contract: Contract, hours: Sequence[datetime]) -> bool:
    return any(start < hour + HOUR and hour < end for start, end in contract.spans for hour in hours)


def _share_served(contract: Contract, hours: Sequence[datetime]) -> Fraction:
    cut_at = contract.exhausted_at
    return Fraction(sum(hour < cut_at for hour in hours), len(hours)) if cut_at and hours else Fraction(1)


def template_rows(term: Term) -> Iterator[list[object]]:
    """Rows under FACTOR_COLUMNS, for staff to fill in."""
    return ([due.resource, due.period, due.renewal, None, None, None, due.deployed] for due in dues(term))


def match(source: Source, owed: Sequence[Due]) -> list[Row]:
    """The row of factors for each due, or BadInput with every problem.

    A row with no period or renewal covers them all, unless a more exact row does.
    """
    table = read_table(source, FACTOR_COLUMNS)
    rows = _index(table, {key for due in owed for key in _keys(due)})
    found = [next((rows[key] for key in _keys(due) if key in rows), None) for due in owed]
    complained = set()
    for due, row in zip(owed, found, strict=True):
        if row is None:
            table.problems.append(Problem(f"There are no factors for {due}.", file=source.name))
        elif (
            row.ok and was_deployed(due, row) and row["performance"] is None and row.number not in complained
        ):
            complained.add(row.number)
            table.complain(
                row, "performance", f"{due.resource} was deployed, so it needs a performance factor."
            )
    table.raise_problems()
    return [row for row in found if row]


def was_deployed(due: Due, row: Row) -> bool:
    return due.deployed if row["deployed"] is None else row["deployed"]


def _keys(due: Due) -> list[tuple[str, str | None, int | None]]:
    return [
        (due.resource, period, renewal) for renewal in (due.renewal, None) for period in (due.period, None)
    ]


def _index(table: Table, known: set[tuple[str, str | None, int | None]]) -> dict[tuple, Row]:
    rows: dict[tuple, Row] = {}
    for row in table.rows:
        key = (row["resource"], row["period"], row["renewal"])
        if not row.bad.isdisjoint(("resource", "period", "renewal")):
            continue
        if key not in known:
            table.complain(row, "resource", "Nothing is owed for this resource, period and renewal.")
        elif (first := rows.setdefault(key, row)) is not row:
            table.complain(row, "resource", f"Row {first.number} already gives these factors.")
    return rows
