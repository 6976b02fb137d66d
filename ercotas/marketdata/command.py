"""The base of the commands that read series. It needs no database."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import pandas as pd
from django.core.management.base import CommandParser

from ercotas.core.errors import Refusal
from ercotas.core.file_command import FileCommand
from ercotas.core.market_time import MARKET_ZONE
from ercotas.core.tabular import Source
from ercotas.marketdata.layouts import read_series
from ercotas.marketdata.layouts.mapping import EXAMPLE, ColumnMapping, zone_named
from ercotas.marketdata.series import Series


@dataclass(frozen=True)
class SeriesFiles:
    """Each series at its finest step, on a sorted index of UTC starts. A missing value has no entry."""

    series: dict[str, pd.Series]
    minutes: dict[str, int]
    zone: ZoneInfo  # of local days and hours


class SeriesCommand(FileCommand):
    """A subclass that adds arguments calls `super().add_arguments` too."""

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "files", nargs="+", metavar="FILE", help="time series, as their publishers made them"
        )
        parser.add_argument(
            "--timezone",
            metavar="ZONE",
            help=(
                "of stamps without an offset, and of local hours (default: the layout's own, else "
                "America/Chicago)"
            ),
        )
        parser.add_argument(
            "--map",
            nargs=2,
            action="append",
            default=[],
            metavar=("FILE", "MAPPING"),
            help=f"how to read one of the files, as in {EXAMPLE}; hour=, flag= and zone= are optional",
        )

    def read_all(self, options: Mapping[str, Any]) -> list[Series]:
        """Every series at every step, in order of name and step. Notes go to standard error."""
        sources = {Path(path).resolve(): Source.from_path(path) for path in options["files"]}
        mapped = {}
        for path, text in options["map"]:
            if (source := sources.get(Path(path).resolve())) is None or source in mapped:
                raise Refusal(f"--map {path}: List this among the files, and map it once.")
            mapped[source] = ColumnMapping.parse(text)
        reading = read_series(sources.values(), options["timezone"], mapped=mapped)
        for note in reading.notes:
            self.note(note)
        return reading.series

    def read(self, options: Mapping[str, Any]) -> SeriesFiles:
        finest: dict[str, Series] = {}
        for one in self.read_all(options):
            if (used := finest.setdefault(one.name, one)) is not one:
                self.note(
                    f"{one.name}: The {used.minutes}-minute values are used, not the "
                    f"{one.minutes}-minute ones."
                )
        zones = sorted({zone for one in finest.values() for zone in one.zones})
        if len(zones) > 1 and not options["timezone"]:
            raise Refusal(
                f"The files come from different time zones ({' and '.join(zones)}). Give one system's."
            )
        return SeriesFiles(
            {name: one.values for name, one in finest.items()},
            {name: one.minutes for name, one in finest.items()},
            zone_named(options["timezone"] or next(iter(zones), MARKET_ZONE.key)),
        )
