"""Whatever fails, a run finishes or fails visibly, and nothing is lost, doubled or half written."""

import os
import signal
from datetime import timedelta

import psutil
import pytest
from django.core.management import call_command
from django.db import connection
from django.db.models import F
from django.test import Client
from django.urls import reverse

from ercotas.celery import app
from ercotas.core import clock, runs
from ercotas.core.models import Installation, Run
from ercotas.core.tabular import Source
from ercotas.marketdata import services as imports
from ercotas.marketdata.models import Block, DataImport
from procurement.ers.models import Award, Clearing, Posting
from procurement.ers.services import clearings
from tests.ers import market
from tests.production.stage import barred_writers, eventually, kill

THREE_MONTHS = "Delivery Date,Hour Ending,RRS\n05/10/2024,1,5\n06/10/2024,1,6\n07/10/2024,1,7"


class Work:
    """An ERS clearing of four offers and an import of three months, which meet each fault together."""

    def __init__(self, stage):
        self.stage, self.staff = stage, stage.staff
        self.term = market.open_term(self.staff, market.make_year(self.staff).terms.first())
        for code in ("ALDER", "BIRCH"):
            offers = [f"{code}_1,NWS-30,{period},2,5" for period in ("TP1", "TP2")]
            market.submit(market.make_provider(code, f"{code}_1"), self.term, *offers)
        market.close(self.staff, self.term)
        check = imports.start_check(sources=[Source.from_text(THREE_MONTHS)], user=self.staff)
        self.preview = market.finish(check)
        self.runs = Run.objects.filter(pk__gt=check.pk)
        app.control.purge()
        client = Client()
        client.force_login(self.staff)
        csrf = "c" * 32
        cookies = f"sessionid={client.cookies['sessionid'].value}; csrftoken={csrf}"
        self.headers = {"Cookie": cookies, "X-CSRFToken": csrf}

    def start_clearing(self):
        clearings.start_clearing(user=self.staff, term=self.term)

    def start(self):
        self.start_clearing()
        imports.start_save(preview=self.preview, user=self.staff)

    def confirm_import_on_its_page(self):
        path = reverse("marketdata:confirm", args=[self.preview.pk])
        answer = self.stage.request("POST", path, headers=self.headers, timeout=60)
        assert answer.status == 302
        return self.page(answer.headers["Location"])

    def page(self, path):
        answer = self.stage.request("GET", path, headers=self.headers)
        assert answer.status == 200
        return answer.text

    def hasten(self):
        """Spare the test the wait after which the sweep takes a run for lost."""
        self.runs.update(queued_at=F("queued_at") - runs.LOST_AFTER)

    def wait(self):
        eventually(lambda: not self.runs.filter(state__in=Run.UNFINISHED).exists())

    def stored(self):
        return [model.objects.count() for model in (Clearing, Award, DataImport, Block)]

    def assert_nothing_is_stored(self):
        self.term.refresh_from_db()
        assert (self.stored(), self.term.state) == ([0, 0, 0, 0], "closed")

    def assert_done_once(self, *, attempts):
        self.wait()
        assert list(self.runs.values_list("state", "attempts")) == [("done", attempts)] * 2
        assert self.stored() == [1, 4, 1, 3]
        assert sum(Block.objects.values_list("count", flat=True)) == 3
        assert sum(Award.objects.values_list("awarded_mw", flat=True)) == 8
        clearings.publish(user=self.staff, clearing=Clearing.objects.get())
        assert Posting.objects.filter(kind=Posting.Kind.COMMIT).count() == 1
        call_command("check_ledger")


@pytest.fixture
def work(stage):
    return Work(stage)


