import datetime
import django.contrib.postgres.fields
import django.core.validators
import django.db.models.deletion
import ercotas.core.schema
import pghistory.utils
import pgtrigger.compiler
import requirements.models.inputs
import requirements.models.methods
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
                    name='Cps1Score',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('month', models.DateField(help_text="Give the month's first day.", validators=[requirements.models.inputs._first_day])),
                        ('hour_ending', models.PositiveSmallIntegerField(choices=[(1, '1'), (2, '2'), (3, '3'), (4, '4'), (5, '5'), (6, '6'), (7, '7'), (8, '8'), (9, '9'), (10, '10'), (11, '11'), (12, '12'), (13, '13'), (14, '14'), (15, '15'), (16, '16'), (17, '17'), (18, '18'), (19, '19'), (20, '20'), (21, '21'), (22, '22'), (23, '23'), (24, '24')])),
                        ('cps1', models.DecimalField(decimal_places=6, max_digits=13, validators=[django.core.validators.MinValueValidator(Decimal('-1000000')), django.core.validators.MaxValueValidator(Decimal('200'))], verbose_name='CPS1 score (%)')),
                    ],
                    options={
                        'verbose_name': 'CPS1 score',
                        'ordering': ['-month', 'hour_ending'],
                        'constraints': [models.UniqueConstraint(fields=('month', 'hour_ending'), name='one_cps1score_an_hour')],
                        'triggers': [pgtrigger.compiler.Trigger(name='insert_insert', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "requirements_cps1scoreevent" ("cps1", "hour_ending", "id", "month", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."cps1", NEW."hour_ending", NEW."id", NEW."month", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'insert\', NEW."id"); RETURN NULL;', hash='e086f52ea5b6ea22293af4aba2815f336bf553f2', operation='INSERT', pgid='pgtrigger_insert_insert_d7ff6', table='requirements_cps1score', when='AFTER')), pgtrigger.compiler.Trigger(name='update_update', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD.* IS DISTINCT FROM NEW.*)', func='INSERT INTO "requirements_cps1scoreevent" ("cps1", "hour_ending", "id", "month", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."cps1", NEW."hour_ending", NEW."id", NEW."month", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'update\', NEW."id"); RETURN NULL;', hash='b4b6e6665bc79683c55b0a2cb7cc9b19076d2c7d', operation='UPDATE', pgid='pgtrigger_update_update_800a1', table='requirements_cps1score', when='AFTER')), pgtrigger.compiler.Trigger(name='delete_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "requirements_cps1scoreevent" ("cps1", "hour_ending", "id", "month", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (OLD."cps1", OLD."hour_ending", OLD."id", OLD."month", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'delete\', OLD."id"); RETURN NULL;', hash='a717f502cf20cf569b4eafd48be63d24e7b890bd', operation='DELETE', pgid='pgtrigger_delete_delete_ddacd', table='requirements_cps1score', when='AFTER'))],
                    },
                ),
                migrations.CreateModel(
                    name='EarlierRequirement',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('month', models.DateField(help_text="Give the month's first day.", validators=[requirements.models.inputs._first_day])),
                        ('hour_ending', models.PositiveSmallIntegerField(choices=[(1, '1'), (2, '2'), (3, '3'), (4, '4'), (5, '5'), (6, '6'), (7, '7'), (8, '8'), (9, '9'), (10, '10'), (11, '11'), (12, '12'), (13, '13'), (14, '14'), (15, '15'), (16, '16'), (17, '17'), (18, '18'), (19, '19'), (20, '20'), (21, '21'), (22, '22'), (23, '23'), (24, '24')])),
                        ('reg_up', models.DecimalField(decimal_places=6, max_digits=13, validators=[django.core.validators.MinValueValidator(Decimal('0')), django.core.validators.MaxValueValidator(Decimal('1000000'))], verbose_name='Regulation Up (MW)')),
                        ('reg_down', models.DecimalField(decimal_places=6, max_digits=13, validators=[django.core.validators.MinValueValidator(Decimal('0')), django.core.validators.MaxValueValidator(Decimal('1000000'))], verbose_name='Regulation Down (MW)')),
                    ],
                    options={
                        'ordering': ['-month', 'hour_ending'],
                        'constraints': [models.UniqueConstraint(fields=('month', 'hour_ending'), name='one_earlierrequirement_an_hour')],
                        'triggers': [pgtrigger.compiler.Trigger(name='insert_insert', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "requirements_earlierrequirementevent" ("hour_ending", "id", "month", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reg_down", "reg_up") VALUES (NEW."hour_ending", NEW."id", NEW."month", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'insert\', NEW."id", NEW."reg_down", NEW."reg_up"); RETURN NULL;', hash='e8036b0b380bdd7f4485cb02fa90cafa93e447ed', operation='INSERT', pgid='pgtrigger_insert_insert_36800', table='requirements_earlierrequirement', when='AFTER')), pgtrigger.compiler.Trigger(name='update_update', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD.* IS DISTINCT FROM NEW.*)', func='INSERT INTO "requirements_earlierrequirementevent" ("hour_ending", "id", "month", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reg_down", "reg_up") VALUES (NEW."hour_ending", NEW."id", NEW."month", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'update\', NEW."id", NEW."reg_down", NEW."reg_up"); RETURN NULL;', hash='7cdc7b1fd030dbbd62fbe620a9a14eb032d01053', operation='UPDATE', pgid='pgtrigger_update_update_80b53', table='requirements_earlierrequirement', when='AFTER')), pgtrigger.compiler.Trigger(name='delete_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "requirements_earlierrequirementevent" ("hour_ending", "id", "month", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reg_down", "reg_up") VALUES (OLD."hour_ending", OLD."id", OLD."month", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'delete\', OLD."id", OLD."reg_down", OLD."reg_up"); RETURN NULL;', hash='7330bc04245014a2c8a7e3b893ed4a4303b7347f', operation='DELETE', pgid='pgtrigger_delete_delete_36301', table='requirements_earlierrequirement', when='AFTER'))],
                    },
                ),
                migrations.CreateModel(
                    name='ExhaustionRate',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('month', models.DateField(help_text="Give the month's first day.", validators=[requirements.models.inputs._first_day])),
                        ('hour_ending', models.PositiveSmallIntegerField(choices=[(1, '1'), (2, '2'), (3, '3'), (4, '4'), (5, '5'), (6, '6'), (7, '7'), (8, '8'), (9, '9'), (10, '10'), (11, '11'), (12, '12'), (13, '13'), (14, '14'), (15, '15'), (16, '16'), (17, '17'), (18, '18'), (19, '19'), (20, '20'), (21, '21'), (22, '22'), (23, '23'), (24, '24')])),
                        ('exhaustion', models.DecimalField(decimal_places=6, max_digits=13, validators=[django.core.validators.MinValueValidator(Decimal('0')), django.core.validators.MaxValueValidator(Decimal('100'))], verbose_name='exhaustion rate (%)')),
                    ],
                    options={
                        'ordering': ['-month', 'hour_ending'],
                        'constraints': [models.UniqueConstraint(fields=('month', 'hour_ending'), name='one_exhaustionrate_an_hour')],
                        'triggers': [pgtrigger.compiler.Trigger(name='insert_insert', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "requirements_exhaustionrateevent" ("exhaustion", "hour_ending", "id", "month", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."exhaustion", NEW."hour_ending", NEW."id", NEW."month", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'insert\', NEW."id"); RETURN NULL;', hash='bcba1c2c78ff0c8d9af711cba3fbf87af7dc8d0b', operation='INSERT', pgid='pgtrigger_insert_insert_c8eff', table='requirements_exhaustionrate', when='AFTER')), pgtrigger.compiler.Trigger(name='update_update', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD.* IS DISTINCT FROM NEW.*)', func='INSERT INTO "requirements_exhaustionrateevent" ("exhaustion", "hour_ending", "id", "month", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."exhaustion", NEW."hour_ending", NEW."id", NEW."month", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'update\', NEW."id"); RETURN NULL;', hash='927025bf41c9cf70d6b36bab2e046bb0ebedb489', operation='UPDATE', pgid='pgtrigger_update_update_76832', table='requirements_exhaustionrate', when='AFTER')), pgtrigger.compiler.Trigger(name='delete_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "requirements_exhaustionrateevent" ("exhaustion", "hour_ending", "id", "month", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (OLD."exhaustion", OLD."hour_ending", OLD."id", OLD."month", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'delete\', OLD."id"); RETURN NULL;', hash='86bee5e573f445ddb024fe35397e5adf1fb40aae', operation='DELETE', pgid='pgtrigger_delete_delete_465ff', table='requirements_exhaustionrate', when='AFTER'))],
                    },
                ),
                migrations.CreateModel(
                    name='InstalledWind',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('from_date', models.DateField(help_text="It holds until the next entry's date.", unique=True, verbose_name='from')),
                        ('mw', models.PositiveIntegerField(validators=[django.core.validators.MaxValueValidator(1000000)], verbose_name='MW')),
                    ],
                    options={
                        'verbose_name_plural': 'installed wind',
                        'ordering': ['-from_date'],
                        'triggers': [pgtrigger.compiler.Trigger(name='insert_insert', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "requirements_installedwindevent" ("from_date", "id", "mw", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."from_date", NEW."id", NEW."mw", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'insert\', NEW."id"); RETURN NULL;', hash='92f7b9192a7d9e100f1dc88af0a8d5f557f82a5e', operation='INSERT', pgid='pgtrigger_insert_insert_a28bb', table='requirements_installedwind', when='AFTER')), pgtrigger.compiler.Trigger(name='update_update', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD.* IS DISTINCT FROM NEW.*)', func='INSERT INTO "requirements_installedwindevent" ("from_date", "id", "mw", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."from_date", NEW."id", NEW."mw", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'update\', NEW."id"); RETURN NULL;', hash='5495353b8e0f5ead262a5b0b265e0016e84f3849', operation='UPDATE', pgid='pgtrigger_update_update_bdf3f', table='requirements_installedwind', when='AFTER')), pgtrigger.compiler.Trigger(name='delete_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "requirements_installedwindevent" ("from_date", "id", "mw", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (OLD."from_date", OLD."id", OLD."mw", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'delete\', OLD."id"); RETURN NULL;', hash='854e360c3ed490b85c892cd46029fff02c7616d2', operation='DELETE', pgid='pgtrigger_delete_delete_f528d', table='requirements_installedwind', when='AFTER'))],
                    },
                ),
                migrations.CreateModel(
                    name='LargestUnit',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('from_date', models.DateField(help_text="It holds until the next entry's date.", unique=True, verbose_name='from')),
                        ('mw', models.PositiveIntegerField(validators=[django.core.validators.MaxValueValidator(1000000)], verbose_name='MW')),
                    ],
                    options={
                        'ordering': ['-from_date'],
                        'triggers': [pgtrigger.compiler.Trigger(name='insert_insert', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "requirements_largestunitevent" ("from_date", "id", "mw", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."from_date", NEW."id", NEW."mw", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'insert\', NEW."id"); RETURN NULL;', hash='b0dd0097f6e9e5c796f7963ca089d178769d56c1', operation='INSERT', pgid='pgtrigger_insert_insert_81260', table='requirements_largestunit', when='AFTER')), pgtrigger.compiler.Trigger(name='update_update', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD.* IS DISTINCT FROM NEW.*)', func='INSERT INTO "requirements_largestunitevent" ("from_date", "id", "mw", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."from_date", NEW."id", NEW."mw", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'update\', NEW."id"); RETURN NULL;', hash='fbf1964310f0158e6090811610b2d94ea27cfd10', operation='UPDATE', pgid='pgtrigger_update_update_7c8af', table='requirements_largestunit', when='AFTER')), pgtrigger.compiler.Trigger(name='delete_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "requirements_largestunitevent" ("from_date", "id", "mw", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (OLD."from_date", OLD."id", OLD."mw", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'delete\', OLD."id"); RETURN NULL;', hash='c0941f6d20fa66febbf48d68e2e89c8aa3dc5b5d', operation='DELETE', pgid='pgtrigger_delete_delete_c1dc0', table='requirements_largestunit', when='AFTER'))],
                    },
                ),
                migrations.CreateModel(
                    name='Method',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('name', models.CharField(max_length=60, unique=True)),
                        ('is_default', models.BooleanField(default=False, help_text='The schedule uses this method. Ticking it unticks any other.', verbose_name='default')),
                        ('study_day', models.PositiveSmallIntegerField(default=17, help_text='The day of each month on which the next month is studied.', validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(28)], verbose_name='day of the study')),
                        ('combine', models.CharField(choices=[('pool', 'Pool them'), ('larger', 'Take the larger result')], default='pool', max_length=10, verbose_name='the two study periods')),
                        ('recent_days', models.PositiveIntegerField(default=30, verbose_name='days before the as-of date')),
                        ('warn_coverage_percent', models.FloatField(default=98, verbose_name='warn under coverage of (%)')),
                        ('refuse_coverage_percent', models.FloatField(default=80, verbose_name='refuse under coverage of (%)')),
                        ('regulation_percentile', models.FloatField(default=98.8, verbose_name='percentile of 5-minute changes')),
                        ('prior_factor', models.FloatField(default=0.5, help_text='0.5 is half.', verbose_name="share of last year's requirement")),
                        ('prior_last_month', models.DateField(blank=True, help_text="Give the month's first day. Blank for no end.", null=True, verbose_name='last month for that share')),
                        ('deployment_percentile', models.FloatField(default=98.8, verbose_name='percentile of deployments')),
                        ('deployments_first_month', models.DateField(default=datetime.date(2011, 2, 1), help_text="Give the month's first day.", verbose_name='first month for deployments')),
                        ('cps1_threshold', models.FloatField(default=100, verbose_name='low CPS1 is under (%)')),
                        ('cps1_adder_percent', models.FloatField(default=10, verbose_name='add for low CPS1 (%)')),
                        ('cps1_severe_threshold', models.FloatField(default=90, verbose_name='very low CPS1 is under (%)')),
                        ('cps1_severe_adder_percent', models.FloatField(default=20, verbose_name='add for very low CPS1 (%)')),
                        ('exhaustion_threshold_percent', models.FloatField(default=1.2, verbose_name='high exhaustion is over (%)')),
                        ('exhaustion_adder_percent', models.FloatField(default=10, verbose_name='add for high exhaustion (%)')),
                        ('non_spin_percentile', models.FloatField(default=95, verbose_name='percentile of forecast error')),
                        ('block_starts', django.contrib.postgres.fields.ArrayField(base_field=models.PositiveSmallIntegerField(), default=requirements.models.methods._block_starts, size=None, verbose_name='first hour ending of each block')),
                        ('on_peak_first', models.PositiveIntegerField(default=7, verbose_name='first on-peak hour ending')),
                        ('on_peak_last', models.PositiveIntegerField(default=22, verbose_name='last on-peak hour ending')),
                        ('non_spin_cap_mw', models.PositiveIntegerField(default=2000, verbose_name='Non-Spin cap (MW)')),
                        ('rrs_mw', models.PositiveIntegerField(default=2300, verbose_name='Responsive Reserve (MW)')),
                        ('load_limit_percent', models.FloatField(default=50, verbose_name='load limit (%)')),
                        ('load_limit_mw', models.PositiveIntegerField(blank=True, help_text='If given, it takes the place of the percentage.', null=True, verbose_name='load limit (MW)')),
                        ('generator_minimum_mw', models.PositiveIntegerField(default=0, verbose_name='minimum from generators (MW)')),
                    ],
                    options={
                        'ordering': ['-is_default', 'name'],
                        'constraints': [models.UniqueConstraint(condition=models.Q(('is_default', True)), fields=('is_default',), name='one_default_method')],
                        'triggers': [pgtrigger.compiler.Trigger(name='insert_insert', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "requirements_methodevent" ("block_starts", "combine", "cps1_adder_percent", "cps1_severe_adder_percent", "cps1_severe_threshold", "cps1_threshold", "deployment_percentile", "deployments_first_month", "exhaustion_adder_percent", "exhaustion_threshold_percent", "generator_minimum_mw", "id", "is_default", "load_limit_mw", "load_limit_percent", "name", "non_spin_cap_mw", "non_spin_percentile", "on_peak_first", "on_peak_last", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "prior_factor", "prior_last_month", "recent_days", "refuse_coverage_percent", "regulation_percentile", "rrs_mw", "study_day", "warn_coverage_percent") VALUES (NEW."block_starts", NEW."combine", NEW."cps1_adder_percent", NEW."cps1_severe_adder_percent", NEW."cps1_severe_threshold", NEW."cps1_threshold", NEW."deployment_percentile", NEW."deployments_first_month", NEW."exhaustion_adder_percent", NEW."exhaustion_threshold_percent", NEW."generator_minimum_mw", NEW."id", NEW."is_default", NEW."load_limit_mw", NEW."load_limit_percent", NEW."name", NEW."non_spin_cap_mw", NEW."non_spin_percentile", NEW."on_peak_first", NEW."on_peak_last", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'insert\', NEW."id", NEW."prior_factor", NEW."prior_last_month", NEW."recent_days", NEW."refuse_coverage_percent", NEW."regulation_percentile", NEW."rrs_mw", NEW."study_day", NEW."warn_coverage_percent"); RETURN NULL;', hash='7878b32b50e8840b010372ff14a203e6a795387b', operation='INSERT', pgid='pgtrigger_insert_insert_899ae', table='requirements_method', when='AFTER')), pgtrigger.compiler.Trigger(name='update_update', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD.* IS DISTINCT FROM NEW.*)', func='INSERT INTO "requirements_methodevent" ("block_starts", "combine", "cps1_adder_percent", "cps1_severe_adder_percent", "cps1_severe_threshold", "cps1_threshold", "deployment_percentile", "deployments_first_month", "exhaustion_adder_percent", "exhaustion_threshold_percent", "generator_minimum_mw", "id", "is_default", "load_limit_mw", "load_limit_percent", "name", "non_spin_cap_mw", "non_spin_percentile", "on_peak_first", "on_peak_last", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "prior_factor", "prior_last_month", "recent_days", "refuse_coverage_percent", "regulation_percentile", "rrs_mw", "study_day", "warn_coverage_percent") VALUES (NEW."block_starts", NEW."combine", NEW."cps1_adder_percent", NEW."cps1_severe_adder_percent", NEW."cps1_severe_threshold", NEW."cps1_threshold", NEW."deployment_percentile", NEW."deployments_first_month", NEW."exhaustion_adder_percent", NEW."exhaustion_threshold_percent", NEW."generator_minimum_mw", NEW."id", NEW."is_default", NEW."load_limit_mw", NEW."load_limit_percent", NEW."name", NEW."non_spin_cap_mw", NEW."non_spin_percentile", NEW."on_peak_first", NEW."on_peak_last", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'update\', NEW."id", NEW."prior_factor", NEW."prior_last_month", NEW."recent_days", NEW."refuse_coverage_percent", NEW."regulation_percentile", NEW."rrs_mw", NEW."study_day", NEW."warn_coverage_percent"); RETURN NULL;', hash='ec3e39da0bc26355e2c62d25a39144b75ecc7dce', operation='UPDATE', pgid='pgtrigger_update_update_7c689', table='requirements_method', when='AFTER')), pgtrigger.compiler.Trigger(name='delete_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "requirements_methodevent" ("block_starts", "combine", "cps1_adder_percent", "cps1_severe_adder_percent", "cps1_severe_threshold", "cps1_threshold", "deployment_percentile", "deployments_first_month", "exhaustion_adder_percent", "exhaustion_threshold_percent", "generator_minimum_mw", "id", "is_default", "load_limit_mw", "load_limit_percent", "name", "non_spin_cap_mw", "non_spin_percentile", "on_peak_first", "on_peak_last", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "prior_factor", "prior_last_month", "recent_days", "refuse_coverage_percent", "regulation_percentile", "rrs_mw", "study_day", "warn_coverage_percent") VALUES (OLD."block_starts", OLD."combine", OLD."cps1_adder_percent", OLD."cps1_severe_adder_percent", OLD."cps1_severe_threshold", OLD."cps1_threshold", OLD."deployment_percentile", OLD."deployments_first_month", OLD."exhaustion_adder_percent", OLD."exhaustion_threshold_percent", OLD."generator_minimum_mw", OLD."id", OLD."is_default", OLD."load_limit_mw", OLD."load_limit_percent", OLD."name", OLD."non_spin_cap_mw", OLD."non_spin_percentile", OLD."on_peak_first", OLD."on_peak_last", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'delete\', OLD."id", OLD."prior_factor", OLD."prior_last_month", OLD."recent_days", OLD."refuse_coverage_percent", OLD."regulation_percentile", OLD."rrs_mw", OLD."study_day", OLD."warn_coverage_percent"); RETURN NULL;', hash='d4c7bd74ee8183e91c6646a2e8495985350354f2', operation='DELETE', pgid='pgtrigger_delete_delete_b92cf', table='requirements_method', when='AFTER'))],
                    },
                ),
                migrations.CreateModel(
                    name='ReserveAmount',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('month', models.DateField(help_text="Give the month's first day.", validators=[requirements.models.inputs._first_day])),
                        ('hour_ending', models.PositiveSmallIntegerField(choices=[(1, '1'), (2, '2'), (3, '3'), (4, '4'), (5, '5'), (6, '6'), (7, '7'), (8, '8'), (9, '9'), (10, '10'), (11, '11'), (12, '12'), (13, '13'), (14, '14'), (15, '15'), (16, '16'), (17, '17'), (18, '18'), (19, '19'), (20, '20'), (21, '21'), (22, '22'), (23, '23'), (24, '24')])),
                        ('rrs_mw', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MaxValueValidator(1000000)], verbose_name='Responsive Reserve (MW)')),
                        ('load_limit_percent', models.DecimalField(blank=True, decimal_places=6, max_digits=13, null=True, validators=[django.core.validators.MinValueValidator(Decimal('0')), django.core.validators.MaxValueValidator(Decimal('100'))], verbose_name='load limit (%)')),
                        ('load_limit_mw', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MaxValueValidator(1000000)], verbose_name='load limit (MW)')),
                        ('generator_minimum_mw', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MaxValueValidator(1000000)], verbose_name='minimum from generators (MW)')),
                    ],
                    options={
                        'verbose_name': 'Responsive Reserve amount',
                        'ordering': ['-month', 'hour_ending'],
                        'constraints': [models.UniqueConstraint(fields=('month', 'hour_ending'), name='one_reserveamount_an_hour')],
                        'triggers': [pgtrigger.compiler.Trigger(name='insert_insert', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "requirements_reserveamountevent" ("generator_minimum_mw", "hour_ending", "id", "load_limit_mw", "load_limit_percent", "month", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "rrs_mw") VALUES (NEW."generator_minimum_mw", NEW."hour_ending", NEW."id", NEW."load_limit_mw", NEW."load_limit_percent", NEW."month", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'insert\', NEW."id", NEW."rrs_mw"); RETURN NULL;', hash='1f9283d125814c928da03d5738ee578614f72da6', operation='INSERT', pgid='pgtrigger_insert_insert_514d6', table='requirements_reserveamount', when='AFTER')), pgtrigger.compiler.Trigger(name='update_update', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD.* IS DISTINCT FROM NEW.*)', func='INSERT INTO "requirements_reserveamountevent" ("generator_minimum_mw", "hour_ending", "id", "load_limit_mw", "load_limit_percent", "month", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "rrs_mw") VALUES (NEW."generator_minimum_mw", NEW."hour_ending", NEW."id", NEW."load_limit_mw", NEW."load_limit_percent", NEW."month", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'update\', NEW."id", NEW."rrs_mw"); RETURN NULL;', hash='2231b1298dc26b36b0f7085e7d3d3d6b9c48611b', operation='UPDATE', pgid='pgtrigger_update_update_8fb09', table='requirements_reserveamount', when='AFTER')), pgtrigger.compiler.Trigger(name='delete_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "requirements_reserveamountevent" ("generator_minimum_mw", "hour_ending", "id", "load_limit_mw", "load_limit_percent", "month", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "rrs_mw") VALUES (OLD."generator_minimum_mw", OLD."hour_ending", OLD."id", OLD."load_limit_mw", OLD."load_limit_percent", OLD."month", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'delete\', OLD."id", OLD."rrs_mw"); RETURN NULL;', hash='4e80672b5a5e693d4e01b0f000ccf63b8ff3e2d9', operation='DELETE', pgid='pgtrigger_delete_delete_782e6', table='requirements_reserveamount', when='AFTER'))],
                    },
                ),
                migrations.CreateModel(
                    name='WindFactor',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('hour_ending', models.PositiveSmallIntegerField(choices=[(1, '1'), (2, '2'), (3, '3'), (4, '4'), (5, '5'), (6, '6'), (7, '7'), (8, '8'), (9, '9'), (10, '10'), (11, '11'), (12, '12'), (13, '13'), (14, '14'), (15, '15'), (16, '16'), (17, '17'), (18, '18'), (19, '19'), (20, '20'), (21, '21'), (22, '22'), (23, '23'), (24, '24')])),
                        ('month', models.PositiveSmallIntegerField(choices=[(1, 'January'), (2, 'February'), (3, 'March'), (4, 'April'), (5, 'May'), (6, 'June'), (7, 'July'), (8, 'August'), (9, 'September'), (10, 'October'), (11, 'November'), (12, 'December')])),
                        ('reg_up', models.DecimalField(decimal_places=6, max_digits=13, validators=[django.core.validators.MinValueValidator(Decimal('-1000')), django.core.validators.MaxValueValidator(Decimal('1000'))], verbose_name='Up (MW per 1000 MW)')),
                        ('reg_down', models.DecimalField(decimal_places=6, max_digits=13, validators=[django.core.validators.MinValueValidator(Decimal('-1000')), django.core.validators.MaxValueValidator(Decimal('1000'))], verbose_name='Down (MW per 1000 MW)')),
                    ],
                    options={
                        'verbose_name': 'wind table row',
                        'ordering': ['month', 'hour_ending'],
                        'constraints': [models.UniqueConstraint(fields=('month', 'hour_ending'), name='one_windfactor_an_hour')],
                        'triggers': [pgtrigger.compiler.Trigger(name='insert_insert', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "requirements_windfactorevent" ("hour_ending", "id", "month", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reg_down", "reg_up") VALUES (NEW."hour_ending", NEW."id", NEW."month", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'insert\', NEW."id", NEW."reg_down", NEW."reg_up"); RETURN NULL;', hash='250ffb0eca8229d286d354fa99a3833f5340071f', operation='INSERT', pgid='pgtrigger_insert_insert_a2d57', table='requirements_windfactor', when='AFTER')), pgtrigger.compiler.Trigger(name='update_update', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD.* IS DISTINCT FROM NEW.*)', func='INSERT INTO "requirements_windfactorevent" ("hour_ending", "id", "month", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reg_down", "reg_up") VALUES (NEW."hour_ending", NEW."id", NEW."month", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'update\', NEW."id", NEW."reg_down", NEW."reg_up"); RETURN NULL;', hash='46a3a894ecc46e8834085bd683cff30a05dfa753', operation='UPDATE', pgid='pgtrigger_update_update_fea88', table='requirements_windfactor', when='AFTER')), pgtrigger.compiler.Trigger(name='delete_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "requirements_windfactorevent" ("hour_ending", "id", "month", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reg_down", "reg_up") VALUES (OLD."hour_ending", OLD."id", OLD."month", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'delete\', OLD."id", OLD."reg_down", OLD."reg_up"); RETURN NULL;', hash='ba4ae36ab8e651ac3fdbdb207415c6ec3889e8b4', operation='DELETE', pgid='pgtrigger_delete_delete_00483', table='requirements_windfactor', when='AFTER'))],
                    },
                ),
                migrations.CreateModel(
                    name='Cps1ScoreEvent',
                    fields=[
                        ('pgh_id', models.AutoField(primary_key=True, serialize=False)),
                        ('pgh_created_at', models.DateTimeField(auto_now_add=True)),
                        ('pgh_label', models.TextField(help_text='The event label.')),
                        ('pgh_context', pghistory.utils.JSONField(null=True)),
                        ('pgh_context_id', models.UUIDField(null=True)),
                        ('id', models.BigIntegerField()),
                        ('month', models.DateField(help_text="Give the month's first day.", validators=[requirements.models.inputs._first_day])),
                        ('hour_ending', models.PositiveSmallIntegerField(choices=[(1, '1'), (2, '2'), (3, '3'), (4, '4'), (5, '5'), (6, '6'), (7, '7'), (8, '8'), (9, '9'), (10, '10'), (11, '11'), (12, '12'), (13, '13'), (14, '14'), (15, '15'), (16, '16'), (17, '17'), (18, '18'), (19, '19'), (20, '20'), (21, '21'), (22, '22'), (23, '23'), (24, '24')])),
                        ('cps1', models.DecimalField(decimal_places=6, max_digits=13, validators=[django.core.validators.MinValueValidator(Decimal('-1000000')), django.core.validators.MaxValueValidator(Decimal('200'))], verbose_name='CPS1 score (%)')),
                        ('pgh_obj', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='events', to='requirements.cps1score')),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='ba3151e3670ed4f9c153df838a14a084ecd4e71c', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_3c80f', table='requirements_cps1scoreevent', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='EarlierRequirementEvent',
                    fields=[
                        ('pgh_id', models.AutoField(primary_key=True, serialize=False)),
                        ('pgh_created_at', models.DateTimeField(auto_now_add=True)),
                        ('pgh_label', models.TextField(help_text='The event label.')),
                        ('pgh_context', pghistory.utils.JSONField(null=True)),
                        ('pgh_context_id', models.UUIDField(null=True)),
                        ('id', models.BigIntegerField()),
                        ('month', models.DateField(help_text="Give the month's first day.", validators=[requirements.models.inputs._first_day])),
                        ('hour_ending', models.PositiveSmallIntegerField(choices=[(1, '1'), (2, '2'), (3, '3'), (4, '4'), (5, '5'), (6, '6'), (7, '7'), (8, '8'), (9, '9'), (10, '10'), (11, '11'), (12, '12'), (13, '13'), (14, '14'), (15, '15'), (16, '16'), (17, '17'), (18, '18'), (19, '19'), (20, '20'), (21, '21'), (22, '22'), (23, '23'), (24, '24')])),
                        ('reg_up', models.DecimalField(decimal_places=6, max_digits=13, validators=[django.core.validators.MinValueValidator(Decimal('0')), django.core.validators.MaxValueValidator(Decimal('1000000'))], verbose_name='Regulation Up (MW)')),
                        ('reg_down', models.DecimalField(decimal_places=6, max_digits=13, validators=[django.core.validators.MinValueValidator(Decimal('0')), django.core.validators.MaxValueValidator(Decimal('1000000'))], verbose_name='Regulation Down (MW)')),
                        ('pgh_obj', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='events', to='requirements.earlierrequirement')),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='12f7852dc1e3dba51ebeb3febb0471cba145ad0f', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_678f4', table='requirements_earlierrequirementevent', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='ExhaustionRateEvent',
                    fields=[
                        ('pgh_id', models.AutoField(primary_key=True, serialize=False)),
                        ('pgh_created_at', models.DateTimeField(auto_now_add=True)),
                        ('pgh_label', models.TextField(help_text='The event label.')),
                        ('pgh_context', pghistory.utils.JSONField(null=True)),
                        ('pgh_context_id', models.UUIDField(null=True)),
                        ('id', models.BigIntegerField()),
                        ('month', models.DateField(help_text="Give the month's first day.", validators=[requirements.models.inputs._first_day])),
                        ('hour_ending', models.PositiveSmallIntegerField(choices=[(1, '1'), (2, '2'), (3, '3'), (4, '4'), (5, '5'), (6, '6'), (7, '7'), (8, '8'), (9, '9'), (10, '10'), (11, '11'), (12, '12'), (13, '13'), (14, '14'), (15, '15'), (16, '16'), (17, '17'), (18, '18'), (19, '19'), (20, '20'), (21, '21'), (22, '22'), (23, '23'), (24, '24')])),
                        ('exhaustion', models.DecimalField(decimal_places=6, max_digits=13, validators=[django.core.validators.MinValueValidator(Decimal('0')), django.core.validators.MaxValueValidator(Decimal('100'))], verbose_name='exhaustion rate (%)')),
                        ('pgh_obj', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='events', to='requirements.exhaustionrate')),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='c10ab88409eb46d2ce16816af9ca8647bdcb59b9', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_aaa3c', table='requirements_exhaustionrateevent', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='InstalledWindEvent',
                    fields=[
                        ('pgh_id', models.AutoField(primary_key=True, serialize=False)),
                        ('pgh_created_at', models.DateTimeField(auto_now_add=True)),
                        ('pgh_label', models.TextField(help_text='The event label.')),
                        ('pgh_context', pghistory.utils.JSONField(null=True)),
                        ('pgh_context_id', models.UUIDField(null=True)),
                        ('id', models.BigIntegerField()),
                        ('from_date', models.DateField(help_text="It holds until the next entry's date.", verbose_name='from')),
                        ('mw', models.PositiveIntegerField(validators=[django.core.validators.MaxValueValidator(1000000)], verbose_name='MW')),
                        ('pgh_obj', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='events', to='requirements.installedwind')),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='caabdfc6fdb49d5f74107b57979c6bb78fd15fa4', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_04499', table='requirements_installedwindevent', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='LargestUnitEvent',
                    fields=[
                        ('pgh_id', models.AutoField(primary_key=True, serialize=False)),
                        ('pgh_created_at', models.DateTimeField(auto_now_add=True)),
                        ('pgh_label', models.TextField(help_text='The event label.')),
                        ('pgh_context', pghistory.utils.JSONField(null=True)),
                        ('pgh_context_id', models.UUIDField(null=True)),
                        ('id', models.BigIntegerField()),
                        ('from_date', models.DateField(help_text="It holds until the next entry's date.", verbose_name='from')),
                        ('mw', models.PositiveIntegerField(validators=[django.core.validators.MaxValueValidator(1000000)], verbose_name='MW')),
                        ('pgh_obj', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='events', to='requirements.largestunit')),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='2c35ed6c07e55295b2d6d703b4701f090c2740af', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_d903e', table='requirements_largestunitevent', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='MethodEvent',
                    fields=[
                        ('pgh_id', models.AutoField(primary_key=True, serialize=False)),
                        ('pgh_created_at', models.DateTimeField(auto_now_add=True)),
                        ('pgh_label', models.TextField(help_text='The event label.')),
                        ('pgh_context', pghistory.utils.JSONField(null=True)),
                        ('pgh_context_id', models.UUIDField(null=True)),
                        ('id', models.BigIntegerField()),
                        ('name', models.CharField(max_length=60)),
                        ('is_default', models.BooleanField(default=False, help_text='The schedule uses this method. Ticking it unticks any other.', verbose_name='default')),
                        ('study_day', models.PositiveSmallIntegerField(default=17, help_text='The day of each month on which the next month is studied.', validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(28)], verbose_name='day of the study')),
                        ('combine', models.CharField(choices=[('pool', 'Pool them'), ('larger', 'Take the larger result')], default='pool', max_length=10, verbose_name='the two study periods')),
                        ('recent_days', models.PositiveIntegerField(default=30, verbose_name='days before the as-of date')),
                        ('warn_coverage_percent', models.FloatField(default=98, verbose_name='warn under coverage of (%)')),
                        ('refuse_coverage_percent', models.FloatField(default=80, verbose_name='refuse under coverage of (%)')),
                        ('regulation_percentile', models.FloatField(default=98.8, verbose_name='percentile of 5-minute changes')),
                        ('prior_factor', models.FloatField(default=0.5, help_text='0.5 is half.', verbose_name="share of last year's requirement")),
                        ('prior_last_month', models.DateField(blank=True, help_text="Give the month's first day. Blank for no end.", null=True, verbose_name='last month for that share')),
                        ('deployment_percentile', models.FloatField(default=98.8, verbose_name='percentile of deployments')),
                        ('deployments_first_month', models.DateField(default=datetime.date(2011, 2, 1), help_text="Give the month's first day.", verbose_name='first month for deployments')),
                        ('cps1_threshold', models.FloatField(default=100, verbose_name='low CPS1 is under (%)')),
                        ('cps1_adder_percent', models.FloatField(default=10, verbose_name='add for low CPS1 (%)')),
                        ('cps1_severe_threshold', models.FloatField(default=90, verbose_name='very low CPS1 is under (%)')),
                        ('cps1_severe_adder_percent', models.FloatField(default=20, verbose_name='add for very low CPS1 (%)')),
                        ('exhaustion_threshold_percent', models.FloatField(default=1.2, verbose_name='high exhaustion is over (%)')),
                        ('exhaustion_adder_percent', models.FloatField(default=10, verbose_name='add for high exhaustion (%)')),
                        ('non_spin_percentile', models.FloatField(default=95, verbose_name='percentile of forecast error')),
                        ('block_starts', django.contrib.postgres.fields.ArrayField(base_field=models.PositiveSmallIntegerField(), default=requirements.models.methods._block_starts, size=None, verbose_name='first hour ending of each block')),
                        ('on_peak_first', models.PositiveIntegerField(default=7, verbose_name='first on-peak hour ending')),
                        ('on_peak_last', models.PositiveIntegerField(default=22, verbose_name='last on-peak hour ending')),
                        ('non_spin_cap_mw', models.PositiveIntegerField(default=2000, verbose_name='Non-Spin cap (MW)')),
                        ('rrs_mw', models.PositiveIntegerField(default=2300, verbose_name='Responsive Reserve (MW)')),
                        ('load_limit_percent', models.FloatField(default=50, verbose_name='load limit (%)')),
                        ('load_limit_mw', models.PositiveIntegerField(blank=True, help_text='If given, it takes the place of the percentage.', null=True, verbose_name='load limit (MW)')),
                        ('generator_minimum_mw', models.PositiveIntegerField(default=0, verbose_name='minimum from generators (MW)')),
                        ('pgh_obj', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='events', to='requirements.method')),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='15d22c3ccd9bb4ef2a436e03c47d4a559f535d44', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_4e63a', table='requirements_methodevent', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='Plan',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('month', models.DateField(db_index=True)),
                        ('as_of', models.DateField()),
                        ('zone', models.CharField(max_length=64)),
                        ('method_name', models.CharField(max_length=60)),
                        ('version', models.PositiveIntegerField(verbose_name='version of the market data')),
                        ('inputs', models.JSONField()),
                        ('result', models.JSONField()),
                        ('suspects', models.JSONField()),
                        ('figures', models.JSONField(help_text='MW for HE 1 to 24 by service, after overrides. Null is missing.')),
                        ('state', models.CharField(choices=[('draft', 'Draft'), ('discarded', 'Discarded'), ('published', 'Published'), ('superseded', 'Superseded')], default='draft', max_length=10)),
                        ('created_at', models.DateTimeField(verbose_name='studied')),
                        ('published_at', models.DateTimeField(null=True, verbose_name='published')),
                        ('reason', models.TextField(blank=True, verbose_name='reason for superseding')),
                        ('method', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='plans', to='requirements.method')),
                        ('published_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                        ('run', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.run')),
                        ('supersedes', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='superseded_by', to='requirements.plan')),
                    ],
                    options={
                        'ordering': ['-month', '-id'],
                        'constraints': [models.UniqueConstraint(condition=models.Q(('state__in', ['draft', 'published'])), fields=('month', 'state'), name='one_plan_in_force')],
                        'triggers': [pgtrigger.compiler.Trigger(name='never_deleted', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;", hash='f55a3e738f395d5beb342495b89b90d4cf976853', operation='DELETE', pgid='pgtrigger_never_deleted_12c99', table='requirements_plan', when='BEFORE')), pgtrigger.compiler.Trigger(name='study_frozen', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."month" IS DISTINCT FROM (NEW."month") OR OLD."as_of" IS DISTINCT FROM (NEW."as_of") OR OLD."zone" IS DISTINCT FROM (NEW."zone") OR OLD."method_id" IS DISTINCT FROM (NEW."method_id") OR OLD."method_name" IS DISTINCT FROM (NEW."method_name") OR OLD."version" IS DISTINCT FROM (NEW."version") OR OLD."inputs" IS DISTINCT FROM (NEW."inputs") OR OLD."result" IS DISTINCT FROM (NEW."result") OR OLD."suspects" IS DISTINCT FROM (NEW."suspects") OR OLD."run_id" IS DISTINCT FROM (NEW."run_id") OR OLD."created_at" IS DISTINCT FROM (NEW."created_at"))', func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;", hash='03ee2df4f03c609307391ea20777901dca202cce', operation='UPDATE', pgid='pgtrigger_study_frozen_710cf', table='requirements_plan', when='BEFORE')), pgtrigger.compiler.Trigger(name='publication_frozen', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (NOT (OLD."state" = \'draft\') AND (OLD."figures" IS DISTINCT FROM (NEW."figures") OR OLD."published_at" IS DISTINCT FROM (NEW."published_at") OR OLD."published_by_id" IS DISTINCT FROM (NEW."published_by_id") OR OLD."supersedes_id" IS DISTINCT FROM (NEW."supersedes_id") OR OLD."reason" IS DISTINCT FROM (NEW."reason")))', func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;", hash='fdf5ce39c3cf142a5dc255a47ea42afbcfb58683', operation='UPDATE', pgid='pgtrigger_publication_frozen_8c2f5', table='requirements_plan', when='BEFORE')), pgtrigger.compiler.Trigger(name='steps', sql=pgtrigger.compiler.UpsertTriggerSql(declare='DECLARE _is_valid_transition BOOLEAN;', func='SELECT CONCAT(OLD."state", \':\', NEW."state") = ANY(\'{draft:discarded,draft:published,published:superseded}\'::text[]) INTO _is_valid_transition; IF (_is_valid_transition IS FALSE AND OLD."state" IS DISTINCT FROM NEW."state") THEN RAISE EXCEPTION \'pgtrigger: Invalid transition of field "state" from "%" to "%" on table %\', OLD."state", NEW."state", TG_TABLE_NAME; ELSE RETURN NEW; END IF;', hash='d1b72676fd7347db591c00bccd2a84d41f38242c', operation='UPDATE', pgid='pgtrigger_steps_3b10b', table='requirements_plan', when='BEFORE')), pgtrigger.compiler.Trigger(name='insert_insert', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "requirements_planevent" ("as_of", "created_at", "id", "method_id", "method_name", "month", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "published_at", "published_by_id", "reason", "run_id", "state", "supersedes_id", "version", "zone") VALUES (NEW."as_of", NEW."created_at", NEW."id", NEW."method_id", NEW."method_name", NEW."month", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'insert\', NEW."id", NEW."published_at", NEW."published_by_id", NEW."reason", NEW."run_id", NEW."state", NEW."supersedes_id", NEW."version", NEW."zone"); RETURN NULL;', hash='ba3cff23519da4131ba0713d5fe24cd1f6a3407c', operation='INSERT', pgid='pgtrigger_insert_insert_947bd', table='requirements_plan', when='AFTER')), pgtrigger.compiler.Trigger(name='update_update', sql=pgtrigger.compiler.UpsertTriggerSql(condition='WHEN (OLD."as_of" IS DISTINCT FROM (NEW."as_of") OR OLD."created_at" IS DISTINCT FROM (NEW."created_at") OR OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."method_id" IS DISTINCT FROM (NEW."method_id") OR OLD."method_name" IS DISTINCT FROM (NEW."method_name") OR OLD."month" IS DISTINCT FROM (NEW."month") OR OLD."published_at" IS DISTINCT FROM (NEW."published_at") OR OLD."published_by_id" IS DISTINCT FROM (NEW."published_by_id") OR OLD."reason" IS DISTINCT FROM (NEW."reason") OR OLD."run_id" IS DISTINCT FROM (NEW."run_id") OR OLD."state" IS DISTINCT FROM (NEW."state") OR OLD."supersedes_id" IS DISTINCT FROM (NEW."supersedes_id") OR OLD."version" IS DISTINCT FROM (NEW."version") OR OLD."zone" IS DISTINCT FROM (NEW."zone"))', func='INSERT INTO "requirements_planevent" ("as_of", "created_at", "id", "method_id", "method_name", "month", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "published_at", "published_by_id", "reason", "run_id", "state", "supersedes_id", "version", "zone") VALUES (NEW."as_of", NEW."created_at", NEW."id", NEW."method_id", NEW."method_name", NEW."month", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'update\', NEW."id", NEW."published_at", NEW."published_by_id", NEW."reason", NEW."run_id", NEW."state", NEW."supersedes_id", NEW."version", NEW."zone"); RETURN NULL;', hash='b6b47d878c00c309b02f3d44d0106dd1767a8c6b', operation='UPDATE', pgid='pgtrigger_update_update_2bcd3', table='requirements_plan', when='AFTER')), pgtrigger.compiler.Trigger(name='delete_delete', sql=pgtrigger.compiler.UpsertTriggerSql(func='INSERT INTO "requirements_planevent" ("as_of", "created_at", "id", "method_id", "method_name", "month", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "published_at", "published_by_id", "reason", "run_id", "state", "supersedes_id", "version", "zone") VALUES (OLD."as_of", OLD."created_at", OLD."id", OLD."method_id", OLD."method_name", OLD."month", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, clock_timestamp(), \'delete\', OLD."id", OLD."published_at", OLD."published_by_id", OLD."reason", OLD."run_id", OLD."state", OLD."supersedes_id", OLD."version", OLD."zone"); RETURN NULL;', hash='500e959cbe1b95be74f62334d75cbdbef18ae3b5', operation='DELETE', pgid='pgtrigger_delete_delete_26d21', table='requirements_plan', when='AFTER'))],
                    },
                ),
                migrations.CreateModel(
                    name='ReserveAmountEvent',
                    fields=[
                        ('pgh_id', models.AutoField(primary_key=True, serialize=False)),
                        ('pgh_created_at', models.DateTimeField(auto_now_add=True)),
                        ('pgh_label', models.TextField(help_text='The event label.')),
                        ('pgh_context', pghistory.utils.JSONField(null=True)),
                        ('pgh_context_id', models.UUIDField(null=True)),
                        ('id', models.BigIntegerField()),
                        ('month', models.DateField(help_text="Give the month's first day.", validators=[requirements.models.inputs._first_day])),
                        ('hour_ending', models.PositiveSmallIntegerField(choices=[(1, '1'), (2, '2'), (3, '3'), (4, '4'), (5, '5'), (6, '6'), (7, '7'), (8, '8'), (9, '9'), (10, '10'), (11, '11'), (12, '12'), (13, '13'), (14, '14'), (15, '15'), (16, '16'), (17, '17'), (18, '18'), (19, '19'), (20, '20'), (21, '21'), (22, '22'), (23, '23'), (24, '24')])),
                        ('rrs_mw', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MaxValueValidator(1000000)], verbose_name='Responsive Reserve (MW)')),
                        ('load_limit_percent', models.DecimalField(blank=True, decimal_places=6, max_digits=13, null=True, validators=[django.core.validators.MinValueValidator(Decimal('0')), django.core.validators.MaxValueValidator(Decimal('100'))], verbose_name='load limit (%)')),
                        ('load_limit_mw', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MaxValueValidator(1000000)], verbose_name='load limit (MW)')),
                        ('generator_minimum_mw', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MaxValueValidator(1000000)], verbose_name='minimum from generators (MW)')),
                        ('pgh_obj', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='events', to='requirements.reserveamount')),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='534cdb4666072678c9781e1e8870a76c43eb9d12', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_11c3a', table='requirements_reserveamountevent', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='WindFactorEvent',
                    fields=[
                        ('pgh_id', models.AutoField(primary_key=True, serialize=False)),
                        ('pgh_created_at', models.DateTimeField(auto_now_add=True)),
                        ('pgh_label', models.TextField(help_text='The event label.')),
                        ('pgh_context', pghistory.utils.JSONField(null=True)),
                        ('pgh_context_id', models.UUIDField(null=True)),
                        ('id', models.BigIntegerField()),
                        ('hour_ending', models.PositiveSmallIntegerField(choices=[(1, '1'), (2, '2'), (3, '3'), (4, '4'), (5, '5'), (6, '6'), (7, '7'), (8, '8'), (9, '9'), (10, '10'), (11, '11'), (12, '12'), (13, '13'), (14, '14'), (15, '15'), (16, '16'), (17, '17'), (18, '18'), (19, '19'), (20, '20'), (21, '21'), (22, '22'), (23, '23'), (24, '24')])),
                        ('month', models.PositiveSmallIntegerField(choices=[(1, 'January'), (2, 'February'), (3, 'March'), (4, 'April'), (5, 'May'), (6, 'June'), (7, 'July'), (8, 'August'), (9, 'September'), (10, 'October'), (11, 'November'), (12, 'December')])),
                        ('reg_up', models.DecimalField(decimal_places=6, max_digits=13, validators=[django.core.validators.MinValueValidator(Decimal('-1000')), django.core.validators.MaxValueValidator(Decimal('1000'))], verbose_name='Up (MW per 1000 MW)')),
                        ('reg_down', models.DecimalField(decimal_places=6, max_digits=13, validators=[django.core.validators.MinValueValidator(Decimal('-1000')), django.core.validators.MaxValueValidator(Decimal('1000'))], verbose_name='Down (MW per 1000 MW)')),
                        ('pgh_obj', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='events', to='requirements.windfactor')),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='3bf22525753f1c50ad42346e6dd7f3a2e2784214', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_ea06d', table='requirements_windfactorevent', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='Override',
                    fields=[
                        ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                        ('service', models.CharField(choices=[('reg_up', 'Regulation Up'), ('reg_down', 'Regulation Down'), ('non_spin', 'Non-Spin'), ('rrs', 'Responsive Reserve'), ('load_limit', 'Responsive Reserve load limit')], max_length=10)),
                        ('hour_ending', models.PositiveSmallIntegerField()),
                        ('mw', models.PositiveIntegerField(null=True)),
                        ('reason', models.TextField()),
                        ('created_at', models.DateTimeField()),
                        ('created_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                        ('plan', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='overrides', to='requirements.plan')),
                    ],
                    options={
                        'ordering': ['id'],
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='65527882c509af83ea9cec974912d3ced9527daf', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_348b9', table='requirements_override', when='BEFORE')), pgtrigger.compiler.Trigger(name='no_truncate', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;", hash='a224bfb357f2de5aadbfb11f1730fda118ea031b', level='STATEMENT', operation='TRUNCATE', pgid='pgtrigger_no_truncate_dd387', table='requirements_override', when='BEFORE')), pgtrigger.compiler.Trigger(name='drafts_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="IF (SELECT state FROM requirements_plan WHERE id = NEW.plan_id FOR SHARE) <> 'draft' THEN RAISE EXCEPTION 'Only a draft can be overridden'; END IF; RETURN NEW;", hash='e4d1a23a9b07f6163a7e158c012ba058f8ed3024', operation='INSERT', pgid='pgtrigger_drafts_only_ef6cb', table='requirements_override', when='BEFORE'))],
                    },
                ),
                migrations.CreateModel(
                    name='PlanEvent',
                    fields=[
                        ('pgh_id', models.AutoField(primary_key=True, serialize=False)),
                        ('pgh_created_at', models.DateTimeField(auto_now_add=True)),
                        ('pgh_label', models.TextField(help_text='The event label.')),
                        ('pgh_context', pghistory.utils.JSONField(null=True)),
                        ('pgh_context_id', models.UUIDField(null=True)),
                        ('id', models.BigIntegerField()),
                        ('month', models.DateField()),
                        ('as_of', models.DateField()),
                        ('zone', models.CharField(max_length=64)),
                        ('method_name', models.CharField(max_length=60)),
                        ('version', models.PositiveIntegerField(verbose_name='version of the market data')),
                        ('state', models.CharField(choices=[('draft', 'Draft'), ('discarded', 'Discarded'), ('published', 'Published'), ('superseded', 'Superseded')], default='draft', max_length=10)),
                        ('created_at', models.DateTimeField(verbose_name='studied')),
                        ('published_at', models.DateTimeField(null=True, verbose_name='published')),
                        ('reason', models.TextField(blank=True, verbose_name='reason for superseding')),
                        ('method', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', related_query_name='+', to='requirements.method')),
                        ('pgh_obj', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='events', to='requirements.plan')),
                        ('published_by', models.ForeignKey(db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', related_query_name='+', to=settings.AUTH_USER_MODEL)),
                        ('run', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', related_query_name='+', to='core.run')),
                        ('supersedes', models.ForeignKey(db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', related_query_name='+', to='requirements.plan')),
                    ],
                    options={
                        'triggers': [pgtrigger.compiler.Trigger(name='append_only', sql=pgtrigger.compiler.UpsertTriggerSql(func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;", hash='85dc09f8860f51307bcccfe4de56cba947968af7', operation='UPDATE OR DELETE', pgid='pgtrigger_append_only_3d9bc', table='requirements_planevent', when='BEFORE'))],
                    },
                ),
            ],
        ),
    ]
