"""A period's offer stack against its demand curve."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from math import log10
from typing import Any, NamedTuple

from ercotas.core import charts
from ercotas.core.money import dollars, megawatts
from procurement.ers.models import PeriodResult

_CURVE_POINTS = 120
_LOWEST_LOG_PRICE = 0.01


class Step(NamedTuple):
    """One offer in the stack."""

    resource: str
    mw: Decimal
    price: Decimal | None
    awarded_mw: Decimal


def demand_curve(result: PeriodResult, stack: Sequence[Step]) -> charts.Figure:
    """`stack` is in clearing order, and empty for those who may not see the offers."""
    cap = float(max(result.cap_10, result.cap_30))
    hourly = float(result.spend_cap) / result.hours if result.hours else 0.0
    inflection = hourly / cap if cap else 0.0
    offered = float(sum(step.mw for step in stack))
    widest = 1.08 * max(offered, 1.25 * float(result.awarded_mw), float(result.max_mw or 0), 1.0)
    prices = [float(price) for price in (result.price_10, result.price_30) if price is not None]
    # A price far under its cap would lie flat on a linear axis.
    logarithmic = bool(prices) and cap > 8 * max(prices)
    floor = max(_LOWEST_LOG_PRICE, min(prices) / 30) if logarithmic else 0.0
    top = max(cap, 1.0) * (1.6 if logarithmic else 1.15)
    traces = [
        *_stack_traces(stack, floor),
        *_limit_traces(result, cap, hourly, inflection, widest, (floor, top)),
        *_clearing_points(result, floor),
    ]
    axis: dict[str, Any] = {"range": [0, top], "tickprefix": "$"}
    if logarithmic:
        axis |= {"type": "log", "dtick": 1, "range": [log10(floor), log10(top)]}
    return charts.figure(
        f"Offers against the demand curve for {result.period}: {megawatts(result.awarded_mw)} awarded.",
        traces,
        x="MW",
        y="$/MW/h" + (" (log scale)" if logarithmic else ""),
        xaxis={"range": [0, widest], "tickformat": ","},
        yaxis=axis,
        height=440,
    )


def _line(name: str, x: Iterable[float], y: Iterable[float], colour: str, **line: Any) -> dict[str, Any]:
    return {"name": name, "x": list(x), "y": list(y), "mode": "lines", "line": {"color": colour, **line}}


def _stack_traces(stack: Sequence[Step], floor: float) -> list[dict[str, Any]]:
    """Awarded MW first, then those left over, so that the awarded part ends at the clearing point."""
    parts = (
        ("Awarded offers", charts.BLUE, [(step, step.awarded_mw) for step in stack]),
        ("Not awarded", charts.GREY, [(step, step.mw - step.awarded_mw) for step in stack]),
    )
    traces, reached = [], 0.0
    for name, colour, sized in parts:
        x, y, labels = [], [], []
        for step, mw in sized:
            if mw:
                offer = "self-provided" if step.price is None else f"at {dollars(step.price)}"
                x += [reached, reached := round(reached + float(mw), 3)]
                y += [max(float(step.price or 0), floor)] * 2
                labels += [charts.text(f"{step.resource}: {megawatts(mw)} {offer}")] * 2
        if x:
            fill = {"fill": "tozeroy", "fillcolor": f"{colour}22", "text": labels, "hoverinfo": "text"}
            traces.append(_line(name, x, y, colour) | fill)
    return traces


def _limit_traces(
    result: PeriodResult,
    cap: float,
    hourly: float,
    inflection: float,
    widest: float,
    span: tuple[float, float],
) -> list[dict[str, Any]]:
    caps = (
        {"Price cap": cap}
        if result.cap_10 == result.cap_30
        else {"10-minute cap": result.cap_10, "30-minute cap": result.cap_30}
    )
    traces = [
        _line(
            f"{name} {dollars(Decimal(str(level)))}",
            [0, widest],
            [float(level)] * 2,
            charts.RED,
            dash=dash,
            width=1,
        )
        for (name, level), dash in zip(caps.items(), ("dash", "dot"), strict=False)
    ]
    end = widest if result.max_mw is None else float(result.max_mw)
    x, y = [0.0, min(inflection, end)], [cap, cap]
    if 0 < inflection < end:
        curve = [inflection * (end / inflection) ** (n / _CURVE_POINTS) for n in range(1, _CURVE_POINTS + 1)]
        x, y = x + curve, y + [hourly / mw for mw in curve]
    hover = {"hovertemplate": "%{x:,.1f} MW at $%{y:,.2f}<extra></extra>"}
    traces.append(_line("Demand curve: price cap, then spend cap", x, y, charts.ORANGE, width=3) | hover)
    if result.max_mw is not None:
        traces.append(
            _line(f"Ceiling {megawatts(result.max_mw)}", [end, end], span, charts.PURPLE, dash="dash")
        )
    return traces


def _clearing_points(result: PeriodResult, floor: float) -> list[dict[str, Any]]:
    prices = {"Clearing price": result.price_10}
    if result.price_10 != result.price_30:
        prices = {"10-minute price": result.price_10, "30-minute price": result.price_30}
    return [
        {
            "name": f"{name} {dollars(price)}",
            "x": [float(result.awarded_mw)],
            "y": [max(float(price), floor)],
            "mode": "markers",
            "marker": {"size": 12, "color": charts.GREEN, "symbol": symbol},
            "hovertemplate": f"{megawatts(result.awarded_mw)} at {dollars(price)}<extra></extra>",
        }
        for (name, price), symbol in zip(prices.items(), ("circle", "diamond"), strict=False)
        if price is not None
    ]