def queued_runs():
    """Messages stay in the database's queue until their task has ended."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pgmq.q_celery WHERE headers->>'task' LIKE '%execute_run'")
        return cursor.fetchone()[0]


def wait_for_a_new_sweep():
    now = clock.now()
    eventually(Installation.objects.filter(worker_seen_at__gt=now).exists)


@pytest.mark.parametrize("victim", ["worker", "children"])
def test_runs_killed_half_way_are_done_again_once(stage, work, victim):
    worker = stage.start("worker", "--concurrency", 2)
    stage.start("scheduler")
    with stage.barring_writes_to(Award, Block):
        work.start()
        eventually(lambda: barred_writers() == 2)
        if victim == "worker":
            kill(worker)
        else:
            for child in psutil.Process(worker.pid).children():
                child.kill()
        work.assert_nothing_is_stored()
    work.hasten()
    if victim == "worker":
        stage.start("worker", "--concurrency", 2)
    work.assert_done_once(attempts=2)
    assert all("cut off and saved nothing" in run.log for run in work.runs)


def test_a_run_delivered_to_two_workers_at_once_is_done_by_one(stage, work):
    with stage.barring_writes_to(Award, Block):
        work.start()
        stage.start("worker", "--concurrency", 2)
        eventually(lambda: barred_writers() == 2)
        stage.start("worker", "--concurrency", 2)  # the first is full, so this one gets the repeats
        for run in work.runs:
            app.send_task("ercotas.core.tasks.execute_run", args=[run.pk])
        eventually(lambda: queued_runs() == 2)
        assert barred_writers() == 2
    work.wait()
    for run in work.runs:
        app.send_task("ercotas.core.tasks.execute_run", args=[run.pk])
    eventually(lambda: queued_runs() == 0)
    work.assert_done_once(attempts=1)


def test_every_process_outlives_a_restart_of_the_database(stage, work, tmp_path):
    log = tmp_path / "scheduler.log"
    with log.open("w") as output:
        scheduler = stage.start("scheduler", output=output)
    processes = [stage.start("worker", "--concurrency", 3), scheduler, stage.start_web()]
    eventually(stage.is_serving)
    wait_for_a_new_sweep()
    with stage.barring_writes_to(Award, Block):
        work.start_clearing()
        work.confirm_import_on_its_page()
        eventually(lambda: barred_writers() == 2)
        # Immediate, as in a crash. It also keeps the runs from slipping through as the bar's session ends.
        stage.cluster._run("pg_ctl", "stop", "--wait", "--mode=immediate")
    connection.close()
    assert stage.request("GET", "/healthz").status == 503
    eventually(lambda: "ERROR celery.beat" in log.read_text())  # it stays down until a tick has failed
    stage.cluster.start()
    work.hasten()

    work.assert_done_once(attempts=2)
    for run in list(work.runs) * 16:  # enough to meet the old connection of each web thread
        work.page(run.back_url)
    wait_for_a_new_sweep()
    assert [process.poll() for process in processes] == [None] * 3


def test_runs_outlive_a_broker_that_hangs_dies_and_forgets_them(own_redis, stage, work, use_broker):
    use_broker(own_redis.url)
    processes = [stage.start("worker", "--concurrency", 2), stage.start("scheduler"), stage.start_web()]
    eventually(stage.is_serving)
    wait_for_a_new_sweep()
    os.killpg(processes[0].pid, signal.SIGSTOP)
    try:
        eventually(own_redis.queued)  # so the worker has no request for a message outstanding
        work.start_clearing()
        own_redis.process.send_signal(signal.SIGSTOP)
        assert "Queued" in work.confirm_import_on_its_page()
        own_redis.kill()
        path = reverse("marketdata:upload")
        form = work.headers | {"Content-Type": "application/x-www-form-urlencoded"}
        assert stage.request("POST", path, "text=nonsense", form, timeout=60).status == 302
    finally:
        os.killpg(processes[0].pid, signal.SIGCONT)
    work.assert_nothing_is_stored()
    work.hasten()
    own_redis.start()

    work.wait()
    upload = work.runs.first()
    assert (upload.state, upload.attempts) == ("refused", 1)
    work.runs = work.runs.exclude(pk=upload.pk)
    work.assert_done_once(attempts=1)
    assert [process.poll() for process in processes] == [None] * 3


def test_a_run_that_the_database_always_fails_ends_and_names_the_cause(stage, work):
    with connection.cursor() as cursor:
        cursor.execute("""
            CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql
            AS $$ BEGIN RAISE disk_full USING MESSAGE = 'No space left on device'; END $$
        """)
        cursor.execute(
            f"CREATE TRIGGER no_room BEFORE INSERT ON {Award._meta.db_table} EXECUTE FUNCTION no_room()"
        )
        # This one strikes at the commit, when the run already counts itself done.
        cursor.execute(f"""
            CREATE CONSTRAINT TRIGGER no_room AFTER INSERT ON {Block._meta.db_table}
            INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION no_room()
        """)
    work.start()
    for run in work.runs:
        states = [runs.execute(run.pk).state for _ in range(runs.MAX_ATTEMPTS)]
        run.refresh_from_db()
        assert (states, run.state, run.result_url) == (["queued", "queued", "crashed"], "crashed", "")
        assert "DiskFull" in run.summary
    work.assert_nothing_is_stored()


def test_periodic_tasks_do_not_pile_up_while_no_worker_runs(stage, work):
    work.start()
    for _ in range(20):
        app.send_task("procurement.tasks.tick", expires=clock.now() - timedelta(seconds=1))
    app.send_task("procurement.tasks.tick", expires=3600)
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pgmq.q_celery")
        assert (cursor.fetchone()[0], queued_runs()) == (3, 2)
