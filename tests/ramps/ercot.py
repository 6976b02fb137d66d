"""ERCOT's published 60-minute ramps for 6 November 2009 to 24 April 2010, and the workbooks behind them."""

import csv
import io

import pytest

START, END = "2009-11-06", "2010-04-24"
PUBLISHED = {  # 99.9th, 95th and 75th percentiles, and the average
    ("load", "up"): (5291.63, 3930.02, 1640.19, 1189.15),
    ("load", "down"): (3482.89, 2495.23, 1455.71, 963.72),
    ("wind", "up"): (1983.58, 976.08, 417.80, 305.35),
    ("wind", "down"): (1868.42, 842.57, 402.68, 288.50),
    ("net_load", "up"): (5558.57, 3863.53, 1677.21, 1217.62),
    ("net_load", "down"): (3726.71, 2613.50, 1518.82, 1028.38),
}


def workbooks(shared):
    return [shared / "data" / "load-wind" / f"ERCOT_{year}_Hourly_Wind_Output.xls" for year in (2009, 2010)]


def figures(text):
    return {
        (row["series"], int(row["minutes"]), row["direction"]): tuple(
            float(row[name]) if row[name] else None for name in ("p99_9", "p95", "p75", "mean")
        )
        for row in csv.DictReader(io.StringIO(text))
    }


def check_within_8_percent(text):
    found = figures(text)
    assert {minutes for _, minutes, _ in found} == {60, 180}
    for (series, direction), published in PUBLISHED.items():
        assert found[series, 60, direction] == pytest.approx(published, rel=0.08), (series, direction)
