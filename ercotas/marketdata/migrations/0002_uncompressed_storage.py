from django.db import migrations

COLUMNS = [("marketdata_block", '"values"'), ("core_upload", "content")]


class Migration(migrations.Migration):
    """PostgreSQL's own compression of the files and arrays would take longer than the rest of an import."""

    dependencies = [("marketdata", "0001_initial")]

    operations = [
        migrations.RunSQL(
            f"ALTER TABLE {table} ALTER COLUMN {column} SET STORAGE EXTERNAL",
            f"ALTER TABLE {table} ALTER COLUMN {column} SET STORAGE EXTENDED",
        )
        for table, column in COLUMNS
    ]
