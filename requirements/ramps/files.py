"""The power curve's file."""

from ercotas.core.tabular import Column, Row, Source, cells, read_table
from requirements.ramps.rules.turbines import PowerCurve, power_curve

_CURVE = [
    Column(
        "wind_speed",
        cells.number(minimum=0, maximum=100),
        aliases=["speed", "speed (m/s)", "wind speed (m/s)"],
    ),
    # Only the curve's shape is used, so the unit of output does not matter.
    Column(
        "output",
        cells.number(minimum=0, maximum=10**9),
        aliases=[
            f"{name} {unit}" for name in ("output", "power", "power output") for unit in ("", "W", "kW", "MW")
        ],
    ),
]


def read_curve(source: Source, cut_in: float | None = None, cut_out: float | None = None) -> PowerCurve:
    """Rows may come in any order. Raises BadInput with every bad row."""
    table = read_table(source, _CURVE)
    by_speed: dict[float, Row] = {}
    for row in table.rows:
        if "wind_speed" not in row.bad:
            first = by_speed.setdefault(float(row["wind_speed"]), row)
            if first is not row:
                table.complain(row, "wind_speed", f"Row {first.number} has this speed already. Keep one.")
    table.raise_problems()
    points = [(speed, float(by_speed[speed]["output"])) for speed in sorted(by_speed)]
    return power_curve(points, cut_in, cut_out)
