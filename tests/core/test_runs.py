import threading
from datetime import timedelta

import pytest
from django.db import connection

from ercotas.core import audit, clock, runs
from ercotas.core.errors import BadInput, Problem, Refusal
from ercotas.core.models import Notice, Run

started, may_finish = threading.Event(), threading.Event()


def write_then(run, progress):
    Notice.objects.create(user=run.created_by, subject="written", created_at=clock.now())
    progress(50, "Half way.")
    ending = run.inputs["ending"]
    if ending == "wait":
        started.set()
        may_finish.wait(20)
    if fault := {
        "refuse": Refusal("No money."),
        "bad": BadInput([Problem("Bad.", 3, "mw")]),
        "crash": KeyError(),
    }.get(ending):
        raise fault
    return runs.Outcome("Wrote one.")


def start(staff, ending="finish"):
    return runs.start_run(title="Write", handler=write_then, inputs={"ending": ending}, user=staff)


def test_a_second_delivery_does_nothing(staff):
    run = start(staff)
    runs.execute(run.pk)
    again = runs.execute(run.pk)
    assert (again.state, again.attempts, Notice.objects.count()) == ("done", 1, 1)


@pytest.mark.parametrize(
    ("ending", "state", "shown"),
    [
        ("refuse", "refused", "No money."),
        ("bad", "refused", "row 3, column mw: Bad."),
        ("crash", "crashed", "no fault in your input"),
    ],
)
def test_a_run_that_fails_saves_nothing_and_says_how(client, staff, ending, state, shown):
    run = runs.execute(start(staff, ending).pk)
    client.force_login(staff)
    assert (run.state, Notice.objects.count()) == (state, 0)
    assert shown in client.get(run.get_absolute_url()).text


def test_a_running_run_shows_progress_and_is_neither_taken_nor_queued_again(transactional_db, staff, race):
    run = start(staff, "wait")

    def meanwhile():
        assert started.wait(20)
        try:
            with clock.pretend(clock.now() + timedelta(hours=1)):
                return runs.execute(run.pk), runs.requeue_lost_runs(), Notice.objects.count()
        finally:
            may_finish.set()

    first, (seen, requeued, visible) = race(lambda: runs.execute(run.pk), meanwhile)
    assert (seen.state, seen.percent, seen.log, requeued, visible) == ("running", 50, "Half way.\n", 0, 0)
    assert (first.state, Notice.objects.count()) == ("done", 1)


def test_a_lost_run_is_queued_again_once_it_has_waited(staff, django_capture_on_commit_callbacks):
    start(staff)
    assert runs.requeue_lost_runs() == 0
    with clock.pretend(clock.now() + 2 * runs.LOST_AFTER), django_capture_on_commit_callbacks() as sent:
        assert (runs.requeue_lost_runs(), runs.requeue_lost_runs(), len(sent)) == (1, 0, 0)
    assert len(sent) == 1


def test_a_run_that_keeps_killing_its_worker_fails_visibly(staff):
    run = start(staff)
    Run.objects.update(state="running", attempts=runs.MAX_ATTEMPTS)
    assert runs.execute(run.pk).summary == "Its worker was lost 3 times."


def test_history_names_the_actor_and_catches_direct_sql(client, staff, auditor):
    with audit.acting(staff, "Rename"):
        auditor.name = "First"
        auditor.save()
    with connection.cursor() as cursor:
        cursor.execute("RESET pghistory.context_metadata")
        cursor.execute("UPDATE core_user SET name = 'Second' WHERE id = %s", [auditor.pk])
    client.force_login(auditor)
    export = client.get("/history/?export=table.csv&sort=who&kind=core.UserEvent").text
    assert "staff,Rename,user,auditor,name: blank → First" in export
    assert "database,Changed,user,auditor,name: First → Second" in export
    assert auditor.password not in export


def lose_progress(run, progress):
    progress(10, "First.")
    with connection.cursor() as cursor:
        backend = progress._connection.connection.info.backend_pid
        cursor.execute("SELECT pg_terminate_backend(%s, 20000)", [backend])
    progress(20, "Second.")
    progress(30, "Third.")
    return runs.Outcome(f"Showed {Run.objects.get().percent}%.")


def test_a_run_outlives_the_connection_that_shows_its_progress(transactional_db, staff):
    run = runs.execute(runs.start_run(title="Lose", handler=lose_progress, inputs={}, user=staff).pk)
    assert (run.state, run.summary, run.log) == ("done", "Showed 30%.", "First.\nSecond.\nThird.\n")
