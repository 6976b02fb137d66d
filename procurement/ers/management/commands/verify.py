from collections.abc import Sequence
from typing import Any

from django.core.management.base import CommandError, CommandParser

from ercotas.core import wording
from ercotas.core.file_command import FileCommand
from ercotas.core.tabular import Source
from procurement.ers.verification import Finding, verify


class Command(FileCommand):
    help = "Check an audit bundle's hashes and draw, clear it again, and name any award that differs."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("bundle", metavar="BUNDLE.zip")
        parser.add_argument(
            "--fingerprint",
            type=lambda text: text.strip().lower(),
            metavar="HEX",
            help="from the results page: also check that the inputs are the published ones",
        )

    def table(self, **options: Any) -> tuple[Sequence[str], Sequence[Finding]]:
        self.findings = verify(Source.from_path(options["bundle"]), options["fingerprint"])
        return Finding._fields, self.findings

    def handle(self, *args: Any, **options: Any) -> None:
        super().handle(*args, **options)
        self.stdout.flush()
        if failed := sum(finding.result == "FAILED" for finding in self.findings):
            raise CommandError(f"The bundle does not verify: {wording.count(failed, 'difference')}.")
        if options["fingerprint"] is None:
            self.note(
                "The awards follow from the bundle's inputs. To know that those are the published inputs, "
                "compare the fingerprint with the one on the results page."
            )
        else:
            self.note("The awards follow from the published inputs.")
