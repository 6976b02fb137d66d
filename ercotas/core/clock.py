"""The time by the database's clock, which every web server and worker shares."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime

from django.db import connection

from ercotas.core.market_time import MARKET_ZONE

_pretended: ContextVar[datetime | None] = ContextVar("pretended", default=None)


def now() -> datetime:
    if pretended := _pretended.get():
        return pretended
    with connection.cursor() as cursor:
        # Not now(), which stands still from the start of the transaction, even while it waits for a lock.
        cursor.execute("SELECT clock_timestamp()")
        return cursor.fetchone()[0]


def today() -> date:
    return now().astimezone(MARKET_ZONE).date()


@contextmanager
def pretend(moment: datetime) -> Iterator[None]:
    """Act at another time. For the demo and tests, which put whole years through the real services."""
    token = _pretended.set(moment)
    try:
        yield
    finally:
        _pretended.reset(token)
