import errno
import os
import socket
import time
from contextlib import closing, suppress
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandParser
from django.db import connections

from ercotas import embedded, supervisor
from ercotas.core.errors import Refusal
from ercotas.core.first_admin import setup_path
from ercotas.postgres import Cluster
from ercotas.supervisor import Child

LOOPBACK = "127.0.0.1"


class Command(BaseCommand):
    help = "Run the database, web server, worker and scheduler on this machine, until Ctrl-C."
    requires_system_checks = []  # migrate runs them

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--demo", action="store_true", help="use synthetic data, kept apart from real")
        parser.add_argument("--port", type=int, default=8000, help="default: 8000")

    def handle(self, *args: Any, demo: bool, port: int, **options: Any) -> None:
        demo = demo or settings.ERCOTAS_DEMO
        cluster = None if os.environ.get("DATABASE_URL") else Cluster(settings.ERCOTAS_HOME)
        supervisor.interrupt_once()
        with suppress(KeyboardInterrupt), _listen(port) as listener, embedded.database(demo=demo):
            address = f"http://{LOOPBACK}:{listener.getsockname()[1]}"
            settings.SITE_URL = os.environ.setdefault("SITE_URL", address).rstrip("/")
            os.environ.update(ERCOTAS_HOME=str(settings.ERCOTAS_HOME), ERCOTAS_DEMO=str(int(demo)))
            self._say(f"Preparing the database{f' in {settings.ERCOTAS_HOME}' if cluster else ''}...")
            call_command("migrate", verbosity=0, skip_checks=False)
            welcome = _demo_logins() if demo else _first_login()
            connections.close_all()
            self._supervise(listener, cluster, [f"ercotas is ready at {address}/", *welcome])
        self._say("Stopped.")

    def _supervise(self, listener: socket.socket, cluster: Cluster | None, welcome: list[str]) -> None:
        web = Child("web", "--bind", f"fd://{listener.fileno()}", pass_fds=(listener.fileno(),))
        children = [web, Child("worker"), Child("scheduler")]
        announced = False
        with supervisor.running(children):
            while True:
                if cluster and not cluster.is_up():
                    with cluster.locked():
                        cluster.start()
                for child in children:
                    child.revive()
                if not announced and (announced := _is_healthy(listener.getsockname()[1])):
                    self._say("\n".join(["", *welcome, "Press Ctrl-C to stop."]))
                time.sleep(0.5)

    def _say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()


def _listen(port: int) -> socket.socket:
    """Take the port first and hand it to gunicorn later, so that a busy one fails before anything starts."""
    try:
        return socket.create_server((LOOPBACK, port))
    except (OSError, OverflowError) as error:
        cause = (
            "is in use" if getattr(error, "errno", None) == errno.EADDRINUSE else f"is not usable: {error}"
        )
        raise Refusal(f"Port {port} {cause}. Choose another with --port.") from error


def _is_healthy(port: int) -> bool:
    with suppress(OSError, HTTPException), closing(HTTPConnection(LOOPBACK, port, timeout=3)) as web:
        web.request("GET", "/healthz")
        return web.getresponse().status == HTTPStatus.OK
    return False


def _demo_logins() -> list[str]:
    from ercotas import demo  # only here: it loads every app's calculations

    return ["This is the demo, with synthetic data.", "", *demo.login_table(demo.ensure_demo()), ""]


def _first_login() -> list[str]:
    path = setup_path()
    return [f"There are no users yet. Create the first at {settings.SITE_URL}{path}"] if path else []
