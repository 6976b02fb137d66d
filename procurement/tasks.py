from celery import shared_task

from procurement.ers.services import terms
from procurement.rrs.services import days
from procurement.services import reminders


@shared_task
def tick() -> None:
    """Add the operating days that are due, open and close windows, and remind providers of deadlines."""
    terms.advance_due_terms()
    days.advance_due_days()
    reminders.send_due_reminders()
