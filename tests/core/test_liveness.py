from datetime import timedelta

import pytest
from django.utils import timezone

from ercotas.core import liveness, locks
from ercotas.core.models import Installation, Run


def ago(seconds):
    return None if seconds is None else timezone.now() - timedelta(seconds=seconds)


@pytest.fixture
def warning(client, staff, monkeypatch):
    def shown(*, serving, seen):
        monkeypatch.setattr(liveness, "_serving_since", ago(serving))
        Installation.record(worker_seen_at=ago(seen))
        return "No worker has answered" in client.get("/runs/").text

    client.force_login(staff)
    return shown


def test_staff_are_warned_after_a_minute_of_silence_even_if_no_worker_ever_ran(warning):
    assert warning(serving=61, seen=None)
    assert warning(serving=3600, seen=61)
    assert not warning(serving=3600, seen=15)


def test_workers_get_a_minute_to_start(warning):
    assert not warning(serving=5, seen=None)
    assert not warning(serving=5, seen=86400)


def test_a_worker_that_is_busy_or_has_just_finished_is_alive(warning):
    run = Run.objects.create(state="running", created_at=ago(600), queued_at=ago(600))
    with locks.try_lock("run", run.pk):
        assert not warning(serving=3600, seen=600)
    assert warning(serving=3600, seen=600), "a run that nothing holds has lost its worker"
    Run.objects.update(state="done", finished_at=ago(5))
    assert not warning(serving=3600, seen=600)
