"""The series store: reading as of any import, comparing files with what is stored, and appending.

A series is kept as one array of float64 per step and UTC month, with NaN for a missing value. An import
adds a whole new array for each month that it changes and touches no older one, so a read fetches one row
per month however many years or corrections there are.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction
from itertools import groupby, pairwise
from operator import itemgetter
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from django.db.models import Count, Max, QuerySet
from numpy.typing import NDArray

from ercotas.core import bulk
from ercotas.core.market_time import MARKET_ZONE
from ercotas.core.money import round_down
from ercotas.marketdata.models import Block, DataImport, Exclusion
from ercotas.marketdata.prices import exact
from ercotas.marketdata.series import Excluded, Series

FLOAT = np.dtype("<f8")


@dataclass(frozen=True)
class Coverage:
    """What is stored of one series at one step. `end` is the end of its last interval."""

    name: str
    minutes: int
    start: datetime
    end: datetime
    count: int
    zone: ZoneInfo

    @property
    def missing(self) -> int:
        return (self.end - self.start) // pd.Timedelta(minutes=self.minutes) - self.count

    @property
    def percent(self) -> Decimal:
        """Rounded down, so that a series with a gap never shows 100."""
        return round_down(Fraction(100 * self.count, self.count + self.missing))


@dataclass(frozen=True)
class Correction:
    start: datetime
    before: float
    after: float
    version: int


def latest_version() -> int:
    """The number of the last import, or 0. Pass it to `read` later to see the data as they are now."""
    return DataImport.objects.aggregate(latest=Max("version"))["latest"] or 0


def read(
    name: str, start: datetime, end: datetime, *, minutes: int | None = None, version: int | None = None
) -> pd.Series:
    """Every interval that starts in [start, end), on a regular UTC index, with NaN where none is stored.

    Without `minutes` this is the finest step that has a value in the span; steps are never mixed. The
    result is empty if no step has one.
    """
    if start.tzinfo is None or end.tzinfo is None:
        raise ValueError("start and end need a time zone")
    blocks = _current(version).filter(name=name, month__range=(_month_of(start), _month_of(end)))
    if minutes is not None:
        blocks = blocks.filter(minutes=minutes)
    for step, months in groupby(blocks, key=lambda block: block.minutes):
        first, stop = (-int(-moment.timestamp() // (step * 60)) for moment in (start, end))
        values = np.full(max(stop - first, 0), np.nan)
        for block in months:
            stored, offset = np.frombuffer(block.values, FLOAT), _slot(block.month, step) - first
            piece = stored[max(-offset, 0) : max(len(values) - offset, 0)]
            values[max(offset, 0) :][: len(piece)] = piece
        if not np.isnan(values).all():
            origin = _moment(first, step)
            index = pd.date_range(origin, periods=len(values), freq=f"{step}min", unit="s", name="start_utc")
            return pd.Series(values, index=index, name=name)
    return pd.Series([], index=pd.DatetimeIndex([], tz="UTC", name="start_utc"), name=name, dtype=float)


def hourly_prices(
    name: str, start_utc: datetime, end_utc: datetime, *, version: int | None = None
) -> dict[datetime, Decimal]:
    """The stored prices of the hours in [start_utc, end_utc). A missing hour has no entry."""
    return exact(read(name, start_utc, end_utc, minutes=60, version=version))


def exclusions(names: Iterable[str], start: datetime, end: datetime) -> list[Excluded]:
    """The exclusions in force that touch [start, end). A study keeps a copy, as they may be lifted later."""
    rows = Exclusion.objects.filter(name__in=list(names), start__lt=end, end__gt=start, lifted_at=None)
    return [
        Excluded(row.name, row.start, row.end, row.reason, str(row.created_by or "system"), row.created_at)
        for row in rows.select_related("created_by")
    ]


def zone_of(
    name: str,
    start: datetime | None = None,
    end: datetime | None = None,
    *,
    minutes: int | None = None,
    version: int | None = None,
) -> ZoneInfo:
    """A series' local zone: that of its finest values in the span, or else its last import's."""
    blocks = Block.objects.filter(name=name)
    if version is not None:
        blocks = blocks.filter(data_import_id__lte=version)
    if minutes is not None:
        blocks = blocks.filter(minutes=minutes)
    zones = blocks.values_list("zone", flat=True)
    key = None
    if start and end:
        key = zones.filter(end_at__gt=start, start_at__lt=end).order_by("minutes", "-data_import_id").first()
    return ZoneInfo(key or zones.order_by("-data_import_id").first() or MARKET_ZONE.key)


def zones_of(name: str) -> set[str]:
    return set(Block.objects.filter(name=name).values_list("zone", flat=True).distinct())


def corrections(name: str, minutes: int, start: datetime, end: datetime, *, limit: int) -> list[Correction]:
    """The values in [start, end) that a later import replaced: at most `limit`, latest months first."""
    blocks = Block.objects.filter(name=name, minutes=minutes, month__range=(_month_of(start), _month_of(end)))
    rewritten = blocks.values("month").annotate(versions=Count("pk")).filter(versions__gt=1).values("month")
    found = []
    ordered = blocks.filter(month__in=rewritten).order_by("-month", "-data_import_id")
    for new, old in pairwise(ordered.iterator(chunk_size=24)):
        if new.month != old.month:
            continue
        before, after = np.frombuffer(old.values, FLOAT), np.frombuffer(new.values, FLOAT)
        for at in np.flatnonzero(~np.isnan(before) & (before != after)):
            if start <= (moment := _moment(_slot(new.month, minutes) + int(at), minutes)) < end:
                found.append(Correction(moment, float(before[at]), float(after[at]), new.data_import_id))
                if len(found) == limit:
                    return found
    return found


def coverage(name: str | None = None) -> list[Coverage]:
    found = []
    blocks = _current(None) if name is None else _current(None).filter(name=name)
    rows = blocks.values("name", "minutes", "count", "start_at", "end_at", "zone")
    for (series, minutes), group in groupby(rows, key=itemgetter("name", "minutes")):
        months = list(group)
        count = sum(block["count"] for block in months)
        first, last = months[0], months[-1]
        found.append(
            Coverage(series, minutes, first["start_at"], last["end_at"], count, ZoneInfo(last["zone"]))
        )
    return found


def names() -> list[str]:
    return list(Block.objects.order_by("name").values_list("name", flat=True).distinct())


def stored_values(series: Series, *, version: int) -> NDArray[np.float64]:
    """What the store held at `version` for each interval of `series`, or NaN."""
    return np.concatenate([stored[slots] for _, stored, slots, _ in _months(series, version)])


def changed_since(version: int, series: Sequence[Series]) -> bool:
    """Whether a later import has changed what is stored for any interval of these series."""
    latest = latest_version()
    return latest != version and not all(
        np.array_equal(
            stored_values(one, version=version), stored_values(one, version=latest), equal_nan=True
        )
        for one in series
    )


def append(data_import: DataImport, series: Series) -> None:
    """Add the months that `series` changes. The caller holds the import lock."""
    blocks = []
    zone = series.zones[0] if series.zones else zone_of(series.name, *series.span).key
    for month, stored, slots, values in _months(series, data_import.version - 1):
        if np.array_equal(stored[slots], values):
            continue
        stored[slots] = values
        filled = _slot(month, series.minutes) + np.flatnonzero(~np.isnan(stored))
        blocks.append(
            Block(
                data_import=data_import,
                name=series.name,
                minutes=series.minutes,
                month=month,
                values=stored.tobytes(),
                zone=zone,
                count=len(filled),
                start_at=_moment(filled[0], series.minutes),
                end_at=_moment(filled[-1] + 1, series.minutes),
            )
        )
    bulk.insert_binary(Block, blocks)


def _current(version: int | None) -> QuerySet[Block]:
    """Each month's newest block at `version`, in order of series, step and month."""
    blocks = Block.objects.all() if version is None else Block.objects.filter(data_import_id__lte=version)
    return blocks.order_by("name", "minutes", "month", "-data_import_id").distinct("name", "minutes", "month")


