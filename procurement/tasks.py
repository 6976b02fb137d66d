from celery import shared_task

from procurement.ers.services import terms
from procurement.rrs.services import days


@shared_task
def tick() -> None:
    """Add the operating days that are due, and open and close windows."""
    terms.advance_due_terms()
    days.advance_due_days()
