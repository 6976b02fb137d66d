from collections.abc import Iterable, Mapping
from typing import Any

from ercotas.core import charts
from requirements.rules.method import HOURS


def by_hour(
    description: str,
    lines: Mapping[str, Iterable[Any]],
    *,
    dashed: Mapping[str, Iterable[Any]] | None = None,
    y: str = "MW",
) -> charts.Figure:
    """A line over HE 1 to 24 for each name. One with no values is left out."""
    traces = [
        {"name": charts.text(name), "x": list(HOURS), "y": points, "mode": mode, "line": {"dash": dash}}
        for group, mode, dash in ((lines, "lines+markers", "solid"), (dashed or {}, "lines", "dot"))
        for name, values in group.items()
        if (points := charts.numbers(values)).count(None) < len(points)
    ]
    axes: dict[str, Any] = {"xaxis": {"dtick": 1, "range": [0.5, 24.5]}, "yaxis": {"rangemode": "tozero"}}
    return charts.figure(
        description, traces, x="Hour ending", y=y, hovermode="x unified", showlegend=True, **axes
    )
