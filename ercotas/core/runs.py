"""Runs: calculations and imports that happen on a worker, exactly once, in one transaction."""

import hashlib
import logging
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from django.db import Error, InterfaceError, OperationalError, connections
from django.db.models import QuerySet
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
        try:
            with self._connection.cursor() as cursor:
                # After a restart of the database, a later attempt may have the run.
                cursor.execute(
                    f"UPDATE {Run._meta.db_table} SET percent = %s, log = %s WHERE id = %s AND attempts = %s",
                    [percent, self._run.log, self._run.pk, self._run.attempts],
                )
        except (OperationalError, InterfaceError) as error:
            logger.warning("Run %s goes on without showing its progress: %s", self._run.pk, error)
            self.close()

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
        else:
            _attempt(run)
        with suppress(Error):  # the database may be what ended the attempt
            run.refresh_from_db()
    return run


def _attempt(run: Run) -> None:
    if run.attempts:
        run.log += "The last attempt was cut off and saved nothing. Starting again.\n"
    run.state, run.started_at, run.attempts = Run.State.RUNNING, clock.now(), run.attempts + 1
    run.save()
    progress = Progress(run)
    try:
        with audit.acting(run.created_by, run.title):
            outcome = import_string(run.handler)(run, progress)
            result = dict(outcome.result)
            _finish(run, Run.State.DONE, outcome.summary, result=result, result_url=outcome.url, percent=100)
    except BadInput as error:
        problems = [str(problem) for problem in error.problems]
        _finish(run, Run.State.REFUSED, "The input has problems.", problems=problems)
    except Refusal as error:
        _finish(run, Run.State.REFUSED, str(error))
    except (OperationalError, InterfaceError) as error:
        logger.exception("The database failed attempt %s of run %s", run.attempts, run.pk)
        with suppress(Error):  # if it is still down, the sweep finds the run all the same
            _retry_or_give_up(run, type(error.__cause__ or error).__name__)
    except Exception as error:
        logger.exception("Run %s crashed", run.pk)
        _finish(run, Run.State.CRASHED, f"{type(error).__name__}. The worker's log has the details.")
    finally:
        progress.close()


def _retry_or_give_up(run: Run, cause: str) -> None:
    run.log += f"The database failed ({cause}).\n"
    if run.attempts < MAX_ATTEMPTS:
        _this_attempt(run).update(state=Run.State.QUEUED, percent=0, log=run.log)
    else:
        summary = f"The database failed ({cause}) on the last of {run.attempts} attempts."
        _finish(run, Run.State.CRASHED, f"{summary} The worker's log has the details.")


def _this_attempt(run: Run) -> QuerySet[Run]:
    """Empty if a later attempt has taken over, or if a commit went through though its answer was lost."""
    return Run.objects.filter(pk=run.pk, attempts=run.attempts, state__in=Run.UNFINISHED)


def _finish(run: Run, state: Run.State, summary: str, **fields: Any) -> None:
    _this_attempt(run).update(state=state, summary=summary, log=run.log, finished_at=clock.now(), **fields)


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
