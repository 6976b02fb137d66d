"""The entry point of both `ercotas` and `manage.py`. It starts only what the command needs."""

import faulthandler
import gc
import os
import secrets
import signal
import sys
from importlib import import_module

import django
from django.conf import settings
from django.core.management import call_command, execute_from_command_line, get_commands

from ercotas.core.errors import Refusal

# These run without Django's apps, a database or a data folder.
FILE_COMMANDS = {
    "allocate": "procurement.ers",
    "clear_ers": "procurement.ers",
    "clear_rrs": "procurement.rrs",
    "non_spin": "requirements",
    "period_hours": "procurement.ers",
    "price_caps": "procurement.ers",
    "regulation": "requirements",
    "ramps": "requirements.ramps",
    "read_series": "ercotas.marketdata",
    "verify": "procurement.ers",
}
# serve starts the database itself, once it knows that its port is free.
WITHOUT_DATABASE = {"serve", "check", "diffsettings", "findstatic", "sendtestemail"}
# Any other command finds a new embedded database migrated.
MANAGE_SCHEMA = {"migrate", "makemigrations", "showmigrations", "sqlmigrate"}
MANAGE_SCHEMA |= {"load_demo", "backup", "restore"}
# Any other takes the real embedded database, unless only the demo's exists.
USES_DEMO = {"load_demo": True, "restore": False}


def main() -> None:
    collect_garbage_less_often()
    name, *arguments = sys.argv[1:] or ["help"]
    argv = ["ercotas", name, *arguments]
    try:
        if name in ("version", "--version"):
            print("ercotas", import_module("importlib.metadata").version("ercotas"))
        elif name in FILE_COMMANDS:
            _run_file_command(name, argv)
        elif name == "help" or {"-h", "--help"} & set(argv):
            _run_help(argv)
        else:
            _run_command(name, argv)
    except Refusal as refusal:
        sys.exit(str(refusal))
    except KeyboardInterrupt:
        sys.exit(130)


def collect_garbage_less_often() -> None:
    """By default Python walks the whole heap again and again while Django loads or a big book is cleared."""
    gc.set_threshold(100_000, 20, 100)


def _run_file_command(name: str, argv: list[str]) -> None:
    import_module(f"{FILE_COMMANDS[name]}.management.commands.{name}").Command().run_from_argv(argv)


def _run_help(argv: list[str]) -> None:
    os.environ.setdefault("SECRET_KEY", secrets.token_urlsafe())  # or the settings would make a data folder
    _set_up()
    execute_from_command_line(argv)


def _run_command(name: str, argv: list[str]) -> None:
    _set_up()
    if name in WITHOUT_DATABASE or name not in get_commands():
        execute_from_command_line(argv)
        return

    from django.db import OperationalError

    from ercotas import embedded

    # Unwind on SIGTERM too, so that the embedded database is stopped.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    faulthandler.enable()  # a forked worker that crashes in C code then says where
    with embedded.database(demo=settings.ERCOTAS_DEMO or USES_DEMO.get(name)) as is_new:
        if is_new and name not in MANAGE_SCHEMA:
            call_command("migrate", verbosity=0)
        try:
            execute_from_command_line(argv)
        except OperationalError as error:
            if "--traceback" in argv:
                raise
            raise Refusal(f"The database failed: {error}") from error


def _set_up() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ercotas.settings")
    try:
        settings.INSTALLED_APPS  # noqa: B018
    except OSError as error:
        raise Refusal(f"Cannot use the data folder ({error}). Set ERCOTAS_HOME to another.") from error
    django.setup()
