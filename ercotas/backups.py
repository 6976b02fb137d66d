"""A backup is a zip of each table's COPY data, with the list of migrations that makes those tables.

pg_dump is not used: the one in the wheel has no TLS, and its output does not load into an older server.
"""

import os
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from importlib.metadata import version
from pathlib import Path
from typing import Literal
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

import psycopg
from django.db import DatabaseError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from psycopg import sql
from pydantic import BaseModel, ValidationError

from ercotas.core import clock, locks
from ercotas.core.errors import Refusal

MANIFEST = "manifest.json"
_COLUMNS = """
    SELECT attname, pg_sequence_last_value(pg_get_serial_sequence(%(table)s, attname)::regclass)
    FROM pg_attribute
    WHERE attrelid = %(table)s::regclass AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
    ORDER BY attnum
"""


class Table(BaseModel):
    name: str
    columns: list[str]
    last_numbers: dict[str, int]  # kept, so that the id of a deleted row in the history is never reused
    rows: int = 0

    def copy_sql(self, direction: str) -> str:
        columns = ", ".join(map(_quoted, self.columns))
        return f"COPY {_quoted(self.name)} ({columns}) {direction} (FORMAT binary)"


class Manifest(BaseModel):
    format: Literal["ercotas backup 1"]
    version: str
    taken_at: datetime
    migrations: list[tuple[str, str]]
    tables: list[Table]

    def __str__(self) -> str:
        rows = sum(table.rows for table in self.tables)
        return f"{rows:,} rows in {len(self.tables)} tables, as of {self.taken_at:%Y-%m-%d %H:%M:%S %Z}"


def _quoted(name: str) -> str:
    return sql.Identifier(name).as_string()


def back_up(*, path: Path) -> Manifest:
    try:
        with _replacing(path) as archive, transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            manifest = _describe()
            for table in manifest.tables:
                with (
                    archive.open(table.name, "w", force_zip64=True) as member,
                    cursor.copy(table.copy_sql("TO STDOUT")) as rows,
                ):
                    member.writelines(rows)
                table.rows = cursor.rowcount
            archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
    except OSError as error:
        raise Refusal(f"{path} cannot be written: {error.strerror}.") from error
    except psycopg.Error as error:
        raise Refusal(f"The database failed, and {path} was not written: {error}") from error
    return manifest


@contextmanager
def _replacing(path: Path) -> Iterator[ZipFile]:
    """A private draft, which takes the place of `path` only once it is whole and on the disk."""
    if path.exists() and not path.is_file():
        raise Refusal(f"{path} is not an ordinary file. Give the name of a file to write.")
    handle, draft = tempfile.mkstemp(prefix=".ercotas-", suffix=".part", dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
                yield archive
            file.flush()
            os.fsync(handle)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


def _describe() -> Manifest:
    """The database as it is, which is older than the code between an upgrade and its `migrate`."""
    taken_at, loader = clock.now(), MigrationLoader(connection)
    applied = sorted(loader.applied_migrations)
    if not applied:
        raise Refusal("This database holds no ercotas data. Check ERCOTAS_HOME or DATABASE_URL.")
    _check_known(applied, loader, "This database was migrated by another version of ercotas")
    state = loader.project_state([key for key in applied if key in loader.graph.nodes])
    names = {model._meta.db_table for model in state.apps.get_models(include_auto_created=True)}
    return Manifest(
        format="ercotas backup 1",
        version=version("ercotas"),
        taken_at=taken_at,
        migrations=applied,
        tables=[_table(name) for name in connection.introspection.table_names() if name in names],
    )


def _table(name: str) -> Table:
    with connection.cursor() as cursor:
        cursor.execute(_COLUMNS, {"table": _quoted(name)})
        columns = dict(cursor.fetchall())
    numbers = {column: last for column, last in columns.items() if last is not None}
    return Table(name=name, columns=list(columns), last_numbers=numbers)


def _check_known(migrations: list[tuple[str, str]], loader: MigrationLoader, subject: str) -> None:
    if unknown := sorted(set(migrations) - set(loader.disk_migrations)):
        raise Refusal(
            f"{subject}. This one, {version('ercotas')}, lacks the migration {'.'.join(unknown[0])}. "
            "Install that version or a later one."
        )


def restore(*, path: Path) -> Manifest:
    """Make the backup's tables in an empty database and fill them, in one transaction."""
    try:
        with ZipFile(path) as archive, transaction.atomic():
            manifest = Manifest.model_validate_json(archive.read(MANIFEST))
            if damaged := archive.testzip():
                raise BadZipFile(damaged)
            locks.lock_until_commit("restore")
            if connection.introspection.table_names():
                raise Refusal(
                    "This database is not empty, and a restore never overwrites. "
                    "Set ERCOTAS_HOME to a new folder, or DATABASE_URL to a new database."
                )
            _make_tables(manifest, path)
            _fill(manifest.tables, archive)
    except OSError as error:
        raise Refusal(f"{path} cannot be read: {error.strerror or error}.") from error
    except (BadZipFile, EOFError, KeyError, NotImplementedError, ValidationError, zlib.error) as error:
        raise Refusal(f"{path} is damaged, or is not an ercotas backup. Nothing was restored.") from error
    except (DatabaseError, psycopg.Error) as error:
        raise Refusal(f"Nothing was restored, because the database said: {error}") from error
    return manifest


def _make_tables(manifest: Manifest, path: Path) -> None:
    executor = MigrationExecutor(connection)
    _check_known(manifest.migrations, executor.loader, f"{path} is from ercotas {manifest.version}")
    plan = executor.migration_plan(executor.loader.graph.leaf_nodes())
    executor.migrate([], [step for step in plan if (step[0].app_label, step[0].name) in manifest.migrations])


def _fill(tables: list[Table], archive: ZipFile) -> None:
    """Our triggers are off meanwhile, or they would write the history twice. Foreign keys still hold."""
    names = [_quoted(table.name) for table in tables]
    with connection.cursor() as cursor:
        connection.check_constraints()  # a table with checks pending cannot be altered
        for name in names:
            cursor.execute(f"ALTER TABLE {name} DISABLE TRIGGER USER")
        cursor.execute(f"TRUNCATE {', '.join(names)}")  # the rows that migrations ship
        for name, table in zip(names, tables, strict=True):
            with archive.open(table.name) as member, cursor.copy(table.copy_sql("FROM STDIN")) as rows:
                while block := member.read(2**17):
                    rows.write(block)
            if cursor.rowcount != table.rows:
                raise BadZipFile(table.name)
            for column, last in table.last_numbers.items():
                cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [name, column, last])
        connection.check_constraints()
        for name in names:
            cursor.execute(f"ALTER TABLE {name} ENABLE TRIGGER USER; ANALYZE {name}")
