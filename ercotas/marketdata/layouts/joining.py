"""Joining what several sheets say of one series."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ercotas.marketdata.layouts.parts import Part
from ercotas.marketdata.series import Series


def join(parts: list[Part], notes: list[str]) -> Series:
    """Put a series' parts in time order. A value given twice must be the same both times."""
    parts = _best_ranked(parts, notes)
    starts = np.concatenate([part.starts for part in parts])
    order = np.argsort(starts, kind="stable")
    starts, values = starts[order], np.concatenate([part.values for part in parts])[order]
    first = np.append(True, starts[1:] != starts[:-1])
    name, minutes = parts[0].name, parts[0].minutes
    if not first.all():
        original = np.flatnonzero(first)[np.cumsum(first) - 1]
        clashes = values != values[original]
        _refuse_clashes(parts, order[clashes], order[original[clashes]])
        notes.append(
            f"{name}: {np.sum(~first):,} given more than once with the same value, and counted once."
        )
    index = pd.DatetimeIndex(starts[first], tz="UTC", name="start_utc")
    zones = tuple(dict.fromkeys(part.layout.zone.key for part in parts if part.layout.zone))
    if len(zones) > 1:
        notes.append(f"{name}: The files come from different time zones ({' and '.join(zones)}).")
    return Series(name, minutes, pd.Series(values[first], index=index, name=name), zones)


def _best_ranked(parts: list[Part], notes: list[str]) -> list[Part]:
    """ERCOT's wind and solar workbooks repeat the load, metered another way. A better source replaces it."""

    def rank(part: Part) -> int:
        return part.layout.ranks.get(part.name, 0)

    kept = []
    for part in parts:
        better = [other for other in parts if rank(other) < rank(part)] if rank(part) else []
        if better and (taken := np.isin(part.starts, np.concatenate([one.starts for one in better]))).any():
            notes.append(
                f"{part.grid.name}: {taken.sum():,} of its {part.name} values are not used, because "
                f"{min(better, key=rank).grid.name} is the better source for those intervals."
            )
            left = ~taken
            part = replace(
                part, starts=part.starts[left], values=part.values[left], positions=part.positions[left]
            )
        kept.append(part)
    return kept


def _refuse_clashes(parts: list[Part], later: NDArray[np.intp], earlier: NDArray[np.intp]) -> None:
    offsets = np.cumsum([0] + [len(part.starts) for part in parts])

    def locate(index: int) -> tuple[Part, int]:
        number = int(np.searchsorted(offsets, index, side="right")) - 1
        return parts[number], index - offsets[number]

    for (part, at), (other, other_at) in zip(map(locate, later), map(locate, earlier), strict=True):
        where = f"row {other.grid.row_number(other.positions[other_at])}"
        where += "" if other.grid is part.grid else f" of {other.grid.name}"
        message = f"The same interval has a different {part.name} ({other.values[other_at]:.15g}) in {where}."
        part.grid.refuse(part.positions[at : at + 1], part.column, message)
