"""PostgreSQL advisory locks, for things that have no row to lock."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import Error, connection


def _space(name: str) -> int:
    return zlib.crc32(name.encode()) >> 1


def lock_until_commit(name: str, key: int = 0, *, shared: bool = False) -> None:
    function = "pg_advisory_xact_lock_shared" if shared else "pg_advisory_xact_lock"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s, %s)", [_space(name), key])


@contextmanager
def try_lock(name: str, key: int) -> Iterator[bool]:
    """Hold a lock across transactions, if it is free. The database frees it when its process dies."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s, %s)", [_space(name), key])
        taken = cursor.fetchone()[0]
    try:
        yield taken
    finally:
        if taken:
            # A lost connection has let go of the lock already.
            with suppress(Error), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s, %s)", [_space(name), key])


def any_held(name: str) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT EXISTS (SELECT FROM pg_locks JOIN pg_database ON database = pg_database.oid"
            " WHERE locktype = 'advisory' AND classid = %s AND granted AND datname = current_database())",
            [_space(name)],
        )
        return cursor.fetchone()[0]
