"""Runs: calculations and imports that happen on a worker, exactly once, in one transaction."""

import hashlib
import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from django.db import InterfaceError, OperationalError, connections
from django.utils.module_loading import import_string

from ercotas.core import audit, bulk, clock, locks, queue
from ercotas.core.errors import BadInput, Refusal
from ercotas.core.models import Run, Upload, User
from ercotas.core.tabular import Source

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
LOST_AFTER = timedelta(seconds=20)


@dataclass(frozen=True)
class Outcome:
    """What a handler made: a sentence, the page that shows it, and any JSON that page needs."""

    summary: str
    url: str = ""
    result: Mapping[str, Any] = field(default_factory=dict)


class Progress:
    """Reports on a connection of its own, as the handler's transaction is invisible until it commits."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._connection = connections.create_connection("default")

    def __call__(self, percent: int, message: str) -> None:
        self._run.log += f"{message}\n"
        with self._connection.cursor() as cursor:
            cursor.execute(
                f"UPDATE {Run._meta.db_table} SET percent = %s, log = %s WHERE id = %s",
                [percent, self._run.log, self._run.pk],
            )

    def close(self) -> None:
        self._connection.close()


Handler = Callable[[Run, Progress], Outcome]


def store_upload(*, source: Source, user: User | None) -> Upload:
    upload = Upload(
        name=source.name[-255:],
        content=source.content,
        sha256=hashlib.sha256(source.content).hexdigest(),
        size=len(source.content),
        created_by=user,
    )
    bulk.insert_binary(Upload, [upload])
    return upload


def start_run(
    *, title: str, handler: Handler, inputs: Mapping[str, Any], user: User | None, back_url: str = ""
) -> Run:
    """Record a run and queue it on commit. `handler` is a module-level function; `inputs` is JSON."""
    now = clock.now()
    run = Run.objects.create(
        title=title[:255],
        handler=f"{handler.__module__}.{handler.__name__}",
        inputs=dict(inputs),
        created_by=user,
        created_at=now,
        queued_at=now,
        back_url=back_url,
    )
    queue.send_on_commit("ercotas.core.tasks.execute_run", run.pk)
    return run


def execute(run_id: int) -> Run:
    """Carry a run out, unless it has finished or another worker has it, and return it as it then stands."""
    with locks.try_lock("run", run_id) as taken:
        run = Run.objects.get(pk=run_id)
        if not taken or run.is_finished:
            return run
        if run.attempts >= MAX_ATTEMPTS:
            _finish(run, Run.State.CRASHED, f"Its worker was lost {run.attempts} times.")
            return run
        if run.attempts:
            run.log += "The last attempt was cut off and saved nothing. Starting again.\n"
        run.state, run.started_at, run.attempts = Run.State.RUNNING, clock.now(), run.attempts + 1
        run.save()
        _attempt(run)
    return run


def _attempt(run: Run) -> None:
    progress = Progress(run)
    try:
        with audit.acting(run.created_by, run.title):
            outcome = import_string(run.handler)(run, progress)
            run.result, run.result_url, run.percent = dict(outcome.result), outcome.url, 100
            _finish(run, Run.State.DONE, outcome.summary)
    except BadInput as error:
        run.problems = [str(problem) for problem in error.problems]
        _finish(run, Run.State.REFUSED, "The input has problems.")
    except Refusal as error:
        _finish(run, Run.State.REFUSED, str(error))
    except (OperationalError, InterfaceError):
        logger.exception("Run %s lost the database, and will be queued again", run.pk)
    except Exception as error:
        logger.exception("Run %s crashed", run.pk)
        _finish(run, Run.State.CRASHED, f"{type(error).__name__}. The worker's log has the details.")
    finally:
        progress.close()


def _finish(run: Run, state: Run.State, summary: str) -> None:
    if state != Run.State.DONE:
        run.result, run.result_url = {}, ""
    run.state, run.summary, run.finished_at = state, summary, clock.now()
    run.save()


def requeue_lost_runs() -> int:
    """Queue again each run that no worker holds, whether its message or its worker was lost."""
    now = clock.now()
    requeued = 0
    waiting = Run.objects.filter(state__in=Run.UNFINISHED, queued_at__lt=now - LOST_AFTER)
    for run_id in waiting.values_list("pk", flat=True):
        with locks.try_lock("run", run_id) as lost:
            lost = lost and bool(waiting.filter(pk=run_id).update(queued_at=now))
        if lost:
            queue.send_on_commit("ercotas.core.tasks.execute_run", run_id)
            requeued += 1
    return requeued
