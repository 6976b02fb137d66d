"""The figures of a power curve and of a study's result."""

from collections.abc import Mapping, Sequence
from typing import Any

from ercotas.core import charts
from ercotas.marketdata.catalogue import title
from requirements.ramps.rules.turbines import PowerCurve

Rows = Sequence[Mapping[str, Any]]


def power_curve(curve: PowerCurve) -> charts.Figure:
    edges = {
        max(curve.cut_in - 1e-6, 0),
        curve.cut_in,
        curve.cut_out,
        curve.cut_out + 1e-6,
        curve.cut_out + 2,
    }
    speeds = sorted({0.0, *edges, *(speed for speed, _ in curve.points)})
    line = {
        "x": speeds,
        "y": charts.numbers(100 * curve.share(speeds)),
        "mode": "lines",
        "fill": "tozeroy",
        "hovertemplate": "%{x:.1f} m/s: %{y:.1f}%<extra></extra>",
    }
    description = "The turbine's output against wind speed"
    return charts.figure(description, [line], x="Wind speed (m/s)", y="Output (% of rating)")


def by_hour(series: str, columns: Rows) -> charts.Figure:
    """`columns` are one series' increases and decreases at one span."""
    bars = [
        {
            "type": "bar",
            "name": "Increases" if column["direction"] == "up" else "Decreases",
            "x": list(range(1, 25)),
            "y": [mw and float(mw) * (1 if column["direction"] == "up" else -1) for mw in column["hours"]],
            "hovertemplate": "HE %{x}: %{y:,.0f} MW",
        }
        for column in columns
    ]
    return charts.figure(
        f"{title(series)}: the 95th percentile of ramps in each hour of the day",
        bars,
        x="Hour ending",
        y="95th percentile (MW)",
        xaxis={"dtick": 2},
        yaxis={"tickformat": ","},
        barmode="relative",
        height=280,
    )


def beside_cap(name: str, rows: Rows, cap_mw: float) -> charts.Figure:
    spans = [f"{row['minutes']} min" for row in rows]
    traces: list[dict[str, Any]] = [
        {"type": "bar", "name": case.capitalize(), "x": spans, "y": [row[case]["p99_9"] for row in rows]}
        for case in ("today", "scenario")
    ]
    cap = {
        "type": "line",
        "name": f"Non-Spin cap, {cap_mw:,.0f} MW",
        "showlegend": True,
        "xref": "paper",
        **{"x0": 0, "x1": 1, "y0": cap_mw, "y1": cap_mw},
        "line": {"color": charts.RED, "dash": "dash"},
    }
    return charts.figure(
        f"{name}, today and in the scenario, beside the Non-Spin cap",
        traces,
        x="Span",
        y="99.9th percentile (MW)",
        yaxis={"type": "linear", "tickformat": ","},
        shapes=[cap],
        height=320,
    )
