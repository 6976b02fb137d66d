import io
from statistics import median
from time import perf_counter

import numpy as np
import pandas as pd
import pytest
from django.db import connection

from ercotas.core.tabular import Source
from ercotas.marketdata import services

NAMES = ("load", "wind", "solar", "wind_forecast")
ROWS = 250_000


def synthetic(year):
    starts = np.datetime64(f"{year}-01-01T00:00:00") + np.arange(ROWS) * np.timedelta64(5, "m")
    values = np.random.default_rng(year).uniform(0, 60_000, (ROWS, len(NAMES))).round(1)
    index = pd.Index(np.char.add(starts.astype(str), "+00:00"), name="interval_start")
    return pd.DataFrame(values, index, NAMES).to_csv().encode()


def read_and_copy(content):
    """The least that could be done: the file goes as it is into a table with no index, four values a row."""
    pd.read_csv(io.BytesIO(content))
    with connection.cursor() as cursor, cursor.copy("COPY bare FROM STDIN (FORMAT csv, HEADER)") as copy:
        copy.write(content)


@pytest.mark.django_db(transaction=True)
def test_importing_a_million_values(report):
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE TABLE bare (start timestamptz, {', '.join(f'{n} float8' for n in NAMES)})")
    bare, full = [], []
    for year in range(2000, 2015, 3):
        content = synthetic(year)
        start = perf_counter()
        read_and_copy(content)
        copied = perf_counter()
        saved = services.import_sources(sources=[Source("synthetic.csv", content)], user=None)
        bare.append(copied - start)
        full.append(perf_counter() - copied)
        assert saved.new_count == ROWS * len(NAMES)
    with connection.cursor() as cursor:
        cursor.execute("DROP TABLE bare")
    report("A million values, by pandas.read_csv and a bare COPY", median(bare), "s")
    report("A million values, imported", median(full), "s")
    report("The import against read_csv and COPY", median(full) / median(bare), "times", at_most=2)
