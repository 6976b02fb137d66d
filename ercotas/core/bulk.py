"""Storing thousands of rows at once, several times faster than `bulk_create`."""

from collections.abc import Iterable, Sequence

import psycopg
from django.db import connection, models


def copy_rows(model: type[models.Model], columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Insert rows with COPY. Constraints and triggers apply as usual; Django's field defaults do not."""
    quote = connection.ops.quote_name
    statement = f"COPY {quote(model._meta.db_table)} ({', '.join(map(quote, columns))}) FROM STDIN"
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as copy:
        for row in rows:
            copy.write_row(row)


def insert_binary(model: type[models.Model], rows: Sequence[models.Model]) -> None:
    """Insert rows that hold many bytes, and set their keys. Django would spell each byte out in the SQL."""
    quote = connection.ops.quote_name
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    columns = ", ".join(quote(str(field.column)) for field in fields)
    slots = ", ".join("%b" if isinstance(field, models.BinaryField) else "%s" for field in fields)
    statement = f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({slots}) RETURNING id"
    connection.ensure_connection()
    with connection.wrap_database_errors, psycopg.Cursor(connection.connection) as cursor:
        for row in rows:
            values = [field.get_db_prep_save(field.pre_save(row, True), connection) for field in fields]
            [(row.pk,)] = cursor.execute(statement, values).fetchall()
            row._state.adding, row._state.db = False, connection.alias
