"""The product as real processes."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import kombu.pools
import pytest

from ercotas.celery import app

ROOT = Path(__file__).resolve().parents[2]
ERCOTAS = [sys.executable, str(ROOT / "manage.py")]


def environment(**variables):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("DJANGO_")}
    return inherited | {name: str(value) for name, value in variables.items()}


def run_ercotas(*arguments, **variables):
    command = [*ERCOTAS, *map(str, arguments)]
    return subprocess.run(command, env=environment(**variables), capture_output=True, text=True, timeout=600)


@contextmanager
def start_ercotas(*arguments, output=None, program=ERCOTAS, cwd=None, **variables):
    """A command in its own process group, as a shell would start it. Nothing of it outlives the block."""
    process = subprocess.Popen(
        [*program, *map(str, arguments)],
        cwd=cwd,
        env=environment(**variables),
        stdout=output,
        stderr=output,
        start_new_session=True,
    )
    try:
        yield process
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(15)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def wait_until(condition, seconds=60):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still waiting after {seconds} s"
        time.sleep(0.05)
    return value


def _forget_broker_connections():
    kombu.pools.reset()
    app._pool = app.amqp._producer_pool = None


@pytest.fixture
def use_broker(monkeypatch):
    """`use_broker(url)` sends this test's tasks there, in place of the in-memory broker."""

    def use(url):
        monkeypatch.setenv("CELERY_BROKER_URL", url)
        _forget_broker_connections()

    yield use
    _forget_broker_connections()


@pytest.fixture
def worker(transactional_db, database_url, use_broker):
    """A Celery worker's process. It takes this test's tasks through the test database, and mails to files."""
    use_broker("database://")
    app.control.purge()
    with start_ercotas("worker", "--concurrency", 2, DATABASE_URL=database_url) as process:
        yield process
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)  # quicker than a warm shutdown


@pytest.fixture
def open_folder():
    """Like `tmp_path`, which PostgreSQL's account cannot enter when the tests run as root."""
    with tempfile.TemporaryDirectory(prefix="ercotas-") as name:
        Path(name).chmod(0o711)
        yield Path(name).resolve()
