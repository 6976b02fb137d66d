"""What a set of files would change in the store. It is shown before saving, and kept with the import."""

from dataclasses import asdict
from typing import Any, TypedDict

import numpy as np
import pandas as pd

from ercotas.marketdata import catalogue, store
from ercotas.marketdata.layouts import Reading
from ercotas.marketdata.series import Series, find_gaps

EXAMPLES = 20  # corrections and gaps listed for each series


class Report(TypedDict):
    """JSON, in which the keys `start` and `end` hold instants."""

    version: int
    new: int
    corrected: int
    series: list[dict[str, Any]]
    corrections: list[dict[str, Any]]
    gaps: list[dict[str, Any]]
    notes: list[str]
    warnings: list[str]


def compare(reading: Reading, *, version: int) -> Report:
    report = Report(
        version=version,
        new=0,
        corrected=0,
        series=[],
        corrections=[],
        gaps=[],
        notes=reading.notes,
        warnings=[],
    )
    for series in reading.series:
        _add(report, series)
        zones = store.zones_of(series.name) | set(series.zones)
        if series.zones and len(zones) > 1:
            report["warnings"].append(
                f"{catalogue.title(series.name)} would mix data from {' and '.join(sorted(zones))}, "
                "which are "
                "probably different power systems. A study must not span both."
            )
    return report


def _add(report: Report, series: Series) -> None:
    starts, values = series.values.index, series.values.to_numpy()
    stored = store.stored_values(series, version=report["version"])
    new = int(np.isnan(stored).sum())
    corrected = np.flatnonzero(~np.isnan(stored) & (stored != values))
    gap_count, gaps = find_gaps(series, limit=EXAMPLES)
    which = {"name": series.name, "minutes": series.minutes}
    report["new"] += new
    report["corrected"] += len(corrected)
    report["series"].append(
        {
            **which,
            "start": starts[0],
            "end": starts[-1] + pd.Timedelta(minutes=series.minutes),
            "new": new,
            "same": len(values) - new - len(corrected),
            "corrected": len(corrected),
            "gaps": gap_count,
        }
    )
    report["corrections"] += [
        {**which, "start": starts[at], "before": float(stored[at]), "after": float(values[at])}
        for at in corrected[:EXAMPLES]
    ]
    report["gaps"] += [which | asdict(gap) for gap in gaps]
