from typing import Any

from django.core.management.base import BaseCommand

from ercotas.celery import app


class Command(BaseCommand):
    help = "Queue the periodic tasks, which open and close windows and find lost runs. One is enough."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        app.Beat(quiet=True).run()
