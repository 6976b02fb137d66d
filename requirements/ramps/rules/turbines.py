"""From wind speed, in m/s, to a turbine's output."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ercotas.core.errors import Refusal

Point = tuple[float, float]  # wind speed, and output in any one unit
OPEN_LAND_SHEAR = 0.143  # the customary one-seventh power law


@dataclass(frozen=True)
class PowerCurve:
    """`points` rise in speed. The greatest output among them is the turbine's rating."""

    points: Sequence[Point]
    cut_in: float
    cut_out: float

    def share(self, speeds: ArrayLike) -> NDArray[np.float64]:
        """Output as a share of the rating. The turbine runs at cut-in and at cut-out. A gap stays a gap."""
        speed = np.asarray(speeds, dtype=float)
        listed, outputs = np.array(self.points).T
        stopped = (speed < self.cut_in) | (speed > self.cut_out)
        return np.where(stopped, 0.0, np.interp(speed, listed, outputs / outputs.max()))


def power_curve(
    points: Sequence[Point], cut_in: float | None = None, cut_out: float | None = None
) -> PowerCurve:
    """Unless they are given, cut-in is where output starts to rise, and cut-out the last speed with any."""
    running = [index for index, (_, output) in enumerate(points) if output > 0]
    if len(points) < 2 or not running:
        raise Refusal("A power curve needs at least two wind speeds, and some output above zero.")
    cut_in = points[max(running[0] - 1, 0)][0] if cut_in is None else cut_in
    cut_out = points[running[-1]][0] if cut_out is None else cut_out
    lowest, highest = points[0][0], points[-1][0]
    for name, speed in (("Cut-in", cut_in), ("Cut-out", cut_out)):
        if not lowest <= speed <= highest:
            raise Refusal(
                f"{name} at {speed:g} m/s is outside the curve, which lists {lowest:g} to {highest:g} m/s. "
                "Add a row for that speed."
            )
    if cut_in >= cut_out:
        raise Refusal(f"Cut-in ({cut_in:g} m/s) must be below cut-out ({cut_out:g} m/s).")
    return PowerCurve(points, cut_in, cut_out)


def hub_factor(station_m: float | None, hub_m: float | None, shear: float) -> float:
    """The power law: what a station's speed is multiplied by at hub height. 1 without the heights."""
    if station_m is None and hub_m is None:
        return 1.0
    if station_m is None or hub_m is None:
        raise Refusal("Give both the stations' height and the hub height, or neither.")
    return float((hub_m / station_m) ** shear)
