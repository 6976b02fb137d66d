from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand
from django.db import connection

from ercotas.core.errors import Refusal
from ercotas.core.models import Installation, User


class Command(BaseCommand):
    help = "Migrate an empty database and fill it with the synthetic demo. Any other is refused."
    requires_system_checks = []  # migrate runs them

    def handle(self, *args: Any, **options: Any) -> None:
        from ercotas import demo  # only here: it loads every app's calculations

        # Judged before migrating, so that a database that is refused is also left as it was.
        if tables := connection.introspection.table_names():
            if Installation._meta.db_table in tables and Installation.current().is_demo:
                raise Refusal("The demo is already loaded. `ercotas serve --demo` runs it, with new logins.")
            if User._meta.db_table not in tables or User.objects.exists():
                raise Refusal(demo.NOT_EMPTY)
        call_command("migrate", verbosity=0, skip_checks=False)
        logins = demo.login_table(demo.ensure_demo())
        self.stdout.write("\n".join(["The demo is loaded, with synthetic data.", "", *logins]))
