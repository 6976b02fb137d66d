import os
import re
import signal
from contextlib import contextmanager, suppress
from http.client import HTTPConnection

import psutil
import pytest

from tests.harness.processes import run_ercotas, start_ercotas, wait_until


@pytest.fixture
def home(open_folder):
    """Too long for a socket's path, and with a space."""
    return open_folder / "my data" / ("long" * 25)


@contextmanager
def serve(home, log):
    with (
        log.open("w") as output,
        start_ercotas("serve", "--port", 0, output=output, ERCOTAS_HOME=home) as server,
    ):
        wait_until(lambda: "Ctrl-C" in log.read_text() or server.poll() is not None)
        assert server.poll() is None, log.read_text()
        yield server, int(re.search(r"ready at http://127.0.0.1:(\d+)/", log.read_text())[1])


def health(port):
    web = HTTPConnection("127.0.0.1", port, timeout=60)
    web.request("GET", "/healthz")
    status = web.getresponse().status
    web.close()
    return status


def postmaster(home):
    return psutil.Process(int((home / "postgres" / "postmaster.pid").read_text().split()[0]))


def child(server, name):
    for process in psutil.Process(server.pid).children():
        with suppress(psutil.NoSuchProcess):
            if name in process.cmdline():
                return process
    return None


def alive(processes):
    def is_alive(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return [process for process in processes if is_alive(process)]


def test_serve_starts_from_nothing_stops_whole_and_keeps_its_data(home, tmp_path):
    log = tmp_path / "log"
    with serve(home, log) as (server, port):
        assert health(port) == 200
        assert "no users yet" in log.read_text()
        assert (home / "secret_key").stat().st_mode & 0o777 == 0o600
        key = (home / "secret_key").read_text()

        added = run_ercotas("createsuperuser", "--noinput", "--username", "ada", ERCOTAS_HOME=home)
        assert added.returncode == 0, added.stderr
        assert health(port) == 200, "a command that shared the database must leave it running"

        processes = [*psutil.Process(server.pid).children(recursive=True), postmaster(home)]
        assert all(child(server, name) for name in ("web", "worker", "scheduler"))
        os.killpg(server.pid, signal.SIGINT)
        assert server.wait(30) == 0
        assert not (home / "postgres" / "postmaster.pid").exists()
        wait_until(lambda: not alive(processes), seconds=5)
        assert "Traceback" not in log.read_text()

    with serve(home, log) as (server, port):
        assert "no users yet" not in log.read_text()
        assert (home / "secret_key").read_text() == key

        first_web = child(server, "web")
        first_web.kill()
        wait_until(lambda: (web := child(server, "web")) and web != first_web)
        assert health(port) == 200

        server.terminate()
        assert server.wait(30) == 0
        assert not (home / "postgres" / "postmaster.pid").exists()
