"""Plotly figures as plain JSON. `{% chart figure %}` shows one; charts.js gives it the theme's colours."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from html import escape
from typing import Any

Figure = dict[str, Any]

# Readable on both the light and the dark background.
BLUE, ORANGE, GREEN, RED, PURPLE, GREY = "#3b82f6", "#e08a1e", "#1f9d6b", "#e5484d", "#9368e9", "#8892a0"


def figure(
    description: str, traces: Iterable[Mapping[str, Any]], *, x: str = "", y: str = "", **layout: Any
) -> Figure:
    """`description` is what a screen reader says; `x` and `y` are the axis titles."""
    layout["xaxis"] = {"title": {"text": x}, **layout.get("xaxis", {})}
    layout["yaxis"] = {"title": {"text": y}, **layout.get("yaxis", {})}
    layout.setdefault("colorway", [BLUE, ORANGE, GREEN, RED, PURPLE, GREY])
    return {"description": description, "data": list(traces), "layout": layout}


def numbers(values: Iterable[Decimal | float | None]) -> list[float | None]:
    """Floats for drawing only. A missing value or NaN leaves a gap in the line."""
    return [None if value is None or value != value else float(value) for value in values]


def text(value: object) -> str:
    """Plotly reads tags in labels, so text that a user typed must pass through here."""
    return escape(str(value), quote=False).replace("%{", "%\u200b{")
