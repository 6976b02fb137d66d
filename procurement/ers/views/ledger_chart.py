"""The waterfall: each term's money rises with what it is given, and falls with what becomes of it."""

from collections import defaultdict
from decimal import Decimal
from typing import Any, NamedTuple

from ercotas.core import charts
from ercotas.core.money import ZERO, dollars
from procurement.ers.services.money_trail import FLOWS, Trail

COLOURS = {
    "allocated": charts.BLUE,
    "carried_in": charts.GREEN,
    "drawn_in": "#14a8b8",
    "paid": "#6d45c4",
    "drawn_out": "#a8742c",
    "committed": charts.PURPLE,
    "self_provided": "#d46fb3",
    "carried_out": charts.ORANGE,
    "expired": charts.RED,
    "left": charts.GREY,
}


class Bar(NamedTuple):
    position: int
    base: Decimal
    amount: Decimal
    term: str


def _trace(name: str, bars: list[Bar]) -> dict[str, Any]:
    label = FLOWS[name].label
    return {
        "type": "bar",
        "name": label,
        "x": [bar.position for bar in bars],
        "base": charts.numbers(bar.base for bar in bars),
        "y": charts.numbers(bar.amount for bar in bars),
        "width": 0.85,
        "marker": {"color": COLOURS[name]},
        "hovertext": [f"{bar.term}<br>{label}: {dollars(bar.amount)}" for bar in bars],
        "hoverinfo": "text",
    }


def draw(trail: Trail) -> charts.Figure:
    bars: dict[str, list[Bar]] = defaultdict(list)
    position, middles, names = 0, [], [charts.text(term) for term in trail.terms]
    for term, sums in zip(names, trail.terms.values(), strict=True):
        first, level = position, ZERO
        for name, flow in FLOWS.items():
            amount = sums[name].amount
            if amount or position == first:
                after = level + flow.sign * amount
                bars[name].append(Bar(position, min(level, after) if flow.sign else ZERO, abs(amount), term))
                position, level = position + 1, after
        middles.append((first + position - 1) / 2)
        position += 1
    return charts.figure(
        "A waterfall of each term's money: allocated, carried in, committed, carried out, expired and left.",
        [_trace(name, bars[name]) for name in FLOWS if name in bars],
        barmode="overlay",
        showlegend=True,
        xaxis={"tickvals": middles, "ticktext": names, "showgrid": False, "zeroline": False},
        yaxis={"tickprefix": "$", "rangemode": "tozero"},
    )
