import django.contrib.auth.validators
import django.core.serializers.json
import django.db.models.deletion
import ercotas.core.schema
import pghistory.utils
import pgtrigger.compiler
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('pghistory', '0007_auto_20250421_0444'),
    ]

    operations = [
        ercotas.core.schema.CreateModels(
            operations=[
                migrations.CreateModel(
                    name='Installation',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('is_demo', models.BooleanField(default=False)),
                        ('worker_seen_at', models.DateTimeField(null=True)),
                    ],
                ),
                migrations.CreateModel(
                    name='User',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('password', models.CharField(max_length=128, verbose_name='password')),
                        ('last_login', models.DateTimeField(blank=True, null=True, verbose_name='last login')),
                        ('username', models.CharField(max_length=150, unique=True, validators=[django.contrib.auth.validators.UnicodeUsernameValidator()])),
                        ('name', models.CharField(blank=True, max_length=150)),
                        ('email', models.EmailField(blank=True, help_text='For notices and password resets.', max_length=254)),
                        ('role', models.CharField(choices=[('staff', 'Staff'), ('provider', 'Provider'), ('auditor', 'Auditor')], max_length=10)),
                        ('is_active', models.BooleanField(default=True, help_text='Untick to stop this user logging in.', verbose_name='active')),
                        ('password_set_at', models.DateTimeField(editable=False, null=True)),
                    ],
                    options={
                        'ordering': ['username'],
                        'triggers': [pgtrigger.compiler.Trigger(name='insert_insert', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "core_userevent" ("email", "id", "is_active", "name", "password_set_at", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "role", "username") VALUES (NEW."email", NEW."id", NEW."is_active", NEW."name", NEW."password_set_at", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'insert\', NEW."id", NEW."role", NEW."username"); RETURN NULL;', hash='c611ace8d01e67ac6a289749a5d6473db94607c4', operation='INSERT', pgid='pgtrigger_insert_insert_45de6', table='core_user', when='AFTER')), pgtrigger.compiler.Trigger(name='update_update', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD."email" IS DISTINCT FROM (NEW."email") OR OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."is_active" IS DISTINCT FROM (NEW."is_active") OR OLD."name" IS DISTINCT FROM (NEW."name") OR OLD."password_set_at" IS DISTINCT FROM (NEW."password_set_at") OR OLD."role" IS DISTINCT FROM (NEW."role") OR OLD."username" IS DISTINCT FROM (NEW."username"))', func='INSERT INTO "core_userevent" ("email", "id", "is_active", "name", "password_set_at", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "role", "username") VALUES (NEW."email", NEW."id", NEW."is_active", NEW."name", NEW."password_set_at", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'update\', NEW."id", NEW."role", NEW."username"); RETURN NULL;', hash='1d3d3aff9dea36f203bc0255b39327143a0d8dee', operation='UPDATE', pgid='pgtrigger_update_update_6ccff', table='core_user', when='AFTER')), pgtrigger.compiler.Trigger(name='delete_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "core_userevent" ("email", "id", "is_active", "name", "password_set_at", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "role", "username") VALUES (OLD."email", OLD."id", OLD."is_active", OLD."name", OLD."password_set_at", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'delete\', OLD."id", OLD."role", OLD."username"); RETURN NULL;', hash='bd1497f9aa114f780928d5d73b05e785802ac130', operation='DELETE', pgid='pgtrigger_delete_delete_1425a', table='core_user', when='AFTER'))],
                    },
                ),
                migrations.CreateModel(
                    name='Notice',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('subject', models.CharField(max_length=255)),
                        ('body', models.TextField()),
                        ('url', models.CharField(max_length=255)),
                        ('created_at', models.DateTimeField()),
                        ('read_at', models.DateTimeField(null=True)),
                        ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='notices', to=settings.AUTH_USER_MODEL)),
                        ('mail_attempts', models.PositiveSmallIntegerField(default=0)),
                        ('mail_due_at', models.DateTimeField(null=True)),
                        ('mail_error', models.CharField(blank=True, max_length=255)),
                        ('mail_state', models.CharField(choices=[('none', 'Not mailed'), ('waiting', 'Waiting'), ('sent', 'Sent'), ('failed', 'Failed')], db_index=True, default='none', max_length=10)),
                    ],
                    options={
                        'ordering': ['-id'],
                    },
                ),
                migrations.CreateModel(
                    name='Run',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('title', models.CharField(max_length=255)),
                        ('handler', models.CharField(max_length=255)),
                        ('inputs', models.JSONField(default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder)),
                        ('state', models.CharField(choices=[('queued', 'Queued'), ('running', 'Running'), ('done', 'Done'), ('refused', 'Refused'), ('crashed', 'Crashed')], db_index=True, default='queued', max_length=10)),
                        ('percent', models.PositiveSmallIntegerField(default=0)),
                        ('log', models.TextField(blank=True)),
                        ('summary', models.TextField(blank=True)),
                        ('problems', models.JSONField(default=list)),
                        ('result', models.JSONField(default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder)),
                        ('result_url', models.CharField(blank=True, max_length=255)),
                        ('back_url', models.CharField(blank=True, max_length=255)),
                        ('attempts', models.PositiveSmallIntegerField(default=0)),
                        ('created_at', models.DateTimeField()),
                        ('queued_at', models.DateTimeField()),
                        ('started_at', models.DateTimeField(null=True)),
                        ('finished_at', models.DateTimeField(null=True)),
                        ('created_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                    ],
                    options={
                        'ordering': ['-id'],
                    },
                ),
                migrations.CreateModel(
                    name='Upload',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('name', models.CharField(max_length=255)),
                        ('content', models.BinaryField()),
                        ('sha256', models.CharField(max_length=64)),
                        ('size', models.PositiveBigIntegerField()),
                        ('created_at', models.DateTimeField(auto_now_add=True)),
                        ('created_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='f0318e7c634d97b17017c5b9191e12a2145e7970', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_4c206', table='core_upload', when='BEFORE')), pgtrigger.compiler.Trigger(name='no_truncate', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;", hash='d29ad86fab61cc1c05ec7787d758cc5c56c8e676', level='STATEMENT', operation='TRUNCATE', pgid='pgtrigger_no_truncate_8fe9d', table='core_upload', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='UserEvent',
                    fields=[
                        ('pgh_id', models.AutoField(primary_key=True, serialize=False)),
                        ('pgh_created_at', models.DateTimeField(auto_now_add=True)),
                        ('pgh_label', models.TextField(help_text='The event label.')),
                        ('pgh_context', pghistory.utils.JSONField(null=True)),
                        ('pgh_context_id', models.UUIDField(null=True)),
                        ('id', models.BigIntegerField()),
                        ('username', models.CharField(max_length=150, validators=[django.contrib.auth.validators.UnicodeUsernameValidator()])),
                        ('name', models.CharField(blank=True, max_length=150)),
                        ('email', models.EmailField(blank=True, help_text='For notices and password resets.', max_length=254)),
                        ('role', models.CharField(choices=[('staff', 'Staff'), ('provider', 'Provider'), ('auditor', 'Auditor')], max_length=10)),
                        ('is_active', models.BooleanField(default=True, help_text='Untick to stop this user logging in.', verbose_name='active')),
                        ('password_set_at', models.DateTimeField(editable=False, null=True)),
                        ('pgh_obj', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='events', to=settings.AUTH_USER_MODEL)),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='6c831c7829668854425dc56f04bf5cdb370a36ff', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_1b55a', table='core_userevent', when='BEFORE'))],
                    },
                ),
            ],
        ),
    ]
