"""Reading time series from the files that their publishers make. Needs no database."""

from ercotas.marketdata.layouts.reading import Reading, read_series

__all__ = ["Reading", "read_series"]
