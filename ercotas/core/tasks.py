from celery import shared_task

from ercotas.core import clock, runs
from ercotas.core.models import Installation


@shared_task
def execute_run(run_id: int) -> None:
    runs.execute(run_id)


@shared_task
def sweep() -> None:
    """Show that the scheduler and a worker are alive, and pick up whatever was dropped."""
    Installation.record(worker_seen_at=clock.now())
    runs.requeue_lost_runs()
