"""An installation that a test may break: its database, broker and processes are all the test's own."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
from contextlib import ExitStack, contextmanager, suppress
from http.client import HTTPConnection
from unittest import mock
from urllib.parse import unquote

import environ
import psycopg
import pytest
import redis
from django.conf import settings
from django.contrib.contenttypes.models import ContentType
from django.core.management import call_command
from django.db import connection

from ercotas.core.models import User
from ercotas.postgres import Cluster
from tests.harness.processes import start_ercotas, wait_until

PATIENCE = 180  # seconds, for a machine that is busy with much else


def eventually(condition):
    return wait_until(condition, PATIENCE)


def kill(process):
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def _django_on(url):
    config = environ.Env.db_url_config(url)
    connection.close()
    with mock.patch.dict(connection.settings_dict, config, HOST=unquote(config["HOST"])):
        try:
            yield
        finally:
            connection.close()
            ContentType.objects.clear_cache()


@pytest.fixture(scope="module")
def own_cluster(django_db_blocker):
    """Durable, or a crash would lose commits. Never the suite's server, which may be somebody else's."""
    # A new folder each time: a process that takes over another's tests may set one module up twice.
    cluster = Cluster(settings.ERCOTAS_HOME / secrets.token_hex(4))
    with cluster.running():
        cluster.create_database("migrated")
        with django_db_blocker.unblock(), _django_on(cluster.url("migrated")):
            call_command("migrate", verbosity=0)
        yield cluster


@pytest.fixture
def stage(own_cluster, django_db_blocker, use_broker):
    """A new database, which this process uses too. The processes' output is shown if the test fails."""
    own_cluster.start()
    with psycopg.connect(own_cluster.url("postgres"), autocommit=True) as server:
        server.execute("DROP DATABASE IF EXISTS stage WITH (FORCE)")
        server.execute("CREATE DATABASE stage TEMPLATE migrated")
    with django_db_blocker.unblock(), _django_on(own_cluster.url("stage")), ExitStack() as started:
        use_broker("database://")
        yield Stage(own_cluster, started)


class Stage:
    def __init__(self, cluster, started):
        self.cluster, self.url, self._started = cluster, cluster.url("stage"), started
        self.staff = User.objects.create_user("staff", "staff@example.com", "pw", role="staff")
        self.port = free_port()

    def start(self, *arguments, output=None):
        process = self._started.enter_context(start_ercotas(*arguments, output=output, DATABASE_URL=self.url))
        self._started.callback(kill, process)  # quicker than a warm shutdown
        return process

    def start_web(self):
        return self.start("web", "--bind", f"127.0.0.1:{self.port}")

    def request(self, method, path, body=None, headers=None, timeout=PATIENCE):
        """The response, with its body in `text`."""
        web = HTTPConnection("127.0.0.1", self.port, timeout=timeout)
        try:
            web.request(method, path, body, headers or {})
            response = web.getresponse()
            response.text = response.read().decode()
            return response
        finally:
            web.close()

    def is_serving(self):
        with suppress(ConnectionError):
            return self.request("GET", "/healthz").status == 200
        return False

    @contextmanager
    def barring_writes_to(self, *models):
        """Whoever writes to these tables stops there, in the middle of their transaction."""
        holder = psycopg.connect(self.url)
        try:
            holder.execute(f"LOCK {', '.join(model._meta.db_table for model in models)} IN SHARE MODE")
            yield
        finally:
            holder.close()


def barred_writers():
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pg_locks WHERE locktype = 'relation' AND NOT granted")
        return cursor.fetchone()[0]


class Redis:
    """Keeps nothing on disk, so a restart loses every message."""

    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}"

    def start(self):
        options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(
            ["redis-server", *options], cwd=self.folder, stdout=subprocess.DEVNULL
        )
        eventually(lambda: self.queued() is not None)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def queued(self):
        with suppress(redis.ConnectionError), redis.Redis.from_url(self.url) as client:
            return client.llen("celery")
        return None


@pytest.fixture
def own_redis(tmp_path):
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed")
    server = Redis(tmp_path)
    server.start()
    yield server
    server.kill()
