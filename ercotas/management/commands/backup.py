from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from ercotas import backups


class Command(BaseCommand):
    help = "Write a snapshot of all the data, sealed offers included. The site may keep running."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--out", type=Path, required=True, metavar="FILE")

    def handle(self, *, out: Path, **options: Any) -> None:
        self.stdout.write(f"Wrote {out}: {backups.back_up(path=out)}.")
