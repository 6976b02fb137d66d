"""A PostgreSQL of the test run's own, started by the first test that needs it."""

import os
import secrets
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from unittest import mock
from urllib.parse import unquote, urlsplit

import environ
import psycopg
import pytest
from django.conf import settings
from django.core.management import call_command
from django.db import connection, connections

from ercotas.postgres import Cluster


@pytest.fixture(scope="session")
def postgres_url():
    if url := os.environ.get("TEST_DATABASE_URL"):
        yield url
        return
    cluster = Cluster(settings.ERCOTAS_HOME / "tests", durable=False)
    with cluster.running():
        yield cluster.url("postgres")


@contextmanager
def scratch_database(server_url):
    """The URL of a new, empty database, which is dropped afterwards."""
    name = f"test_ercotas_{secrets.token_hex(6)}"
    with psycopg.connect(server_url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
    try:
        yield urlsplit(server_url)._replace(path=f"/{name}").geturl()
    finally:
        with psycopg.connect(server_url, autocommit=True) as server:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(scope="session")
def database_url(postgres_url):
    with scratch_database(postgres_url) as url:
        yield url


def _flush_past_triggers(self, style, tables, **options):
    """Our tables refuse TRUNCATE and DELETE, except in a replica's session."""
    kept = {"django_content_type", "auth_permission"}  # slow to make again, and no test changes them
    deletes = [f"DELETE FROM {self.quote_name(table)}" for table in tables if table not in kept]
    return ["; ".join(["SET LOCAL session_replication_role = replica", *deletes])]


@pytest.fixture(scope="session")
def django_db_setup(database_url, django_test_environment, django_db_blocker):
    config = environ.Env.db_url_config(database_url)
    connection.settings_dict.update(config, HOST=unquote(config["HOST"]))
    with django_db_blocker.unblock():
        call_command("migrate", verbosity=0, run_syncdb=True)
    with mock.patch.object(type(connection.ops), "sql_flush", _flush_past_triggers):
        yield
    connections.close_all()


@pytest.fixture
def race(transactional_db):
    """`race(f, g, ...)` starts them together, each on its own connection, and lists results or exceptions."""

    def run(*callables):
        barrier = threading.Barrier(len(callables), timeout=30)

        def contend(action):
            try:
                connection.ensure_connection()
                with connection.cursor() as cursor:
                    cursor.execute("SET lock_timeout = '30s'")  # a stuck race fails rather than hangs
                barrier.wait()
                return action()
            finally:
                connections.close_all()

        with ThreadPoolExecutor(len(callables)) as pool:
            futures = [pool.submit(contend, action) for action in callables]
        return [future.exception() or future.result() for future in futures]

    return run
