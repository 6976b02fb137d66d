"""A deployment's verdict in words, figures and a plot of its band."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import Any

import django_tables2

from ercotas.core import charts, tables, wording
from ercotas.core.money import megawatts
from procurement.rrs.rules.performance import Instruction, Judgement, Reading, Verdict, judge

TONES = {Verdict.PASSED: "success", Verdict.FAILED: "error"}


class Instant(tables.When):
    def render(self, value: date) -> str:
        return wording.moment(value, seconds=True) if isinstance(value, datetime) else super().render(value)


class ReadingTable(tables.Table):
    at = Instant("Time")
    minutes = tables.Number("Minutes from instruction", places=2)
    delivered_mw = tables.Mw("Delivered MW")
    percent = tables.Number("Of target", places=1, unit="%")
    armed_mw = tables.Mw("Armed MW", places=1)
    finding = django_tables2.Column()


class GapTable(tables.Table):
    per_page = 10
    start = Instant("From")
    end = Instant("To")
    seconds = tables.Number()


def shown(instruction: Instruction, readings: Sequence[Reading]) -> dict[str, Any]:
    found = judge(instruction, readings)
    rows = [
        {
            "at": each.at,
            "minutes": _minutes(instruction, each.at),
            "delivered_mw": each.delivered_mw,
            "percent": each.delivered_mw and round(100 * each.delivered_mw / instruction.target_mw, 3),
            "armed_mw": each.armed_mw,
            "finding": _finding(instruction, found, each),
        }
        for each in readings
    ]
    reached = found.reached_at and divmod(
        round((found.reached_at - instruction.given_at).total_seconds()), 60
    )
    return {
        "instruction": instruction,
        "judgement": found,
        "tone": TONES.get(found.verdict, "warning"),
        "why": _why(instruction, found),
        "reached": f"{reached[0]} min {reached[1]} s" if reached else "Never",
        "lowest_mw": min(found.held.values(), default=None),
        "highest_mw": max(found.held.values(), default=None),
        "armed_mw": max((each.armed_mw for each in readings if each.armed_mw is not None), default=None),
        "figure": _chart(instruction, readings, found),
        "readings": ReadingTable(rows),
        "gaps": GapTable([{"start": a, "end": b, "seconds": (b - a).total_seconds()} for a, b in found.gaps]),
    }


def _minutes(instruction: Instruction, at: datetime) -> float:
    return round((at - instruction.given_at) / timedelta(minutes=1), 4)


def _finding(instruction: Instruction, found: Judgement, reading: Reading) -> str:
    if reading.delivered_mw is None:
        return "No value"
    if reading.at in found.outside:
        return "Under the band" if reading.delivered_mw < instruction.least_mw else "Over the band"
    if reading.at in found.held:
        return "In the band"
    return "Ramping" if instruction.given_at <= reading.at < instruction.ended_at else "Not deployed"


def _why(instruction: Instruction, found: Judgement) -> str:
    band = f"{megawatts(instruction.least_mw)} to {megawatts(instruction.most_mw)}"
    count = wording.count(len(found.held), "reading")
    if found.verdict == Verdict.TOO_SHORT:
        return "It ended within the 10 minutes that the QSE had to respond."
    if found.verdict == Verdict.PASSED:
        return f"Delivery was within {band} by the tenth minute, and stayed there for the {count} to the end."
    if found.verdict == Verdict.FAILED:
        at, mw = next(iter(found.outside.items()))
        return (
            f"From the tenth minute on, {len(found.outside):,} of {count} fell outside {band}. "
            f"The first was {megawatts(mw)} at {wording.moment(at, seconds=True)}."
        )
    if found.due_mw is not None and not instruction.in_band(found.due_mw):
        return (
            f"The last reading before the tenth minute was {megawatts(found.due_mw)}, outside {band}, "
            "so the telemetry does not show delivery in time."
        )
    return f"No reading from the tenth minute on is outside {band}, but the telemetry leaves time uncovered."


def _chart(instruction: Instruction, readings: Sequence[Reading], found: Judgement) -> charts.Figure:
    def x(*times: datetime) -> list[float]:
        return [_minutes(instruction, at) for at in times]

    # An empty point inside each gap breaks the line there.
    points = {each.at: each.delivered_mw for each in readings} | {
        a + (b - a) / 2: None for a, b in found.gaps
    }
    times = sorted(points)
    due, end = min(instruction.due_at, instruction.ended_at), instruction.ended_at
    low, high = instruction.least_mw, instruction.most_mw
    traces = [
        {
            "name": "95% to 150% of the target",
            "x": x(due, end, end, due, due),
            "y": charts.numbers([low, low, high, high, low]),
            "mode": "lines",
            "fill": "toself",
            "fillcolor": f"{charts.GREEN}26",
            "line": {"color": charts.GREEN, "width": 1},
        },
        {
            "name": "Delivered",
            "x": x(*times),
            "y": charts.numbers(points[at] for at in times),
            "mode": "lines+markers",
            "line": {"color": charts.BLUE},
            "marker": {"size": 3},
        },
        {
            "name": "Outside the band",
            "x": x(*found.outside),
            "y": charts.numbers(found.outside.values()),
            "mode": "markers",
            "marker": {"color": charts.RED},
        },
    ]
    gap = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "fillcolor": charts.ORANGE, "opacity": 0.2}
    shapes = [
        {**gap, "x0": x(a)[0], "x1": x(b)[0], "line": {"width": 0}, "name": "Gap", "showlegend": not index}
        for index, (a, b) in enumerate(found.gaps)
    ]
    description = "Delivered MW against the band"
    return charts.figure(description, traces, x="Minutes from the instruction", y="MW", shapes=shapes)
