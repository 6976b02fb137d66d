from ercotas.marketdata.layouts import read_series
from ercotas.marketdata.prices import exact


def read_prices(sources):
    return {series.name: exact(series.values) for series in read_series(sources).series}
