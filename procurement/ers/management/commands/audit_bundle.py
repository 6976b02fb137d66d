from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from procurement.ers.models import Clearing
from procurement.ers.services import bundles


class Command(BaseCommand):
    help = "Export a published ERS clearing as a zip that `verify` can check. It holds every offer."

    def add_arguments(self, parser: CommandParser) -> None:
        which = parser.add_mutually_exclusive_group(required=True)
        which.add_argument("--run", type=int, metavar="ID", help="the run named on the results page")
        which.add_argument("--latest", action="store_true", help="the clearing that was published last")
        parser.add_argument("--out", type=Path, required=True, metavar="FILE.zip")

    def handle(self, *, run: int | None, out: Path, **options: Any) -> None:
        published = Clearing.objects.filter(published_at__isnull=False).order_by("-published_at", "-id")
        if (latest := published.first()) is None:
            raise CommandError("No ERS clearing has been published yet.")
        if (clearing := latest if run is None else published.filter(run=run).first()) is None:
            raise CommandError(
                f"Run {run} has no published ERS clearing. The last one published is run {latest.run_id}."
            )
        try:
            out.write_bytes(bundles.export(clearing))
        except OSError as error:
            raise CommandError(f"{out} cannot be written: {error.strerror}.") from error
        self.stdout.write(f"Wrote {out}: {clearing.term}, run {clearing.run_id}, {clearing.state}.")
