from celery import shared_task

from ercotas.core import clock, notices, passwords, runs
from ercotas.core.models import Installation


@shared_task
def execute_run(run_id: int) -> None:
    runs.execute(run_id)


# EMAIL_TIMEOUT bounds each wait for the mail server. These bound one that trickles its answer.
@shared_task(soft_time_limit=40, time_limit=50)
def send_mail() -> None:
    notices.send_due_mail()


@shared_task(soft_time_limit=40, time_limit=50)
def mail_reset_links(email: str) -> None:
    passwords.mail_reset_links(email=email)


@shared_task
def sweep() -> None:
    """Show that the scheduler and a worker are alive, and pick up whatever was dropped."""
    Installation.record(worker_seen_at=clock.now())
    runs.requeue_lost_runs()
    notices.requeue_due_mail()
