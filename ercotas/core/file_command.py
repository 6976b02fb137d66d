"""The base of the commands that read files and print a table. They need no database and no settings."""

import argparse
import datetime as dt
import io
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NoReturn, TypeVar

from django.core.management.base import BaseCommand, CommandError, CommandParser

from ercotas.core.errors import Refusal
from ercotas.core.tabular import cells, write_csv

T = TypeVar("T")


def cell(parser: Callable[[Any], T]) -> Callable[[str], T]:
    """An argparse type that reads an argument as `parser` reads a cell."""

    def parse(text: str) -> T:
        try:
            return parser(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(f"{text!r}: {error}") from error

    return parse


def _iso_date(text: str) -> dt.date:
    if not text.strip()[:4].isdigit() or "-" not in text:
        raise ValueError("Write the date as year-month-day, such as 2024-11-30.")
    return cells.date(text)


iso_date = cell(_iso_date)
amount = cell(cells.number(places=2, minimum=0))


class FileCommand(BaseCommand):
    """A subclass implements `table`. Nothing reaches standard output unless all of it succeeds."""

    requires_system_checks = []
    suppressed_base_arguments = {
        "--version",
        "--verbosity",
        "--settings",
        "--pythonpath",
        "--traceback",
        "--no-color",
        "--force-color",
    }

    def table(self, **options: Any) -> tuple[Sequence[str], Iterable[Sequence[object]]]:
        raise NotImplementedError

    def note(self, text: str) -> None:
        self.stderr.write(text, style_func=str)

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, **kwargs)

        def error(message: str) -> NoReturn:
            if not parser.called_from_command_line:
                raise CommandError(message)
            # argparse would exit 2, but scripts are promised 1 for all bad input.
            parser.exit(1, f"{parser.format_usage()}{message}\n")

        parser.error = error  # type: ignore[method-assign]
        return parser

    def run_from_argv(self, argv: list[str]) -> None:
        """As Django's, without closing database connections, which would load the settings."""
        self._called_from_command_line = True
        options = vars(self.create_parser(argv[0], argv[1]).parse_args(argv[2:]))
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="\n")
        try:
            self.execute(*options.pop("args", ()), **options)
            self.stdout.flush()
        except CommandError as error:
            self.note(str(error))
            sys.exit(error.returncode)
        except BrokenPipeError:
            # The reader, such as `head`, has all it wants. Python flushes again at exit, so give it a sink.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            output = write_csv(*self.table(**options))
        except Refusal as refusal:
            raise CommandError(str(refusal)) from refusal
        self.stdout.write(output, ending="")
