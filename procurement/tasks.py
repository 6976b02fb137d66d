from celery import shared_task

from procurement.ers.services import terms


@shared_task
def tick() -> None:
    """Open and close the windows that are due."""
    terms.advance_due_terms()
