"""The demo goes from the embedded PostgreSQL to an outside one and back, and every row arrives."""

import json
import threading
import zipfile
from contextlib import contextmanager

import psycopg
import pytest

from ercotas.postgres import Cluster
from tests.harness.database import scratch_database
from tests.harness.outside import outside_url
from tests.harness.processes import run_ercotas

LAST_MIGRATION = ("marketdata", "0002_uncompressed_storage")


def succeed(*arguments, **variables):
    done = run_ercotas(*arguments, **variables)
    assert done.returncode == 0, done.stderr
    return done.stdout


def refusal(*arguments, **variables):
    done = run_ercotas(*arguments, **variables)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False), done.stderr
    return done.stderr


def contents(url):
    """Every table's digest, every sequence's last number, and whether each trigger is on."""
    with psycopg.connect(url, options="-c timezone=UTC") as database:
        tables = database.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'").fetchall()
        digest = "SELECT md5(string_agg(md5(t::text), '' ORDER BY md5(t::text) COLLATE \"C\")) FROM {} t"
        found = {name: database.execute(digest.format(name)).fetchone() for (name,) in tables}
        found |= database.execute(
            "SELECT sequencename::text, last_value::text FROM pg_sequences WHERE schemaname = 'public'"
            " AND last_value IS NOT NULL UNION ALL"
            " SELECT tgrelid::regclass || '.' || tgname, tgenabled::text FROM pg_trigger WHERE NOT "
            "tgisinternal"
        ).fetchall()
    return {name: value for name, value in found.items() if not name.startswith("django_migrations")}


def altered(backup, change):
    copy = backup.with_name("altered.zip")
    with zipfile.ZipFile(backup) as old, zipfile.ZipFile(copy, "w") as new:
        manifest = json.loads(old.read("manifest.json"))
        change(manifest)
        for name in old.namelist():
            new.writestr(name, json.dumps(manifest) if name == "manifest.json" else old.read(name))
    return copy


def check_refusals(backup, url):
    data = backup.read_bytes()
    middle, damaged = len(data) // 2, backup.with_name("damaged.zip")
    for content in (data[:middle], data[:middle] + b"x" * 200 + data[middle + 200 :]):
        damaged.write_bytes(content)
        assert "is damaged" in refusal("restore", damaged, DATABASE_URL=url)
    newer = altered(backup, lambda manifest: manifest["migrations"].append(["core", "9999_later"]))
    assert "lacks the migration core.9999_later" in refusal("restore", newer, DATABASE_URL=url)
    short = altered(backup, lambda manifest: manifest["tables"][-1].update(rows=-1))  # fails at the very end
    assert "Nothing was restored" in refusal("restore", short, DATABASE_URL=url)
    assert contents(url) == {}


def check_it_works(url, folder):
    assert "found no fault" in succeed("check_ledger", DATABASE_URL=url)
    succeed("audit_bundle", "--latest", "--out", folder / "bundle.zip", DATABASE_URL=url)
    succeed("verify", folder / "bundle.zip")
    with psycopg.connect(url, autocommit=True) as database:
        assert database.execute("SELECT count(*) FROM pgmq.q_celery").fetchone() == (0,)
        for change in ("UPDATE ers_entry SET amount = amount + 1", "DELETE FROM ers_award"):
            with pytest.raises(psycopg.errors.RaiseException):
                database.execute(change)


@contextmanager
def writing_pairs(url):
    """Keeps adding a row to two tables at once, so that a torn snapshot would have more in the later one."""
    stop = threading.Event()

    def write():
        with psycopg.connect(url, autocommit=True) as database:
            while not stop.wait(0.005):
                database.execute(
                    "WITH a AS (INSERT INTO auth_group (name) VALUES (gen_random_uuid()) RETURNING name)"
                    " INSERT INTO django_session SELECT name, 'pair', now() FROM a"
                )

    writer = threading.Thread(target=write)
    writer.start()
    try:
        yield
    finally:
        stop.set()
        writer.join()


def test_the_demo_is_restored_whole_on_another_server_and_back(open_folder, tmp_path):
    server, backup = outside_url("DATABASE"), tmp_path / "backup.zip"
    here, there = (Cluster(open_folder / name, durable=False) for name in ("here", "there"))
    with here.running(), there.running(), scratch_database(server) as outside:
        succeed("load_demo", ERCOTAS_HOME=here.home)
        with psycopg.connect(here.url("ercotas_demo")) as database:
            database.execute("SELECT pgmq.send('celery', '{}'::jsonb)")
        succeed("backup", "--out", backup, ERCOTAS_HOME=here.home)
        assert (backup.stat().st_mode & 0o777, list(tmp_path.iterdir())) == (0o600, [backup])

        check_refusals(backup, outside)
        older = altered(backup, lambda manifest: manifest["migrations"].remove(list(LAST_MIGRATION)))
        succeed("restore", older, DATABASE_URL=outside)
        succeed("migrate", "--check", DATABASE_URL=outside)
        assert contents(outside) == contents(here.url("ercotas_demo"))
        assert "not empty" in refusal("restore", backup, DATABASE_URL=outside)
        check_it_works(outside, tmp_path)

        with writing_pairs(outside):
            succeed("backup", "--out", backup, DATABASE_URL=outside)
        succeed("restore", backup, ERCOTAS_HOME=there.home)
        check_it_works(there.url("ercotas"), tmp_path)
        with psycopg.connect(there.url("ercotas")) as database:
            groups, sessions = database.execute(
                "SELECT (SELECT count(*) FROM auth_group), (SELECT count(*) FROM django_session)"
            ).fetchone()
        assert groups == sessions > 0


def test_a_backup_that_fails_leaves_the_last_one_and_no_database(open_folder, tmp_path):
    backup = tmp_path / "backup.zip"
    backup.write_text("last night's")
    cluster = Cluster(open_folder, durable=False)
    with cluster.running():
        assert "no ercotas data" in refusal("backup", "--out", backup, ERCOTAS_HOME=open_folder)
        assert "cannot be written" in refusal("backup", "--out", tmp_path / "a/b", ERCOTAS_HOME=open_folder)
        assert "cannot be read" in refusal("restore", tmp_path / "absent", ERCOTAS_HOME=open_folder)
        assert "ercotas" not in cluster.databases()
    assert (backup.read_text(), list(tmp_path.iterdir())) == ("last night's", [backup])
