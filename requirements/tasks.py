from celery import shared_task

from requirements.services import studies


@shared_task
def start_due_study() -> None:
    studies.start_due_study()
