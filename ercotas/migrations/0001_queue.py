from django.db import migrations
from pgmq.install import get_embedded_install_sql


def install_pgmq(apps, schema_editor):
    with schema_editor.connection.cursor() as cursor:
        cursor.execute("SELECT to_regclass('pgmq.meta')")
        if cursor.fetchone()[0] is None:  # the server may have it already, as an extension
            cursor.execute(get_embedded_install_sql())
        cursor.execute("SELECT pgmq.create('celery')")


class Migration(migrations.Migration):
    operations = [migrations.RunPython(install_pgmq, migrations.RunPython.noop)]
