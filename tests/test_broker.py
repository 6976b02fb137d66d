import socket

import pytest
from django.db import connection
from kombu.exceptions import OperationalError

from ercotas.celery import app
from tests.harness.processes import wait_until


def queued():
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pgmq.q_celery")
        return cursor.fetchone()[0]


def test_the_schedule_names_tasks_that_exist(settings):
    app.loader.import_default_modules()
    assert {entry["task"] for entry in settings.CELERY_BEAT_SCHEDULE.values()} <= set(app.tasks)


def test_the_default_broker_keeps_tasks_in_the_database(transactional_db, use_broker):
    use_broker("database://")
    before = queued()
    app.send_task("celery.accumulate")
    assert queued() == before + 1


def test_a_worker_takes_more_tasks_than_it_has_processes(worker):
    for _ in range(6):
        app.send_task("celery.accumulate")
    assert wait_until(lambda: queued() == 0)


@pytest.mark.parametrize("scheme", ["amqp", "redis"])
def test_publishing_to_a_broker_that_is_down_raises(use_broker, scheme):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        use_broker(f"{scheme}://127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(OperationalError):
            app.send_task("celery.accumulate")
