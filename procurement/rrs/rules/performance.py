"""Whether a QSE delivered a deployment of Responsive Reserve, and held it (Protocols 6.10.5.4)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from enum import StrEnum
from itertools import pairwise

LEAST, MOST = Decimal("0.95"), Decimal("1.5")
RESPONSE_TIME = timedelta(minutes=10)


class Verdict(StrEnum):
    PASSED = "Passed"
    FAILED = "Failed"
    NOT_PROVEN = "Not proven"
    TOO_SHORT = "Too short to judge"


@dataclass(frozen=True, slots=True)
class Reading:
    at: datetime
    delivered_mw: Decimal | None
    armed_mw: Decimal | None = None


@dataclass(frozen=True)
class Instruction:
    """Its times are in UTC, so that ten minutes are ten minutes across a clock change."""

    given_at: datetime
    ended_at: datetime
    requested_mw: Decimal
    declared_mw: Decimal
    load_limit_mw: Decimal
    longest_gap: timedelta

    @property
    def due_at(self) -> datetime:
        return self.given_at + RESPONSE_TIME

    @property
    def target_mw(self) -> Decimal:
        return min(self.requested_mw, self.declared_mw)

    @property
    def least_mw(self) -> Decimal:
        return LEAST * self.target_mw

    @property
    def most_mw(self) -> Decimal:
        return MOST * self.target_mw

    @property
    def most_armed_mw(self) -> Decimal:
        return MOST * self.load_limit_mw

    def in_band(self, mw: Decimal) -> bool:
        return self.least_mw <= mw <= self.most_mw


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    reached_at: datetime | None  # the first reading in the band
    due_mw: Decimal | None  # the last reading of the first ten minutes
    held: dict[datetime, Decimal]  # the readings from ten minutes until the end
    outside: dict[datetime, Decimal]  # those of them that miss the band
    gaps: list[tuple[datetime, datetime]]
    over_armed: dict[datetime, Decimal]


def judge(instruction: Instruction, readings: Sequence[Reading]) -> Judgement:
    """A reading outside the band fails. A pass needs evidence from the tenth minute to the end."""
    start, due, end = instruction.given_at, instruction.due_at, instruction.ended_at
    ordered = sorted(readings, key=lambda reading: reading.at)
    delivered = {
        each.at: each.delivered_mw
        for each in ordered
        if start <= each.at < end and each.delivered_mw is not None
    }
    due_mw = next((mw for at, mw in reversed(delivered.items()) if at <= due), None)
    held = {at: mw for at, mw in delivered.items() if at >= due}
    outside = {at: mw for at, mw in held.items() if not instruction.in_band(mw)}
    gaps = [(a, b) for a, b in pairwise([start, *delivered, end]) if b - a > instruction.longest_gap]
    if end <= due:
        verdict = Verdict.TOO_SHORT
    elif outside:
        verdict = Verdict.FAILED
    elif due_mw is None or not instruction.in_band(due_mw) or any(until > due for _, until in gaps):
        verdict = Verdict.NOT_PROVEN
    else:
        verdict = Verdict.PASSED
    reached_at = next((at for at, mw in delivered.items() if instruction.in_band(mw)), None)
    over_armed = {
        each.at: each.armed_mw
        for each in ordered
        if each.armed_mw and each.armed_mw > instruction.most_armed_mw
    }
    return Judgement(verdict, reached_at, due_mw, held, outside, gaps, over_armed)
