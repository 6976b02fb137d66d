"""From measured floats to exact amounts, so that float error never decides which way a half rounds."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ercotas.core.money import round_half_up

Number = float | Decimal | Fraction
Floats = NDArray[np.float64]
PLACES = 6  # One watt: finer than any meter, and far coarser than float error.


def exact(value: Number) -> Fraction:
    return Fraction(f"{value:.{PLACES}f}") if isinstance(value, float) else Fraction(value)


def whole_mw(value: Number) -> int:
    return int(round_half_up(exact(value), 0))


def percentile(values: Floats, percent: float) -> Fraction:
    """As a spreadsheet's PERCENTILE.INC, and 0 of no values."""
    return exact(float(np.percentile(values, float(percent)))) if len(values) else Fraction(0)


def plain(value: Number | None) -> float | None:
    return None if value is None else float(value)
