"""A day's prices and awards, and an hour's stack."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from ercotas.core import charts
from ercotas.core.money import dollars, megawatts
from procurement.rrs.models import Bid, HourResult

COLOURS = {Bid.Kind.GEN: charts.BLUE, Bid.Kind.LOAD: charts.ORANGE}
Level = tuple[Decimal, str, Decimal, Decimal]  # price, kind, MW bid, MW awarded


def day_chart(results: Sequence[HourResult]) -> charts.Figure:
    hours = [result.hour.label for result in results]
    bars = [
        {
            "type": "bar",
            "name": name,
            "x": hours,
            "y": charts.numbers(getattr(result, field) for result in results),
            "marker": {"color": colour},
        }
        for name, field, colour in (
            ("Load", "load_mw", charts.ORANGE),
            ("Generation", "gen_mw", charts.BLUE),
            ("Shortfall", "shortfall_mw", charts.RED),
        )
    ]
    price = {
        "name": "Price",
        "mode": "lines+markers",
        "x": hours,
        "y": charts.numbers(result.price for result in results),
        "yaxis": "y2",
        "line": {"color": charts.GREEN, "shape": "hvh"},
    }
    return charts.figure(
        "The clearing price, and the MW bought from each kind, by hour",
        [*bars, price],
        x="Hour ending",
        y="MW bought",
        barmode="stack",
        hovermode="x unified",
        height=440,
        xaxis={"type": "category", "anchor": "y"},
        yaxis={"domain": [0, 0.6]},
        yaxis2={"domain": [0.66, 1], "title": {"text": "Price ($/MW)"}, "rangemode": "tozero"},
    )


def _segments(name: str, colour: str, dash: str) -> dict[str, Any]:
    line = {"color": colour, "width": 5 if dash == "solid" else 2, "dash": dash}
    return {"name": name, "mode": "lines+markers", "marker": {"size": 4}, "line": line, "x": [], "y": []}


def _mark(name: str, mw: Decimal, prices: Sequence[Decimal], colour: str) -> dict[str, Any]:
    return {
        "name": f"{name}: {megawatts(mw)}",
        "mode": "lines",
        "x": charts.numbers([mw, mw]),
        "y": charts.numbers([min(prices), max(Decimal(1), *prices)]),
        "line": {"color": colour, "dash": "dash", "width": 1.5},
    }


def stack_chart(result: HourResult, levels: Iterable[Level]) -> charts.Figure:
    """Awarded load, then awarded generation, then the rest: the limit and the need share an axis."""
    levels = list(levels)
    won = {kind: _segments(f"{kind.label} awarded", colour, "solid") for kind, colour in COLOURS.items()}
    lost = {kind: _segments(f"{kind.label} not awarded", colour, "dot") for kind, colour in COLOURS.items()}
    pieces = [
        (won[kind], price, awarded)
        for kind in (Bid.Kind.LOAD, Bid.Kind.GEN)
        for price, its_kind, _, awarded in levels
        if its_kind == kind
    ]
    pieces += [(lost[Bid.Kind(kind)], price, mw - awarded) for price, kind, mw, awarded in levels]
    reached = Decimal(0)
    for trace, price, mw in pieces:
        if mw:
            trace["x"] += charts.numbers([reached, reached + mw, None])
            trace["y"] += charts.numbers([price, price, None])
            reached += mw
    prices = [Decimal(0), *(price for price, *_ in levels)]
    marks = [
        _mark("Room under the load limit", result.room_mw, prices, charts.PURPLE),
        _mark("Need", result.need_mw, prices, charts.RED),
    ]
    if result.price is not None:
        marks.append(
            {
                "name": f"Price: {dollars(result.price)}",
                "mode": "lines",
                "x": charts.numbers([Decimal(0), max(reached, result.need_mw)]),
                "y": charts.numbers([result.price] * 2),
                "line": {"color": charts.GREEN, "width": 1},
            }
        )
    return charts.figure(
        f"The bid stack for hour ending {result.hour.label}, with the load limit and the need",
        [*marks, *(trace for trace in (*won.values(), *lost.values()) if trace["x"])],
        x="MW",
        y="Bid price ($/MW)",
        yaxis=_around_the_price(result.price, prices),
    )


def _around_the_price(price: Decimal | None, prices: Sequence[Decimal]) -> dict[str, Any]:
    """A real stack reaches thousands of dollars, which would flatten the bids that decide the hour."""
    top = max(Decimal(1), 4 * abs(price or Decimal(0)))
    if price is None or max(prices) <= 5 * top:
        return {}
    return {"range": charts.numbers([min(prices) - top / 20, top])}
