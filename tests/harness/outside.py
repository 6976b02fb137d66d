"""Services that already run on this machine. Tests make a database or queue of their own, and remove it."""

import os
import secrets
from contextlib import contextmanager

import kombu
import psycopg
import pytest

DEFAULTS = {
    "DATABASE": "postgresql://postgres@127.0.0.1:5432/postgres",
    "RABBITMQ": "amqp://guest:guest@127.0.0.1:5672//",
    "REDIS": "redis://127.0.0.1:6379/0",
}


def outside_url(service):
    url = os.environ.get(f"OUTSIDE_{service}_URL") or DEFAULTS[service]
    try:
        if service == "DATABASE":
            psycopg.connect(url, connect_timeout=10).close()
        else:
            with kombu.Connection(url) as broker:
                broker.ensure_connection(max_retries=1)
    except (psycopg.OperationalError, kombu.exceptions.OperationalError) as error:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"Set OUTSIDE_{service}_URL: {error}")
    return url


@contextmanager
def scratch_queue(broker_url):
    name = f"test_ercotas_{secrets.token_hex(6)}"
    try:
        yield name
    finally:
        with kombu.Connection(broker_url) as broker:
            queue = kombu.Queue(name, kombu.Exchange(name), name)(broker)
            queue.declare()  # Redis forgets only the bindings that this connection knows
            queue.delete()
            queue.exchange.delete()
