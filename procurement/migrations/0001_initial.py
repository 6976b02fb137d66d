import django.db.models.deletion
import ercotas.core.schema
import pghistory.utils
import pgtrigger.compiler
import procurement.models.fields
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('core', '0001_initial'),
        ('pghistory', '0007_auto_20250421_0444'),
    ]

    operations = [
        ercotas.core.schema.CreateModels(
            operations=[
                migrations.CreateModel(
                    name='Provider',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('code', procurement.models.fields.CodeField(help_text='Used in files and results. It never changes.', max_length=40, unique=True)),
                        ('name', models.CharField(max_length=200)),
                        ('is_active', models.BooleanField(default=True, help_text='Only an active provider can submit.', verbose_name='active')),
                    ],
                    options={
                        'ordering': ['code'],
                        'triggers': [pgtrigger.compiler.Trigger(name='code_never_changes', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD."code" IS DISTINCT FROM (NEW."code"))', func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;", hash='84cd03ebc0dd948266cfc956668c9321346bd5e0', operation='UPDATE', pgid='pgtrigger_code_never_changes_a78ac', table='procurement_provider', when='BEFORE')), pgtrigger.compiler.Trigger(name='insert_insert', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "procurement_providerevent" ("code", "id", "is_active", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."code", NEW."id", NEW."is_active", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'insert\', NEW."id"); RETURN NULL;', hash='02b557d848dfa3b5671dc7018bbb631aed29c2a1', operation='INSERT', pgid='pgtrigger_insert_insert_d7496', table='procurement_provider', when='AFTER')), pgtrigger.compiler.Trigger(name='update_update', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD.* IS DISTINCT FROM NEW.*)', func='INSERT INTO "procurement_providerevent" ("code", "id", "is_active", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."code", NEW."id", NEW."is_active", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'update\', NEW."id"); RETURN NULL;', hash='171927da4ed30a49a3169e4bee7ab23959f562b6', operation='UPDATE', pgid='pgtrigger_update_update_e69e5', table='procurement_provider', when='AFTER')), pgtrigger.compiler.Trigger(name='delete_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "procurement_providerevent" ("code", "id", "is_active", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (OLD."code", OLD."id", OLD."is_active", OLD."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'delete\', OLD."id"); RETURN NULL;', hash='28752bd722ce2efe1f8bbfd075dd95fb36686cea', operation='DELETE', pgid='pgtrigger_delete_delete_110b1', table='procurement_provider', when='AFTER'))],
                    },
                ),
                migrations.CreateModel(
                    name='Window',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('title', models.CharField(max_length=200)),
                        ('url', models.CharField(help_text='The page of what is being bought.', max_length=200)),
                        ('opens_at', models.DateTimeField(verbose_name='opens')),
                        ('closes_at', models.DateTimeField(verbose_name='deadline')),
                        ('opened_at', models.DateTimeField(null=True, verbose_name='opened')),
                        ('closed_at', models.DateTimeField(null=True, verbose_name='closed')),
                        ('published_at', models.DateTimeField(null=True, verbose_name='results published')),
                        ('disclosed_at', models.DateTimeField(null=True, verbose_name='offers disclosed')),
                        ('secret', models.CharField(blank=True, editable=False, max_length=64)),
                        ('commitment', models.CharField(blank=True, max_length=64)),
                        ('book_hash', models.CharField(blank=True, max_length=64)),
                        ('seed', models.CharField(blank=True, max_length=64)),
                    ],
                    options={
                        'verbose_name': 'offer window',
                        'indexes': [models.Index(models.F('closes_at'), condition=models.Q(('closed_at', None)), name='unclosed_windows')],
                        'constraints': [models.CheckConstraint(condition=models.Q(('opens_at__lt', models.F('closes_at'))), name='opens_first')],
                        'triggers': [pgtrigger.compiler.Trigger(name='written_once', sql=pgtrigger.compiler.UpsertTriggerSql(condition="WHEN ((OLD.opened_at::text <> '' AND OLD.opened_at IS DISTINCT FROM NEW.opened_at) OR (OLD.closed_at::text <> '' AND OLD.closed_at IS DISTINCT FROM NEW.closed_at) OR (OLD.secret::text <> '' AND OLD.secret IS DISTINCT FROM NEW.secret) OR (OLD.commitment::text <> '' AND OLD.commitment IS DISTINCT FROM NEW.commitment) OR (OLD.book_hash::text <> '' AND OLD.book_hash IS DISTINCT FROM NEW.book_hash) OR (OLD.seed::text <> '' AND OLD.seed IS DISTINCT FROM NEW.seed))", func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;", hash='7ee01be206a576d987d693d9780eacde38396bbf', operation='UPDATE', pgid='pgtrigger_written_once_83fd9', table='procurement_window', when='BEFORE')), pgtrigger.compiler.Trigger(name='deadline_only_extends', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (NEW.closes_at < OLD.closes_at OR (OLD.closed_at IS NOT NULL AND NEW.closes_at <> OLD.closes_at))', func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;", hash='c3ad571f50a339d83dd5e2c224ad7fb1519fdd69', operation='UPDATE', pgid='pgtrigger_deadline_only_extends_a423d', table='procurement_window', when='BEFORE')), pgtrigger.compiler.Trigger(name='insert_insert', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "procurement_windowevent" ("book_hash", "closed_at", "closes_at", "commitment", "disclosed_at", "id", "opened_at", "opens_at", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "published_at", "seed", "title", "url") VALUES (NEW."book_hash", NEW."closed_at", NEW."closes_at", NEW."commitment", NEW."disclosed_at", NEW."id", NEW."opened_at", NEW."opens_at", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'insert\', NEW."id", NEW."published_at", NEW."seed", NEW."title", NEW."url"); RETURN NULL;', hash='f1fcf182c575bae083c62c13cbceb9464cc2247a', operation='INSERT', pgid='pgtrigger_insert_insert_34261', table='procurement_window', when='AFTER')), pgtrigger.compiler.Trigger(name='update_update', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD."book_hash" IS DISTINCT FROM (NEW."book_hash") OR OLD."closed_at" IS DISTINCT FROM (NEW."closed_at") OR OLD."closes_at" IS DISTINCT FROM (NEW."closes_at") OR OLD."commitment" IS DISTINCT FROM (NEW."commitment") OR OLD."disclosed_at" IS DISTINCT FROM (NEW."disclosed_at") OR OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."opened_at" IS DISTINCT FROM (NEW."opened_at") OR OLD."opens_at" IS DISTINCT FROM (NEW."opens_at") OR OLD."published_at" IS DISTINCT FROM (NEW."published_at") OR OLD."seed" IS DISTINCT FROM (NEW."seed") OR OLD."title" IS DISTINCT FROM (NEW."title") OR OLD."url" IS DISTINCT FROM (NEW."url"))', func='INSERT INTO "procurement_windowevent" ("book_hash", "closed_at", "closes_at", "commitment", "disclosed_at", "id", "opened_at", "opens_at", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "published_at", "seed", "title", "url") VALUES (NEW."book_hash", NEW."closed_at", NEW."closes_at", NEW."commitment", NEW."disclosed_at", NEW."id", NEW."opened_at", NEW."opens_at", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'update\', NEW."id", NEW."published_at", NEW."seed", NEW."title", NEW."url"); RETURN NULL;', hash='7ee75bb60babde917d9f174f69e3442ef44e066e', operation='UPDATE', pgid='pgtrigger_update_update_786c5', table='procurement_window', when='AFTER')), pgtrigger.compiler.Trigger(name='delete_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "procurement_windowevent" ("book_hash", "closed_at", "closes_at", "commitment", "disclosed_at", "id", "opened_at", "opens_at", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "published_at", "seed", "title", "url") VALUES (OLD."book_hash", OLD."closed_at", OLD."closes_at", OLD."commitment", OLD."disclosed_at", OLD."id", OLD."opened_at", OLD."opens_at", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'delete\', OLD."id", OLD."published_at", OLD."seed", OLD."title", OLD."url"); RETURN NULL;', hash='89c843551995471e226550bfc79a418378b675aa', operation='DELETE', pgid='pgtrigger_delete_delete_6ce07', table='procurement_window', when='AFTER'))],
                    },
                ),
                migrations.CreateModel(
                    name='Membership',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('user', models.OneToOneField(limit_choices_to={'role': 'provider'}, on_delete=django.db.models.deletion.CASCADE, related_name='membership', to=settings.AUTH_USER_MODEL)),
                        ('provider', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='memberships', to='procurement.provider')),
                    ],
                    options={
                        'verbose_name': "provider's user",
                        'triggers': [pgtrigger.compiler.Trigger(name='insert_insert', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "procurement_membershipevent" ("id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "provider_id", "user_id") VALUES (NEW."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'insert\', NEW."id", NEW."provider_id", NEW."user_id"); RETURN NULL;', hash='9a9558f8c34c22ff1f19a6a29ac1f837f1caf1e4', operation='INSERT', pgid='pgtrigger_insert_insert_89a16', table='procurement_membership', when='AFTER')), pgtrigger.compiler.Trigger(name='update_update', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD.* IS DISTINCT FROM NEW.*)', func='INSERT INTO "procurement_membershipevent" ("id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "provider_id", "user_id") VALUES (NEW."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'update\', NEW."id", NEW."provider_id", NEW."user_id"); RETURN NULL;', hash='7a15ac8e84c99de04f2e24e7040b51de5a35658f', operation='UPDATE', pgid='pgtrigger_update_update_fb5f4', table='procurement_membership', when='AFTER')), pgtrigger.compiler.Trigger(name='delete_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "procurement_membershipevent" ("id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "provider_id", "user_id") VALUES (OLD."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'delete\', OLD."id", OLD."provider_id", OLD."user_id"); RETURN NULL;', hash='c92f070c4178cd23acfd3c76b576b951055d1538', operation='DELETE', pgid='pgtrigger_delete_delete_afca7', table='procurement_membership', when='AFTER'))],
                    },
                ),
                migrations.CreateModel(
                    name='ProviderEvent',
                    fields=[
                        ('pgh_id', models.AutoField(primary_key=True, serialize=False)),
                        ('pgh_created_at', models.DateTimeField(auto_now_add=True)),
                        ('pgh_label', models.TextField(help_text='The event label.')),
                        ('pgh_context', pghistory.utils.JSONField(null=True)),
                        ('pgh_context_id', models.UUIDField(null=True)),
                        ('id', models.BigIntegerField()),
                        ('code', procurement.models.fields.CodeField(help_text='Used in files and results. It never changes.', max_length=40)),
                        ('name', models.CharField(max_length=200)),
                        ('is_active', models.BooleanField(default=True, help_text='Only an active provider can submit.', verbose_name='active')),
                        ('pgh_obj', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='events', to='procurement.provider')),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='0d7980aef5c1136ca3f65b6c66a7008c7368382b', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_8a2bd', table='procurement_providerevent', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='Resource',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('code', procurement.models.fields.CodeField(help_text='Unique across all providers. The draw uses it, so it never changes.', max_length=40, unique=True)),
                        ('name', models.CharField(blank=True, max_length=200)),
                        ('is_active', models.BooleanField(default=True, help_text='Only an active resource can be offered.', verbose_name='active')),
                        ('provider', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='resources', to='procurement.provider')),
                    ],
                    options={
                        'ordering': ['code'],
                        'triggers': [pgtrigger.compiler.Trigger(name='code_never_changes', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD."code" IS DISTINCT FROM (NEW."code"))', func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;", hash='b72dc01573b826a6fe4e960b05c42c4780a62df3', operation='UPDATE', pgid='pgtrigger_code_never_changes_ab77b', table='procurement_resource', when='BEFORE')), pgtrigger.compiler.Trigger(name='insert_insert', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "procurement_resourceevent" ("code", "id", "is_active", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "provider_id") VALUES (NEW."code", NEW."id", NEW."is_active", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'insert\', NEW."id", NEW."provider_id"); RETURN NULL;', hash='cebfe4484455983a38537cb059ad60d42b5d2ad1', operation='INSERT', pgid='pgtrigger_insert_insert_85433', table='procurement_resource', when='AFTER')), pgtrigger.compiler.Trigger(name='update_update', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD.* IS DISTINCT FROM NEW.*)', func='INSERT INTO "procurement_resourceevent" ("code", "id", "is_active", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "provider_id") VALUES (NEW."code", NEW."id", NEW."is_active", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'update\', NEW."id", NEW."provider_id"); RETURN NULL;', hash='5734fbf66fecde52ed162f660585eb61181fe884', operation='UPDATE', pgid='pgtrigger_update_update_9270a', table='procurement_resource', when='AFTER')), pgtrigger.compiler.Trigger(name='delete_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "procurement_resourceevent" ("code", "id", "is_active", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "provider_id") VALUES (OLD."code", OLD."id", OLD."is_active", OLD."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'delete\', OLD."id", OLD."provider_id"); RETURN NULL;', hash='fe6ff0e968d434f452f07726c9b50ce4c1e9c406', operation='DELETE', pgid='pgtrigger_delete_delete_f44b7', table='procurement_resource', when='AFTER'))],
                    },
                ),
                migrations.CreateModel(
                    name='Reminder',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('closes_at', models.DateTimeField(verbose_name='deadline')),
                        ('window', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='procurement.window')),
                    ],
                    options={
                        'constraints': [models.UniqueConstraint(models.F('window'), models.F('closes_at'), name='one_reminder_per_deadline')],
                    },
                ),
                migrations.CreateModel(
                    name='Submission',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('revision', models.PositiveIntegerField()),
                        ('withdrawn', models.BooleanField(default=False)),
                        ('offer_count', models.PositiveIntegerField()),
                        ('content', models.TextField(help_text='What was received, as CSV.')),
                        ('content_hash', models.CharField(max_length=64)),
                        ('received_at', models.DateTimeField()),
                        ('created_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                        ('provider', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='submissions', to='procurement.provider')),
                        ('window', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='submissions', to='procurement.window')),
                    ],
                    options={
                        'ordering': ['-id'],
                        'constraints': [models.UniqueConstraint(models.F('window'), models.F('provider'), models.F('revision'), name='one_row_per_revision')],
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='87953a71f36f4f8c948235d173910dec5d4ecbce', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_3199e', table='procurement_submission', when='BEFORE')), pgtrigger.compiler.Trigger(name='no_truncate', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;", hash='ab682dbca489c2169ba061bf1e10b96409c99e23', level='STATEMENT', operation='TRUNCATE', pgid='pgtrigger_no_truncate_955e2', table='procurement_submission', when='BEFORE')), pgtrigger.compiler.Trigger(name='window_is_open', sql=pgtrigger.compiler.UpsertTriggerSql(func="\n                    PERFORM FROM procurement_window\n                    WHERE id = NEW.window_id AND opened_at IS NOT NULL AND closed_at IS NULL\n                        AND NEW.received_at < closes_at;\n                    IF NOT FOUND THEN RAISE EXCEPTION 'The offer window is not open'; END IF;\n                    RETURN NEW;\n                ", hash='51a45d3345c0dfbf97fc7a2b919e7d70cec5dda6', operation='INSERT', pgid='pgtrigger_window_is_open_36634', table='procurement_submission', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='WindowEvent',
                    fields=[
                        ('pgh_id', models.AutoField(primary_key=True, serialize=False)),
                        ('pgh_created_at', models.DateTimeField(auto_now_add=True)),
                        ('pgh_label', models.TextField(help_text='The event label.')),
                        ('pgh_context', pghistory.utils.JSONField(null=True)),
                        ('pgh_context_id', models.UUIDField(null=True)),
                        ('id', models.BigIntegerField()),
                        ('title', models.CharField(max_length=200)),
                        ('url', models.CharField(help_text='The page of what is being bought.', max_length=200)),
                        ('opens_at', models.DateTimeField(verbose_name='opens')),
                        ('closes_at', models.DateTimeField(verbose_name='deadline')),
                        ('opened_at', models.DateTimeField(null=True, verbose_name='opened')),
                        ('closed_at', models.DateTimeField(null=True, verbose_name='closed')),
                        ('published_at', models.DateTimeField(null=True, verbose_name='results published')),
                        ('disclosed_at', models.DateTimeField(null=True, verbose_name='offers disclosed')),
                        ('commitment', models.CharField(blank=True, max_length=64)),
                        ('book_hash', models.CharField(blank=True, max_length=64)),
                        ('seed', models.CharField(blank=True, max_length=64)),
                        ('pgh_obj', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='events', to='procurement.window')),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='ac941f8ab4fe424125a36f91f26d94cb002ae3a5', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_536dc', table='procurement_windowevent', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='MembershipEvent',
                    fields=[
                        ('pgh_id', models.AutoField(primary_key=True, serialize=False)),
                        ('pgh_created_at', models.DateTimeField(auto_now_add=True)),
                        ('pgh_label', models.TextField(help_text='The event label.')),
                        ('pgh_context', pghistory.utils.JSONField(null=True)),
                        ('pgh_context_id', models.UUIDField(null=True)),
                        ('id', models.BigIntegerField()),
                        ('pgh_obj', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='events', to='procurement.membership')),
                        ('user', models.ForeignKey(db_constraint=False, limit_choices_to={'role': 'provider'}, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', related_query_name='+', to=settings.AUTH_USER_MODEL)),
                        ('provider', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', related_query_name='+', to='procurement.provider')),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='ac8b1fb68fcd5a1be806c2d304f11c838337d06b', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_b9c8d', table='procurement_membershipevent', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='ResourceEvent',
                    fields=[
                        ('pgh_id', models.AutoField(primary_key=True, serialize=False)),
                        ('pgh_created_at', models.DateTimeField(auto_now_add=True)),
                        ('pgh_label', models.TextField(help_text='The event label.')),
                        ('pgh_context', pghistory.utils.JSONField(null=True)),
                        ('pgh_context_id', models.UUIDField(null=True)),
                        ('id', models.BigIntegerField()),
                        ('code', procurement.models.fields.CodeField(help_text='Unique across all providers. The draw uses it, so it never changes.', max_length=40)),
                        ('name', models.CharField(blank=True, max_length=200)),
                        ('is_active', models.BooleanField(default=True, help_text='Only an active resource can be offered.', verbose_name='active')),
                        ('pgh_obj', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='events', to='procurement.resource')),
                        ('provider', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', related_query_name='+', to='procurement.provider')),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='3c1e448aea8ef980f06d63a8581df33cc280f13d', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_eaf34', table='procurement_resourceevent', when='BEFORE'))],
                    },
                ),
            ],
        ),
    ]
