import os
import socket
import subprocess
import sys

import pytest
from django.core.management import get_commands, load_command_class
from django.db import connection

from ercotas import cli, embedded
from ercotas.core.file_command import FileCommand
from ercotas.postgres import Cluster
from tests.harness.processes import ERCOTAS, environment, run_ercotas


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [(["--version"], "ercotas 0."), ([], "period_hours"), (["serve", "--help"], "--demo")],
)
def test_help_and_version_make_no_data_folder(tmp_path, arguments, expected):
    done = run_ercotas(*arguments, ERCOTAS_HOME=tmp_path / "home")
    assert done.returncode == 0, done.stderr
    assert expected in done.stdout
    assert not (tmp_path / "home").exists()


def test_a_mistyped_command_starts_no_database(tmp_path):
    done = run_ercotas("serv", ERCOTAS_HOME=tmp_path)
    assert done.returncode == 1
    assert "Did you mean serve?" in done.stderr
    assert not (tmp_path / "postgres").exists()


def test_an_unusable_data_folder_is_named(tmp_path):
    (tmp_path / "file").touch()
    done = run_ercotas("migrate", ERCOTAS_HOME=tmp_path / "file")
    assert done.returncode == 1
    assert "ERCOTAS_HOME" in done.stderr
    assert "Traceback" not in done.stderr


def test_every_file_command_is_in_the_entry_points_table():
    found = {
        name: app
        for name, app in get_commands().items()
        if not app.startswith(("django", "axes", "pg"))
        and isinstance(load_command_class(app, name), FileCommand)
    }
    assert found == cli.FILE_COMMANDS


def test_a_file_command_loads_no_apps_and_makes_no_data_folder(tmp_path):
    command = ["period_hours", "--rules", "2013", "--start", "2013-02-01", "--end", "2013-05-31"]
    done = subprocess.run(
        [sys.executable, "-X", "importtime", ERCOTAS[1], *command],
        env=environment(ERCOTAS_HOME=tmp_path / "home"),
        capture_output=True,
        text=True,
    )
    assert done.stdout.startswith("period,hours")
    assert not [name for name in ("psycopg", "celery", "django.contrib") if name in done.stderr]
    assert not (tmp_path / "home").exists()


def test_commands_take_the_demos_database_only_until_there_is_a_real_one(
    open_folder, settings, monkeypatch, capsys
):
    settings.ERCOTAS_HOME = open_folder
    monkeypatch.setitem(connection.settings_dict, "NAME", "restored afterwards")

    def chosen(demo):
        with embedded.database(demo=demo) as is_new:
            assert os.environ["DATABASE_URL"].endswith("/" + connection.settings_dict["NAME"])
            return connection.settings_dict["NAME"], is_new, "demo" in capsys.readouterr().err

    cluster = Cluster(open_folder, durable=False)
    with cluster.running():
        assert chosen(True) == ("ercotas_demo", True, False)
        assert chosen(None) == ("ercotas_demo", False, True)
        assert chosen(False) == ("ercotas", True, False)
        assert chosen(None) == ("ercotas", False, False)
        assert chosen(True) == ("ercotas_demo", False, False)
        assert cluster.is_up()
    assert not cluster.is_up()


def test_production_settings_pass_djangos_deployment_checks(tmp_path):
    done = run_ercotas(
        "check", "--deploy", "--fail-level", "WARNING", ERCOTAS_HOME=tmp_path, SITE_URL="https://example.com"
    )
    assert done.returncode == 0, done.stderr


def test_a_busy_port_is_named_before_any_database_starts(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = run_ercotas("serve", "--port", port, ERCOTAS_HOME=tmp_path)
    assert (done.returncode, done.stderr) == (1, f"Port {port} is in use. Choose another with --port.\n")
    assert not (tmp_path / "postgres").exists()
