from typing import Any

from django.core.handlers.wsgi import WSGIHandler
from django.core.management.base import BaseCommand, CommandParser
from django.db import connections
from gunicorn.app.base import BaseApplication


class WebServer(BaseApplication):
    def __init__(self, **options: Any) -> None:
        self.options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> WSGIHandler:
        from ercotas.wsgi import application

        connections.close_all()  # the workers are forked next, and must not share one
        return application


class Command(BaseCommand):
    help = "Run the web server alone."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--bind", default="127.0.0.1:8000", help="default: 127.0.0.1:8000")
        parser.add_argument("--workers", type=int, default=2, help="processes (default: 2)")
        parser.add_argument("--threads", type=int, default=8, help="threads in each (default: 8)")

    def handle(self, *args: Any, bind: str, workers: int, threads: int, **options: Any) -> None:
        WebServer(
            bind=bind,
            workers=workers,
            threads=threads,
            worker_class="gthread",
            preload_app=True,
            control_socket_disable=True,
            loglevel="warning",
        ).run()
