from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ercotas.marketdata.command import SeriesCommand
from ercotas.marketdata.series import Series


class Command(SeriesCommand):
    help = "Print every value in the files, with the UTC start of its interval."

    def table(self, **options: Any) -> tuple[Sequence[str], Iterator[Sequence[object]]]:
        rows = (row for series in self.read_all(options) for row in _rows(series))
        return ("series", "start_utc", "minutes", "value"), rows


def _rows(series: Series) -> Iterator[Sequence[object]]:
    starts = np.datetime_as_string(pd.DatetimeIndex(series.values.index).tz_convert(None).to_numpy(), "s")
    for start, value in zip(starts.tolist(), series.values.tolist(), strict=True):
        yield series.name, f"{start}+00:00", series.minutes, value
