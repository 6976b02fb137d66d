"""The published files' own clock-change rows. The values were read off the files, not from the product."""

import pandas as pd
import pytest

from ercotas.core.tabular import Source
from ercotas.marketdata.layouts import read_series

# For each set of files: the series, its step, its missing intervals, and runs of values from a UTC start.
CASES = {
    "load-wind/WindGenTotalLoadYTD_2011_*": ("load", 5, None, {
        "2011-03-13 09:55": [5167, 5173], "2011-11-06 08:55": [5393, 5384], "2011-11-06 09:55": [5385, 5390],
    }),
    "load-wind/WindGenTotalLoadYTD_2012_*": ("wind", 5, None, {
        "2012-03-11 09:55": [430, 483], "2012-11-04 08:55": [484, 404], "2012-11-04 09:55": [360, 369],
    }),
    "load-wind/ERCOT_20*.xls": ("load", 60, 0, {
        "2009-03-08 07:00": [24670.37, 23762.32], "2009-11-01 06:00": [23009.33, 22327.80, 22101.80],
        "2010-03-14 07:00": [23611.82, 23151.51], "2010-11-07 06:00": [24059.90, 24606.65, 23866.57],
    }),
    "load-wind/wind_2024.xlsx": ("wind", 60, 0, {
        "2024-03-10 06:00": [4782.25, 5261.25, 5509.70],
        "2024-11-03 05:00": [22178.74, 21332.88, 19788.26, 21074.77],
    }),
    "load-wind/solar_2024.xlsx": ("solar", 60, 0, {
        "2024-03-10 06:00": [0.380, 0.379, 0.409], "2024-11-03 05:00": [0.531, 0.555, 0.537, 0.561],
    }),
    "load-wind/Native_Load_2024.xlsx": ("load", 60, 0, {
        "2024-03-10 07:00": [38588.27, 38373.81], "2024-11-03 06:00": [45977.77, 44626.24, 43992.27],
    }),
    "load-wind/IntGenbyFuel2024.xlsx": ("wind", 15, 0, {
        "2024-03-10 07:45": [4 * 1328.6515, 4 * 1337.6821],
        "2024-11-03 06:45": [4 * x for x in (5104.071, 4945.939, 4845.063, 4888.919, 5064.114, 5155.354)],
    }),
    # These two are stamped in UTC, an hour before the starts given here.
    "forecasts/load_actual*": ("load", 60, 0, {
        "2017-03-12 07:00": [27784.79, 27090.23], "2017-11-05 06:00": [33917.03, 32948.02, 32263.42],
        "2018-03-11 07:00": [30862.46, 30133.51], "2018-11-04 06:00": [29408.49, 28585.24, 28143.16],
    }),
    "forecasts/load_day_ahead*": ("load_forecast", 60, 0, {
        "2017-03-12 07:00": [28285.92, 27577.99], "2017-11-05 06:00": [32442.84, 33070.16, 32911.70],
        "2018-03-11 07:00": [29768.44, 28470.68], "2018-11-04 06:00": [29442.00, 29295.94, 28493.49],
    }),
    "forecasts/wind_gen*": ("wind_forecast", 60, 0, {"2025-04-08 22:00": [11223.5, 12599.7]}),
    "prices/DAMASMCPC_*": ("price_reg_up", 60, 0, {
        "2022-03-13 07:00": [9.38, 8.26], "2022-11-06 06:00": [2.25, 2.21],
        "2023-03-12 07:00": [3, 2.98], "2023-11-05 06:00": [1.83, 2.5],
        "2024-03-10 07:00": [2.33, 2.45], "2024-11-03 06:00": [0.55, 0.84], "2025-03-09 07:00": [0.5, 0.3],
    }),
    "prices/as_prices_long_*": ("price_rrs", 60, None, {
        "2011-11-06 06:00": [6, float("nan"), 4], "2012-03-11 07:00": [2, 2],
        "2012-11-04 06:00": [4.1, 4.5, 3.95],
        "2013-03-10 07:00": [5, 4.6], "2013-11-03 06:00": [35, 25, 25, 55],
    }),
}  # fmt: skip


@pytest.mark.parametrize("pattern", CASES)
def test_a_published_files_clock_change_rows_land_on_their_utc_instants(shared, pattern):
    name, minutes, missing, runs = CASES[pattern]
    reading = read_series(map(Source.from_path, sorted((shared / "data").glob(pattern))))
    (series,) = (one for one in reading.series if one.name == name)
    assert series.minutes == minutes
    regular = series.values.asfreq(f"{minutes}min")
    assert missing in (None, regular.isna().sum())
    for start, expected in runs.items():
        found = regular[pd.Timestamp(start, tz="UTC") :].iloc[: len(expected)]
        assert found.tolist() == pytest.approx(
            expected, abs=0.0006 if name == "solar" else 0.006, nan_ok=True
        )
