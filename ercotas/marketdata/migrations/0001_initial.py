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
        ('core', '0001_initial'),
        ('pghistory', '0007_auto_20250421_0444'),
    ]

    operations = [
        ercotas.core.schema.CreateModels(
            operations=[
                migrations.CreateModel(
                    name='DataImport',
                    fields=[
                        ('version', models.PositiveIntegerField(primary_key=True, serialize=False)),
                        ('created_at', models.DateTimeField()),
                        ('timezone', models.CharField(blank=True, max_length=64)),
                        ('new_count', models.PositiveBigIntegerField()),
                        ('corrected_count', models.PositiveBigIntegerField()),
                        ('report', models.JSONField(encoder=django.core.serializers.json.DjangoJSONEncoder)),
                        ('created_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                        ('preview', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.run')),
                    ],
                    options={
                        'ordering': ['-version'],
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='51596e1da52810f89154c8836d9f52d6ef3ab74c', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_e7760', table='marketdata_dataimport', when='BEFORE')), pgtrigger.compiler.Trigger(name='no_truncate', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;", hash='28218ac9c8042f88ab14afbe320637dbda14ec12', level='STATEMENT', operation='TRUNCATE', pgid='pgtrigger_no_truncate_ca59c', table='marketdata_dataimport', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='Exclusion',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('name', models.CharField(db_index=True, max_length=60, verbose_name='series')),
                        ('start', models.DateTimeField(verbose_name='from')),
                        ('end', models.DateTimeField(verbose_name='until')),
                        ('reason', models.TextField()),
                        ('created_at', models.DateTimeField()),
                        ('lifted_at', models.DateTimeField(blank=True, null=True)),
                        ('lifted_reason', models.TextField(blank=True)),
                        ('created_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                        ('lifted_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                    ],
                    options={
                        'ordering': ['start', 'id'],
                        'constraints': [models.CheckConstraint(condition=models.Q(('start__lt', models.F('end'))), name='exclusion_has_a_length')],
                        'triggers': [pgtrigger.compiler.Trigger(name='no_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;", hash='43fc27157910ce5fa35340d7879068bcde0f4269', operation='DELETE', pgid='pgtrigger_no_delete_78f0e', table='marketdata_exclusion', when='BEFORE')), pgtrigger.compiler.Trigger(name='insert_insert', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "marketdata_exclusionevent" ("created_at", "created_by_id", "end", "id", "lifted_at", "lifted_by_id", "lifted_reason", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reason", "start") VALUES (NEW."created_at", NEW."created_by_id", NEW."end", NEW."id", NEW."lifted_at", NEW."lifted_by_id", NEW."lifted_reason", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'insert\', NEW."id", NEW."reason", NEW."start"); RETURN NULL;', hash='e223daee0a98c7f4fe5addb0b8a178e838c42419', operation='INSERT', pgid='pgtrigger_insert_insert_58315', table='marketdata_exclusion', when='AFTER')), pgtrigger.compiler.Trigger(name='update_update', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD.* IS DISTINCT FROM NEW.*)', func='INSERT INTO "marketdata_exclusionevent" ("created_at", "created_by_id", "end", "id", "lifted_at", "lifted_by_id", "lifted_reason", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reason", "start") VALUES (NEW."created_at", NEW."created_by_id", NEW."end", NEW."id", NEW."lifted_at", NEW."lifted_by_id", NEW."lifted_reason", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'update\', NEW."id", NEW."reason", NEW."start"); RETURN NULL;', hash='595d0ec2e8350c01e72eb332aa9c7a561a3669b6', operation='UPDATE', pgid='pgtrigger_update_update_7ef46', table='marketdata_exclusion', when='AFTER')), pgtrigger.compiler.Trigger(name='delete_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "marketdata_exclusionevent" ("created_at", "created_by_id", "end", "id", "lifted_at", "lifted_by_id", "lifted_reason", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reason", "start") VALUES (OLD."created_at", OLD."created_by_id", OLD."end", OLD."id", OLD."lifted_at", OLD."lifted_by_id", OLD."lifted_reason", OLD."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'delete\', OLD."id", OLD."reason", OLD."start"); RETURN NULL;', hash='071c70b17b63546f612f6cc4bb5cb79445b8da08', operation='DELETE', pgid='pgtrigger_delete_delete_8bb38', table='marketdata_exclusion', when='AFTER'))],
                    },
                ),
                migrations.CreateModel(
                    name='SavedMapping',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('name', models.CharField(max_length=100, unique=True)),
                        ('header', models.JSONField(editable=False)),
                        ('columns', models.JSONField(editable=False)),
                        ('in_use', models.BooleanField(default=True, help_text='Untick it to map the next such file afresh.')),
                    ],
                    options={
                        'verbose_name': 'column mapping',
                        'ordering': ['name'],
                        'triggers': [pgtrigger.compiler.Trigger(name='insert_insert', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "marketdata_savedmappingevent" ("columns", "header", "id", "in_use", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."columns", NEW."header", NEW."id", NEW."in_use", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'insert\', NEW."id"); RETURN NULL;', hash='d72933361838f33579ee290352dcd7c5515bb109', operation='INSERT', pgid='pgtrigger_insert_insert_b9acb', table='marketdata_savedmapping', when='AFTER')), pgtrigger.compiler.Trigger(name='update_update', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD.* IS DISTINCT FROM NEW.*)', func='INSERT INTO "marketdata_savedmappingevent" ("columns", "header", "id", "in_use", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."columns", NEW."header", NEW."id", NEW."in_use", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'update\', NEW."id"); RETURN NULL;', hash='fed7d73fa3b0d5b8fc5b6e325425e966754ae363', operation='UPDATE', pgid='pgtrigger_update_update_ff173', table='marketdata_savedmapping', when='AFTER')), pgtrigger.compiler.Trigger(name='delete_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "marketdata_savedmappingevent" ("columns", "header", "id", "in_use", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (OLD."columns", OLD."header", OLD."id", OLD."in_use", OLD."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'delete\', OLD."id"); RETURN NULL;', hash='ab5df4177e1928b699123380af2f41738bd0e10d', operation='DELETE', pgid='pgtrigger_delete_delete_3b45e', table='marketdata_savedmapping', when='AFTER'))],
                    },
                ),
                migrations.CreateModel(
                    name='Block',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('name', models.CharField(max_length=60)),
                        ('minutes', models.PositiveSmallIntegerField()),
                        ('month', models.DateField()),
                        ('values', models.BinaryField()),
                        ('count', models.PositiveIntegerField()),
                        ('start_at', models.DateTimeField()),
                        ('end_at', models.DateTimeField()),
                        ('data_import', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='blocks', to='marketdata.dataimport')),
                        ('zone', models.CharField(default='America/Chicago', max_length=64)),
                    ],
                    options={
                        'constraints': [models.UniqueConstraint(fields=('name', 'minutes', 'month', 'data_import'), name='one_block_a_month_per_import')],
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='a72e770197931f5bc4cad6ee72df27720eca34bd', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_ff1e5', table='marketdata_block', when='BEFORE')), pgtrigger.compiler.Trigger(name='no_truncate', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;", hash='5fb0fcd544a3e0c3004de836e35e047c2a2643ad', level='STATEMENT', operation='TRUNCATE', pgid='pgtrigger_no_truncate_3d5db', table='marketdata_block', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='ImportedFile',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('data_import', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='files', to='marketdata.dataimport')),
                        ('upload', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.upload')),
                    ],
                    options={
                        'ordering': ['id'],
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='4f51c56e6fdafb85302bbfd9620caff934b55914', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_03d14', table='marketdata_importedfile', when='BEFORE')), pgtrigger.compiler.Trigger(name='no_truncate', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;", hash='fc5ed046af0c188436eaac78856228855b599db5', level='STATEMENT', operation='TRUNCATE', pgid='pgtrigger_no_truncate_4c189', table='marketdata_importedfile', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='ExclusionEvent',
                    fields=[
                        ('pgh_id', models.AutoField(primary_key=True, serialize=False)),
                        ('pgh_created_at', models.DateTimeField(auto_now_add=True)),
                        ('pgh_label', models.TextField(help_text='The event label.')),
                        ('pgh_context', pghistory.utils.JSONField(null=True)),
                        ('pgh_context_id', models.UUIDField(null=True)),
                        ('id', models.BigIntegerField()),
                        ('name', models.CharField(max_length=60, verbose_name='series')),
                        ('start', models.DateTimeField(verbose_name='from')),
                        ('end', models.DateTimeField(verbose_name='until')),
                        ('reason', models.TextField()),
                        ('created_at', models.DateTimeField()),
                        ('lifted_at', models.DateTimeField(blank=True, null=True)),
                        ('lifted_reason', models.TextField(blank=True)),
                        ('created_by', models.ForeignKey(db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', related_query_name='+', to=settings.AUTH_USER_MODEL)),
                        ('lifted_by', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', related_query_name='+', to=settings.AUTH_USER_MODEL)),
                        ('pgh_obj', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='events', to='marketdata.exclusion')),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='2d2c204db0adbe6020ddb99f59b24470097e0ffe', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_1e7ea', table='marketdata_exclusionevent', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='SavedMappingEvent',
                    fields=[
                        ('pgh_id', models.AutoField(primary_key=True, serialize=False)),
                        ('pgh_created_at', models.DateTimeField(auto_now_add=True)),
                        ('pgh_label', models.TextField(help_text='The event label.')),
                        ('pgh_context', pghistory.utils.JSONField(null=True)),
                        ('pgh_context_id', models.UUIDField(null=True)),
                        ('id', models.BigIntegerField()),
                        ('name', models.CharField(max_length=100)),
                        ('header', models.JSONField(editable=False)),
                        ('columns', models.JSONField(editable=False)),
                        ('in_use', models.BooleanField(default=True, help_text='Untick it to map the next such file afresh.')),
                        ('pgh_obj', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='events', to='marketdata.savedmapping')),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='b45946600e42bfd86dec3b91eacd08dd8b2394a2', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_bd850', table='marketdata_savedmappingevent', when='BEFORE'))],
                    },
                ),
            ],
        ),
    ]
