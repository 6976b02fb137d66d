import os
import warnings
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from ercotas.celery import app


class Command(BaseCommand):
    help = "Run a background worker. Any number may share one database."
    requires_system_checks = []  # Celery runs them

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--concurrency", type=int, default=4, help="tasks at once (default: 4)")

    def handle(self, *args: Any, concurrency: int, **options: Any) -> None:
        # Celery's own warning names a --uid option that this command lacks.
        warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")
        if os.geteuid() == 0:
            self.stderr.write("The worker is running as root. For real data, use an ordinary account.")
        worker = app.Worker(
            concurrency=concurrency,
            quiet=True,
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        )
        worker.start()
        if worker.exitcode:
            raise SystemExit(worker.exitcode)
