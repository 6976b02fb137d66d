"""Every reader that needs no database, with the clean file that it starts from."""

import datetime as dt

from ercotas.core.tabular import Source, read_table
from ercotas.marketdata.layouts.mapping import ColumnMapping, sample
from ercotas.marketdata.layouts.reading import read_series, unrecognised
from procurement.ers import files as ers
from procurement.ers.offer_workbook import read_offers
from procurement.ers.services.factors import FACTOR_COLUMNS
from procurement.ers.verification import verify
from procurement.rrs import disclosure, entries, watch_files
from procurement.rrs import files as rrs
from procurement.rrs.file_hours import place_hours
from procurement.rrs.services import shares
from procurement.services.resources import RESOURCE_COLUMNS
from requirements import files as requirements
from requirements.ramps.files import read_curve
from requirements.services.uploads import _read_reserve
from tests.ers import test_bundles as bundles
from tests.input.samples import SAMPLES

MAPPING = "time=Day,hour=HE,stamps=end,load=North+South"


def _clean(name):
    return Source.from_text(SAMPLES[name], name)


def _values(table):
    table.raise_problems()
    return [row.values for row in table.rows]


def _own_bids(source):
    table = entries.read_entries(source, dt.date(2025, 7, 15))
    place_hours(table, ("bid",))
    return _values(table)


def _series(source, mapping=None):
    if not mapping and (sheet := unrecognised(source, ())):
        sample(sheet, rows=5)
    found = read_series([source], mapped={source: ColumnMapping.parse(mapping)} if mapping else None)
    return found.series


def _disclosure_files():
    for service in disclosure.SERVICES:
        yield (
            f"Delivery Date,Hour Ending,MW Offered,{service} Offer "
            "Price\n07/15/2024,01,947.3,0\n07/15/2024,01,1200,4.25\n"
        )
        for total in ("Cleared", "Self-Arranged"):
            yield f"Delivery Date,Hour Ending,Total {total} AS - {service}\n07/15/2024,1,459.1\n"


_OFFER_CURVE, *_OTHER_EIGHT = _disclosure_files()
_BUNDLE = bundles.made()


def _bundle_with(name):
    return _BUNDLE[name], lambda source: verify(
        Source("b.zip", bundles.zipped(_BUNDLE | {name: source.content}))
    )


_READ = {
    "ers-offers": lambda source: ers.read_book(source, _clean("ers-periods")),
    "ers-periods": ers.read_periods,
    "ers-plan": ers.read_plan,
    "rrs-bids": lambda source: rrs.read_book(source, _clean("rrs-hours")),
    "rrs-hours": lambda source: rrs.read_book(_clean("rrs-bids"), source),
    "power-curve": read_curve,
    "own-offers": lambda source: _values(read_offers(source, "ALDER")),
    "own-bids": _own_bids,
    "factors": lambda source: _values(read_table(source, FACTOR_COLUMNS)),
    "shares": lambda source: _values(read_table(source, shares.COLUMNS)),
    "resources": lambda source: _values(read_table(source, RESOURCE_COLUMNS)),
    "registrations": lambda source: watch_files.read_registrations(
        source, {"ALDER_COLD": "A", "ALDER_MILL": "A"}
    ),
    "telemetry": watch_files.read_telemetry,
    "exhaustion": requirements.read_exhaustion,
    "cps1": requirements.read_cps1,
    "earlier": requirements.read_requirements,
    "wind-table": requirements.read_wind_table,
    "reserve": _read_reserve,
    "series": _series,
    "prices": _series,
    "mapped": lambda source: _series(source, MAPPING),
}
READERS = {name: (SAMPLES[name], read) for name, read in _READ.items()} | {
    "disclosure": (
        _OFFER_CURVE,
        lambda source: disclosure.read_disclosure([source, *map(Source.from_text, _OTHER_EIGHT)]),
    ),
    "mapping": (MAPPING, lambda source: _series(_clean("mapped"), source.content.decode(errors="replace"))),
    "bundle-manifest": _bundle_with("manifest.json"),
    "bundle-awards": _bundle_with("awards.csv"),
    "bundle-zip": (bundles.zipped(_BUNDLE), verify),
}
