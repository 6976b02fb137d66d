"""How dates, times and counts read in pages and messages."""

from datetime import date, datetime, tzinfo

from ercotas.core.market_time import MARKET_ZONE


def day(value: date) -> str:
    return f"{value.day} {value:%b %Y}"


def moment(value: datetime, *, seconds: bool = False, zone: tzinfo = MARKET_ZONE) -> str:
    """`20 Dec 2026, 13:00 CST`."""
    local = value.astimezone(zone)
    return f"{day(local)}, {local:%H:%M:%S %Z}" if seconds else f"{day(local)}, {local:%H:%M %Z}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
