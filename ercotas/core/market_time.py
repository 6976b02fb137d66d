"""The market's clock: operating days and their hours, across both clock changes."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

MARKET_ZONE = ZoneInfo("America/Chicago")
HOUR = timedelta(hours=1)


@dataclass(frozen=True, order=True, slots=True)
class MarketHour:
    """One hour of an operating day. `repeated` marks autumn's second, standard-time, HE 2."""

    start_utc: datetime
    day: date
    hour_ending: int
    repeated: bool

    @property
    def label(self) -> str:
        return f"{self.hour_ending}*" if self.repeated else str(self.hour_ending)


def day_start(day: date, zone: ZoneInfo = MARKET_ZONE) -> datetime:
    """The UTC instant at which a local day begins."""
    return datetime.combine(day, time.min, zone).astimezone(UTC)


@lru_cache(maxsize=8192)
def day_hours(day: date, zone: ZoneInfo = MARKET_ZONE) -> tuple[MarketHour, ...]:
    """A day's hours in order: 23 in spring (no HE 3), 25 in autumn (HE 2 twice), else 24."""
    first = day_start(day, zone)
    count = (day_start(day + timedelta(days=1), zone) - first) // HOUR
    starts = (first + index * HOUR for index in range(count))
    return tuple(_hour_starting(start, zone) for start in starts)


def _hour_starting(start_utc: datetime, zone: ZoneInfo) -> MarketHour:
    local = start_utc.astimezone(zone)
    return MarketHour(start_utc, local.date(), local.hour + 1, repeated=bool(local.fold))
