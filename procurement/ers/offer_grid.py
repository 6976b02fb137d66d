"""The offer form's contents, as text exactly as it was typed, and the faults marked on them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from ercotas.core import wording
from ercotas.core.errors import Problem
from ercotas.core.tabular import Table, cells, parse_records
from procurement.ers.files import OFFER_COLUMNS
from procurement.ers.models import Term
from procurement.ers.rules.offers import Offer
from procurement.grids import Mark
from procurement.models import Provider

LABELS = {
    "mw": "MW",
    "price": "price",
    "prorate": "proration",
    "min_mw": "lower limit",
    "self_provided": "self-provided",
}
EXTRAS = ("prorate", "min_mw", "self_provided")


@dataclass(slots=True)
class Cell:
    """One resource in one period. Its inputs are named `mw:RESOURCE:PERIOD` and so on."""

    resource: str
    period: str
    typed: dict[str, str] = field(default_factory=lambda: dict.fromkeys(LABELS, ""))
    faults: dict[str, str] = field(default_factory=dict)
    warning: str = ""

    @property
    def key(self) -> str:
        return f"{self.resource}:{self.period}"

    @property
    def is_offer(self) -> bool:
        return bool(cells.text(self.typed["mw"]) or cells.text(self.typed["price"]))


@dataclass(slots=True)
class Line:
    code: str
    name: str
    cells: dict[str, Cell]
    service: str = ""
    fault: str = ""

    def inputs(self) -> list[tuple[object, ...]]:
        """Each cell laid flat, since looking up attributes is what makes a large template slow."""
        return [
            (cell.key, f"{self.code} {period}", *cell.typed.values(), cell.faults, cell.warning)
            for period, cell in self.cells.items()
        ]


def _text(value: Decimal | bool | None) -> str:
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    return "yes" if value else ""


class Grid:
    """A provider's active resources by a term's periods."""

    def __init__(self, term: Term, provider: Provider) -> None:
        self.provider = provider
        self.periods = [period.code for period in term.bought_periods()]
        active = provider.resources.filter(is_active=True).values_list("code", "name")
        self.lines = {code: self._line(code, name) for code, name in active}

    def _line(self, code: str, name: str) -> Line:
        return Line(code, name, {period: Cell(code, period) for period in self.periods})

    def fill(self, offers: Iterable[Offer]) -> list[str]:
        """Put offers in. Returns a sentence for each resource or period that has no place here."""
        left_out: dict[str, int] = {}
        for offer in offers:
            line = self.lines.get(offer.resource)
            if line and offer.period in line.cells:
                line.service = offer.service
                typed = line.cells[offer.period].typed
                typed.update({name: _text(getattr(offer, name)) for name in LABELS})
                typed["price"] = "" if offer.price is None else f"{offer.price:.2f}"
            else:
                why = f"this term has no {offer.period}" if line else f"{offer.resource} is no longer active"
                left_out[why] = left_out.get(why, 0) + 1
        return [f"{wording.count(number, 'offer')} left out: {why}." for why, number in left_out.items()]

    def read(self, posted: Mapping[str, str]) -> None:
        """Take what was typed, even for a resource that a colleague has deactivated meanwhile."""
        for code in self.provider.resources.filter(is_active=False).values_list("code", flat=True):
            if any(posted.get(f"{name}:{code}:{each}") for name in LABELS for each in self.periods):
                self.lines[code] = self._line(code, "No longer active")
        for line in self.lines.values():
            line.service = posted.get(f"service:{line.code}", "")
            for cell in line.cells.values():
                cell.typed = {name: posted.get(f"{name}:{cell.key}", "") for name in LABELS}

    def all_cells(self) -> list[Cell]:
        return [cell for line in self.lines.values() for cell in line.cells.values()]

    def offered(self) -> list[Cell]:
        return [cell for cell in self.all_cells() if cell.is_offer]

    def uses_extras(self) -> bool:
        return any(cell.typed[name] for cell in self.all_cells() for name in EXTRAS)

    def record(self, cell: Cell) -> dict[str, str]:
        place = {"provider": self.provider.code, "resource": cell.resource, "period": cell.period}
        return {**place, "service": self.lines[cell.resource].service, **cell.typed}

    def table(self) -> Table:
        return parse_records(map(self.record, self.offered()), OFFER_COLUMNS)

    def mark(self, problems: Iterable[Problem]) -> list[Mark]:
        """Put the problems of `table()` on their cells, and word them by resource and period."""
        offered, marks = self.offered(), []
        for problem in problems:
            if problem.row is None:
                marks.append(Mark("", problem.message, ""))
                continue
            cell = offered[problem.row - 1]
            if problem.column in LABELS:
                cell.faults[problem.column] = problem.message
                place = f"{cell.resource} {cell.period}, {LABELS[problem.column]}"
                marks.append(Mark(place, problem.message, f"{problem.column}:{cell.key}"))
            elif problem.column:
                line = self.lines[cell.resource]
                unchosen = problem.column == "service" and not line.service
                line.fault = "Choose a service." if unchosen else problem.message
                marks.append(Mark(line.code, line.fault, f"service:{line.code}"))
            else:
                place = f"{cell.resource} {cell.period}"
                cell.warning = problem.message.removeprefix(f"{place} ").replace("would", "Would", 1)
                marks.append(Mark(place, cell.warning, f"mw:{cell.key}"))
        return list(dict.fromkeys(marks))
