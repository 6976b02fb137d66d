"""The parameters of a monthly study. See docs/requirement-rules.md."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, fields
from datetime import date
from typing import Any

from ercotas.core.errors import BadInput, Problem

HOURS = range(1, 25)
COMBINATIONS = ("pool", "larger")
LARGEST_MW = 1_000_000
_MONTHS = ("prior_last_month", "deployments_first_month")
_BOUNDS = {
    "recent_days": (1, 366),
    "prior_factor": (0, 10),
    "on_peak_first": (1, 24),
    "on_peak_last": (1, 24),
}


@dataclass(frozen=True)
class Method:
    """A month is its first day. A fault raises BadInput, with the parameter as each problem's column."""

    combine: str = "pool"
    recent_days: int = 30
    warn_coverage_percent: float = 98
    refuse_coverage_percent: float = 80

    regulation_percentile: float = 98.8
    prior_factor: float = 0.5
    prior_last_month: date | None = None
    deployment_percentile: float = 98.8
    deployments_first_month: date = date(2011, 2, 1)
    cps1_threshold: float = 100
    cps1_adder_percent: float = 10
    cps1_severe_threshold: float = 90
    cps1_severe_adder_percent: float = 20
    exhaustion_threshold_percent: float = 1.2
    exhaustion_adder_percent: float = 10

    non_spin_percentile: float = 95
    block_starts: tuple[int, ...] = (23, 3, 7, 11, 15, 19)
    on_peak_first: int = 7
    on_peak_last: int = 22
    non_spin_cap_mw: int = 2000

    rrs_mw: int = 2300
    load_limit_percent: float = 50
    load_limit_mw: int | None = None  # If set, it takes the place of the percentage.
    generator_minimum_mw: int = 0

    def __post_init__(self) -> None:
        if faults := list(self._number_faults()) + list(self._other_faults()) or list(self._conflicts()):
            raise BadInput(Problem(message, column=name) for name, message in faults)

    @property
    def blocks(self) -> list[tuple[int, ...]]:
        """Each block's hours. It runs from its first hour to the next block's, round midnight."""
        ordered = sorted(self.block_starts)
        stops = dict(zip(ordered, [*ordered[1:], ordered[0] + 24], strict=True))
        return [tuple((hour - 1) % 24 + 1 for hour in range(s, stops[s])) for s in self.block_starts]

    def on_peak(self, hour_ending: int) -> bool:
        return self.on_peak_first <= hour_ending <= self.on_peak_last

    def to_json(self) -> dict[str, Any]:
        months = {name: month.isoformat() for name in _MONTHS if (month := getattr(self, name))}
        return asdict(self) | months | {"block_starts": list(self.block_starts)}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Method":
        values = dict(stored)
        values |= {name: date.fromisoformat(stored[name]) for name in _MONTHS if stored.get(name)}
        if "block_starts" in stored:
            values["block_starts"] = tuple(stored["block_starts"])
        return cls(**values)

    def _number_faults(self) -> Iterator[tuple[str, str]]:
        for field in fields(self):
            value = getattr(self, field.name)
            if field.type not in (int, float, int | None) or (value is None and field.default is None):
                continue
            least, most = _bounds(field.name)
            if value is None or not (math.isfinite(value) and least <= value <= most):
                yield field.name, f"This must be from {least:,} to {most:,}."
            elif field.type is not float and value != int(value):
                yield field.name, "This must be a whole number."

    def _other_faults(self) -> Iterator[tuple[str, str]]:
        if self.combine not in COMBINATIONS:
            yield "combine", "This must be pool or larger."
        starts = self.block_starts
        if not starts or len(set(starts)) < len(starts) or not set(starts) <= set(HOURS):
            yield "block_starts", "Give each block's first hour ending once, from 1 to 24."
        for name in _MONTHS:
            if (month := getattr(self, name)) and month.day != 1:
                yield name, "Give the first day of the month."

    def _conflicts(self) -> Iterator[tuple[str, str]]:
        for low, high, limit in (
            ("refuse_coverage_percent", "warn_coverage_percent", "the coverage that gives a warning"),
            ("cps1_severe_threshold", "cps1_threshold", "the first CPS1 threshold"),
            ("on_peak_first", "on_peak_last", "the last on-peak hour"),
            ("generator_minimum_mw", "rrs_mw", "the Responsive Reserve requirement"),
        ):
            if getattr(self, low) > getattr(self, high):
                yield low, f"This must not be above {limit}."


def _bounds(name: str) -> tuple[int, int]:
    if name.endswith("_mw"):
        return 0, LARGEST_MW
    if name.endswith("_threshold"):
        return 0, 200  # A CPS1 score cannot pass 200%.
    return _BOUNDS.get(name, (0, 100))
