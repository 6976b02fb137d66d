"""Which database a command gets when DATABASE_URL names none. The demo has its own, beside the real one."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import connections

from ercotas.core.errors import Refusal
from ercotas.postgres import Cluster

REAL = "ercotas"
DEMO = "ercotas_demo"


@contextmanager
def database(*, demo: bool | None) -> Iterator[bool]:
    """Point Django and child processes at a running database, and yield whether it is new.

    With `demo=None`, take the real database unless only the demo's exists.
    """
    if os.environ.get("DATABASE_URL"):
        yield False
        return
    cluster = Cluster(settings.ERCOTAS_HOME)
    with cluster.running():
        with cluster.locked():
            existing = cluster.databases()
            if demo is None and (demo := DEMO in existing and REAL not in existing):
                print("Using the demo's database, since there is no real one yet.", file=sys.stderr)
            name = DEMO if demo else REAL
            if name not in existing:
                cluster.create_database(name)
        connections["default"].settings_dict["NAME"] = name
        os.environ["DATABASE_URL"] = cluster.url(name)
        try:
            yield name not in existing
        except Refusal:
            if name not in existing and not connections["default"].introspection.table_names():
                connections.close_all()
                cluster.drop_database(name)  # or later commands would take it for a migrated one
            raise
        finally:
            del os.environ["DATABASE_URL"]
