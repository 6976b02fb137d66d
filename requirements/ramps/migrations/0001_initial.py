import django.core.serializers.json
import django.core.validators
import django.db.models.deletion
import ercotas.core.schema
import pghistory.utils
import pgtrigger.compiler
from decimal import Decimal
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
                    name='PowerCurve',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('name', models.CharField(max_length=100, unique=True)),
                        ('points', models.JSONField()),
                        ('cut_in', models.FloatField()),
                        ('cut_out', models.FloatField()),
                        ('created_at', models.DateTimeField()),
                        ('created_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                        ('upload', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.upload')),
                    ],
                    options={
                        'ordering': ['name'],
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='90fc46e638b46b51d8e88912fd742141e3adeead', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_d3fac', table='ramps_powercurve', when='BEFORE')), pgtrigger.compiler.Trigger(name='no_truncate', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;", hash='78bf7f4fc9bab41d233a5277ea83e40f6ed6a088', level='STATEMENT', operation='TRUNCATE', pgid='pgtrigger_no_truncate_170ca', table='ramps_powercurve', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='RampStudy',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('start_date', models.DateField()),
                        ('last_date', models.DateField()),
                        ('scenario_name', models.CharField(blank=True, max_length=100)),
                        ('inputs', models.JSONField()),
                        ('result', models.JSONField(encoder=django.core.serializers.json.DjangoJSONEncoder)),
                        ('run', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.run')),
                    ],
                    options={
                        'ordering': ['-id'],
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='37516640441f552bdff877865b87a0077956c2b7', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_22d42', table='ramps_rampstudy', when='BEFORE')), pgtrigger.compiler.Trigger(name='no_truncate', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;", hash='444e02bdca95cac126f27ff01a5d0f983147ac95', level='STATEMENT', operation='TRUNCATE', pgid='pgtrigger_no_truncate_639f8', table='ramps_rampstudy', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='Scenario',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('name', models.CharField(max_length=100, unique=True)),
                        ('fleet', models.CharField(blank=True, default='wind', help_text='The total that the regions are part of. What lies outside them is kept as it is. Leave it out to add up only the regions and sites.', max_length=60, verbose_name="today's wind")),
                    ],
                    options={
                        'verbose_name': 'build-out scenario',
                        'ordering': ['name'],
                        'triggers': [pgtrigger.compiler.Trigger(name='insert_insert', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "ramps_scenarioevent" ("fleet", "id", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."fleet", NEW."id", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'insert\', NEW."id"); RETURN NULL;', hash='0e058d47cbb68a9233a36cf4ca0018351240d8ba', operation='INSERT', pgid='pgtrigger_insert_insert_e3451', table='ramps_scenario', when='AFTER')), pgtrigger.compiler.Trigger(name='update_update', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD.* IS DISTINCT FROM NEW.*)', func='INSERT INTO "ramps_scenarioevent" ("fleet", "id", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."fleet", NEW."id", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'update\', NEW."id"); RETURN NULL;', hash='f26272e12cead566fe27e54cde4190a828ece874', operation='UPDATE', pgid='pgtrigger_update_update_32ad9', table='ramps_scenario', when='AFTER')), pgtrigger.compiler.Trigger(name='delete_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "ramps_scenarioevent" ("fleet", "id", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (OLD."fleet", OLD."id", OLD."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'delete\', OLD."id"); RETURN NULL;', hash='07a9100ee69abb82fdd1c06f49b749125b6fb4aa', operation='DELETE', pgid='pgtrigger_delete_delete_79f4a', table='ramps_scenario', when='AFTER'))],
                    },
                ),
                migrations.CreateModel(
                    name='Region',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('series', models.CharField(max_length=60, verbose_name='output series')),
                        ('installed_mw', models.DecimalField(decimal_places=1, max_digits=7, validators=[django.core.validators.MinValueValidator(Decimal('0.1'))], verbose_name='installed (MW)')),
                        ('added_mw', models.DecimalField(decimal_places=1, max_digits=7, validators=[django.core.validators.MinValueValidator(Decimal('0'))], verbose_name='added (MW)')),
                        ('scenario', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='regions', to='ramps.scenario')),
                    ],
                    options={
                        'verbose_name': 'scaled region',
                        'ordering': ['id'],
                        'constraints': [models.UniqueConstraint(fields=('scenario', 'series'), name='a_region_is_scaled_once')],
                        'triggers': [pgtrigger.compiler.Trigger(name='insert_insert', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "ramps_regionevent" ("added_mw", "id", "installed_mw", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "scenario_id", "series") VALUES (NEW."added_mw", NEW."id", NEW."installed_mw", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'insert\', NEW."id", NEW."scenario_id", NEW."series"); RETURN NULL;', hash='1c166ebd4efe0c27cadda40666bbd63572313f7f', operation='INSERT', pgid='pgtrigger_insert_insert_21f36', table='ramps_region', when='AFTER')), pgtrigger.compiler.Trigger(name='update_update', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD.* IS DISTINCT FROM NEW.*)', func='INSERT INTO "ramps_regionevent" ("added_mw", "id", "installed_mw", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "scenario_id", "series") VALUES (NEW."added_mw", NEW."id", NEW."installed_mw", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'update\', NEW."id", NEW."scenario_id", NEW."series"); RETURN NULL;', hash='7a7457b954b18c08ddc3b6a46f8d5aed53c97b19', operation='UPDATE', pgid='pgtrigger_update_update_8ac3c', table='ramps_region', when='AFTER')), pgtrigger.compiler.Trigger(name='delete_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "ramps_regionevent" ("added_mw", "id", "installed_mw", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "scenario_id", "series") VALUES (OLD."added_mw", OLD."id", OLD."installed_mw", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'delete\', OLD."id", OLD."scenario_id", OLD."series"); RETURN NULL;', hash='d3ee09558186681dbc546ab97250f753caf059a8', operation='DELETE', pgid='pgtrigger_delete_delete_c9f94', table='ramps_region', when='AFTER'))],
                    },
                ),
                migrations.CreateModel(
                    name='ScenarioEvent',
                    fields=[
                        ('pgh_id', models.AutoField(primary_key=True, serialize=False)),
                        ('pgh_created_at', models.DateTimeField(auto_now_add=True)),
                        ('pgh_label', models.TextField(help_text='The event label.')),
                        ('pgh_context', pghistory.utils.JSONField(null=True)),
                        ('pgh_context_id', models.UUIDField(null=True)),
                        ('id', models.BigIntegerField()),
                        ('name', models.CharField(max_length=100)),
                        ('fleet', models.CharField(blank=True, default='wind', help_text='The total that the regions are part of. What lies outside them is kept as it is. Leave it out to add up only the regions and sites.', max_length=60, verbose_name="today's wind")),
                        ('pgh_obj', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='events', to='ramps.scenario')),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='ecd336142bc13f69f6d4e8cd5b1273d8dd9e5693', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_e2122', table='ramps_scenarioevent', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='Site',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('name', models.CharField(max_length=100)),
                        ('capacity_mw', models.DecimalField(decimal_places=1, max_digits=7, validators=[django.core.validators.MinValueValidator(Decimal('0.1'))], verbose_name='capacity (MW)')),
                        ('stations', models.JSONField(verbose_name='weather stations')),
                        ('station_height_m', models.DecimalField(blank=True, decimal_places=1, max_digits=7, null=True, validators=[django.core.validators.MinValueValidator(Decimal('1'))], verbose_name='station height (m)')),
                        ('hub_height_m', models.DecimalField(blank=True, decimal_places=1, help_text='Leave both heights out to use speeds as stored.', max_digits=7, null=True, validators=[django.core.validators.MinValueValidator(Decimal('1'))], verbose_name='hub height (m)')),
                        ('shear', models.DecimalField(decimal_places=3, default=Decimal('0.143'), help_text='Speeds are multiplied by (hub height ÷ station height) to this power.', max_digits=4, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1)], verbose_name='shear exponent')),
                        ('curve', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='ramps.powercurve', verbose_name='power curve')),
                        ('scenario', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='sites', to='ramps.scenario')),
                    ],
                    options={
                        'verbose_name': 'new site',
                        'ordering': ['id'],
                        'constraints': [models.UniqueConstraint(fields=('scenario', 'name'), name='a_site_is_named_once')],
                        'triggers': [pgtrigger.compiler.Trigger(name='insert_insert', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "ramps_siteevent" ("capacity_mw", "curve_id", "hub_height_m", "id", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "scenario_id", "shear", "station_height_m", "stations") VALUES (NEW."capacity_mw", NEW."curve_id", NEW."hub_height_m", NEW."id", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'insert\', NEW."id", NEW."scenario_id", NEW."shear", NEW."station_height_m", NEW."stations"); RETURN NULL;', hash='e796421f68e923cb16aaacce33f3e53f0c3d0768', operation='INSERT', pgid='pgtrigger_insert_insert_ed7ad', table='ramps_site', when='AFTER')), pgtrigger.compiler.Trigger(name='update_update', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD.* IS DISTINCT FROM NEW.*)', func='INSERT INTO "ramps_siteevent" ("capacity_mw", "curve_id", "hub_height_m", "id", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "scenario_id", "shear", "station_height_m", "stations") VALUES (NEW."capacity_mw", NEW."curve_id", NEW."hub_height_m", NEW."id", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'update\', NEW."id", NEW."scenario_id", NEW."shear", NEW."station_height_m", NEW."stations"); RETURN NULL;', hash='3f3a16baca38e3c312cd43d4dc0c1fe0157ad500', operation='UPDATE', pgid='pgtrigger_update_update_e6446', table='ramps_site', when='AFTER')), pgtrigger.compiler.Trigger(name='delete_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "ramps_siteevent" ("capacity_mw", "curve_id", "hub_height_m", "id", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "scenario_id", "shear", "station_height_m", "stations") VALUES (OLD."capacity_mw", OLD."curve_id", OLD."hub_height_m", OLD."id", OLD."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'delete\', OLD."id", OLD."scenario_id", OLD."shear", OLD."station_height_m", OLD."stations"); RETURN NULL;', hash='5f18ade509429da925ddded55265b16756cc5a2b', operation='DELETE', pgid='pgtrigger_delete_delete_5befc', table='ramps_site', when='AFTER'))],
                    },
                ),
                migrations.CreateModel(
                    name='RegionEvent',
                    fields=[
                        ('pgh_id', models.AutoField(primary_key=True, serialize=False)),
                        ('pgh_created_at', models.DateTimeField(auto_now_add=True)),
                        ('pgh_label', models.TextField(help_text='The event label.')),
                        ('pgh_context', pghistory.utils.JSONField(null=True)),
                        ('pgh_context_id', models.UUIDField(null=True)),
                        ('id', models.BigIntegerField()),
                        ('series', models.CharField(max_length=60, verbose_name='output series')),
                        ('installed_mw', models.DecimalField(decimal_places=1, max_digits=7, validators=[django.core.validators.MinValueValidator(Decimal('0.1'))], verbose_name='installed (MW)')),
                        ('added_mw', models.DecimalField(decimal_places=1, max_digits=7, validators=[django.core.validators.MinValueValidator(Decimal('0'))], verbose_name='added (MW)')),
                        ('pgh_obj', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='events', to='ramps.region')),
                        ('scenario', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', related_query_name='+', to='ramps.scenario')),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='dc97b75ab7f91a35722cc15d5abdcbf30c4415e7', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_34bbd', table='ramps_regionevent', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='SiteEvent',
                    fields=[
                        ('pgh_id', models.AutoField(primary_key=True, serialize=False)),
                        ('pgh_created_at', models.DateTimeField(auto_now_add=True)),
                        ('pgh_label', models.TextField(help_text='The event label.')),
                        ('pgh_context', pghistory.utils.JSONField(null=True)),
                        ('pgh_context_id', models.UUIDField(null=True)),
                        ('id', models.BigIntegerField()),
                        ('name', models.CharField(max_length=100)),
                        ('capacity_mw', models.DecimalField(decimal_places=1, max_digits=7, validators=[django.core.validators.MinValueValidator(Decimal('0.1'))], verbose_name='capacity (MW)')),
                        ('stations', models.JSONField(verbose_name='weather stations')),
                        ('station_height_m', models.DecimalField(blank=True, decimal_places=1, max_digits=7, null=True, validators=[django.core.validators.MinValueValidator(Decimal('1'))], verbose_name='station height (m)')),
                        ('hub_height_m', models.DecimalField(blank=True, decimal_places=1, help_text='Leave both heights out to use speeds as stored.', max_digits=7, null=True, validators=[django.core.validators.MinValueValidator(Decimal('1'))], verbose_name='hub height (m)')),
                        ('shear', models.DecimalField(decimal_places=3, default=Decimal('0.143'), help_text='Speeds are multiplied by (hub height ÷ station height) to this power.', max_digits=4, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1)], verbose_name='shear exponent')),
                        ('curve', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', related_query_name='+', to='ramps.powercurve', verbose_name='power curve')),
                        ('pgh_obj', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='events', to='ramps.site')),
                        ('scenario', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', related_query_name='+', to='ramps.scenario')),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='a6f8afd9e07df0ce4b10bb5f462b378b6f5390d6', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_99cf1', table='ramps_siteevent', when='BEFORE'))],
                    },
                ),
            ],
        ),
    ]
