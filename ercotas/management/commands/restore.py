from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandParser

from ercotas import backups


class Command(BaseCommand):
    help = "Load a backup into an empty database, all or nothing, and migrate it to this version."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *, file: Path, **options: Any) -> None:
        self.stdout.write(f"Restored {backups.restore(path=file)}.")
        call_command("migrate", verbosity=0)