def _months(
    series: Series, version: int
) -> Iterator[tuple[date, NDArray[np.float64], NDArray[np.int64], NDArray[np.float64]]]:
    """For each month of `series`: the stored array, and the series' slots in it and values."""
    starts = pd.DatetimeIndex(series.values.index).tz_convert(None).to_numpy().astype("datetime64[m]")
    months = np.arange(starts[0].astype("datetime64[M]"), starts[-1].astype("datetime64[M]") + 2)
    edges = np.searchsorted(starts, months.astype("datetime64[m]"))
    blocks = _current(version).filter(
        name=series.name, minutes=series.minutes, month__range=(months[0].item(), months[-2].item())
    )
    held = dict(blocks.values_list("month", "values"))
    slots, values = starts.astype(np.int64) // series.minutes, series.values.to_numpy(dtype=float)
    for index in np.flatnonzero(np.diff(edges)):
        month, rows = months[index].item(), slice(edges[index], edges[index + 1])
        first, stop = (_slot(edge.item(), series.minutes) for edge in months[index : index + 2])
        stored = np.frombuffer(held[month], FLOAT) if month in held else np.full(stop - first, np.nan)
        yield month, stored.astype(FLOAT), slots[rows] - first, values[rows]


def _month_of(moment: datetime) -> date:
    return moment.astimezone(UTC).date().replace(day=1)


def _slot(month: date, minutes: int) -> int:
    """The number of the month's first interval, counted from 1970."""
    return (month - date(1970, 1, 1)).days * 1440 // minutes


def _moment(slot: int, minutes: int) -> datetime:
    return datetime.fromtimestamp(int(slot) * minutes * 60, UTC)
