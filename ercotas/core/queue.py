"""Handing work to Celery."""

import logging

from django.db import transaction

logger = logging.getLogger(__name__)


def send_on_commit(task: str, *args: object) -> None:
    """Queue a task once the transaction has committed.

    A broker that is down must not fail a step that is already saved: the sweep queues it again.
    """

    def send() -> None:
        from ercotas.celery import app

        try:
            # RabbitMQ stops answering publishers when it is short of memory or disk.
            seconds = app.conf.broker_connection_timeout
            app.send_task(task, args=args, timeout=seconds, confirm_timeout=seconds)
        except Exception as error:
            logger.warning("Could not queue %s: %s", task, error)

    transaction.on_commit(send)
