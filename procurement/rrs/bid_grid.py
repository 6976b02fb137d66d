"""The bid form's contents, as text exactly as it was typed, and the faults marked on them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ercotas.core.errors import Problem
from ercotas.core.tabular import cells
from procurement.grids import Mark
from procurement.rrs.entries import MOST_BIDS, Entry
from procurement.rrs.files import plain
from procurement.rrs.models import Day, Hour
from procurement.rrs.rules.bids import KINDS

FIRST_COLUMNS = 3
BOXES = {"kind": "kind", "mw": "MW", "price": "price", "bid": "code"}


@dataclass(slots=True)
class Cell:
    """A bid, or one kind of self-arranged MW, in one hour. Its inputs are named `mw:HOUR:SLOT` and so on.

    A slot is `gen` or `load`, or else `B1`, `B2`…, which is the bid's code unless another is typed.
    """

    hour: str
    slot: str
    typed: dict[str, str] = field(default_factory=lambda: dict.fromkeys(BOXES, ""))
    faults: dict[str, str] = field(default_factory=dict)

    @property
    def key(self) -> str:
        return f"{self.hour}:{self.slot}"

    @property
    def label(self) -> str:
        return f"HE {self.hour}, " + (
            f"self-arranged {self.slot}" if self.slot in KINDS else f"bid {self.slot[1:]}"
        )

    @property
    def is_used(self) -> bool:
        return bool(cells.text(self.typed["mw"]) or cells.text(self.typed["price"]))

    def put(self, entry: Entry) -> None:
        self.typed["mw"] = f"{plain(entry.mw):f}"
        if entry.bid:
            code = "" if entry.bid == self.slot else entry.bid
            self.typed |= {"kind": entry.kind, "price": f"{entry.price:.2f}", "bid": code}

    def record(self) -> dict[str, str]:
        if self.slot in KINDS:
            own = {"bid": "", "kind": self.slot, "price": "", "self_arranged": "yes"}
        else:
            own = {"bid": cells.text(self.typed["bid"]) or self.slot, "self_arranged": "no"}
        return {"hour_ending": self.hour, **self.typed, **own}


@dataclass(slots=True)
class Line:
    hour: Hour
    arranged: list[Cell]
    bids: list[Cell] = field(default_factory=list)


class Grid:
    """A day's hours by self-arranged gen and load, and as many bids as the provider wants."""

    def __init__(self, day: Day) -> None:
        self.lines = [Line(hour, [Cell(hour.label, kind) for kind in KINDS]) for hour in day.hours.all()]
        self.widen(FIRST_COLUMNS)

    @property
    def columns(self) -> int:
        return len(self.lines[0].bids)

    @property
    def can_widen(self) -> bool:
        return self.columns < MOST_BIDS

    def widen(self, columns: int) -> None:
        for line in self.lines:
            line.bids += [Cell(line.hour.label, f"B{n + 1}") for n in range(len(line.bids), columns)]

    def read(self, posted: Mapping[str, str]) -> None:
        first = self.lines[0].hour.label
        self.widen(max((n for n in range(1, MOST_BIDS + 1) if f"mw:{first}:B{n}" in posted), default=0))
        for cell in self.all_cells():
            cell.typed = {box: posted.get(f"{box}:{cell.key}", "") for box in BOXES}

    def fill(self, entries: list[Entry]) -> None:
        most = max(Counter(entry.hour for entry in entries if entry.bid).values(), default=0)
        # The slots that were used last time come back, so that a column means the same in every hour.
        codes = {entry.bid for entry in entries}
        self.widen(max([most, *(n for n in range(1, MOST_BIDS + 1) if f"B{n}" in codes)]))
        by_hour: dict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            by_hour[entry.hour].append(entry)
        for line in self.lines:
            free = {cell.slot: cell for cell in (*line.arranged, *line.bids)}
            named = []
            for entry in by_hour[line.hour.label]:
                if cell := free.pop(entry.bid or entry.kind, None):
                    cell.put(entry)
                else:
                    named.append(entry)
            for cell, entry in zip([cell for cell in line.bids if cell.slot in free], named, strict=False):
                cell.put(entry)

    def copy(self, entries: list[Entry], their_hours: list[str]) -> list[str]:
        """Fill from another day, hour for hour by the clock. Returns a note on each hour that differs."""
        ours = [line.hour.label for line in self.lines]
        # Only 2* and 3 can be lacking, and hour 2 comes just before either.
        lacking = [hour for hour in ours if hour not in their_hours]
        borrowed = [entry._replace(hour=hour) for hour in lacking for entry in entries if entry.hour == "2"]
        self.fill(entries + borrowed)
        dropped = sorted({entry.hour for entry in entries}.difference(ours))
        return [f"That day had no HE {hour}, so it is filled like HE 2." for hour in lacking] + [
            f"This day has no HE {hour}, so that hour is left out." for hour in dropped
        ]

    def all_cells(self) -> list[Cell]:
        return [cell for line in self.lines for cell in (*line.arranged, *line.bids)]

    def used(self) -> list[Cell]:
        return [cell for cell in self.all_cells() if cell.is_used]

    def bid_count(self) -> int:
        return sum(cell.is_used for line in self.lines for cell in line.bids)

    def shows_codes(self) -> bool:
        return any(cell.typed["bid"] for cell in self.all_cells())

    def records(self) -> list[dict[str, str]]:
        return [cell.record() for cell in self.used()]

    def mark(self, problems: Iterable[Problem]) -> list[Mark]:
        """Put the problems of `records()` on their cells, and word them by hour and bid."""
        used, marks = self.used(), []
        for problem in problems:
            if problem.row is None or problem.column not in BOXES:
                marks.append(Mark("", problem.message, ""))
                continue
            cell, box = used[problem.row - 1], problem.column
            # The grid has no row numbers to point to.
            twice = box == "bid" and "is already in" in problem.message
            cell.faults[box] = "Another bid in this hour has this code." if twice else problem.message
            marks.append(Mark(f"{cell.label}, {BOXES[box]}", cell.faults[box], f"{box}:{cell.key}"))
        return marks
