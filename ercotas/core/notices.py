"""Telling users that something happened."""

from collections.abc import Iterable

from ercotas.core import clock
from ercotas.core.models import Notice, User


def notify(*, users: Iterable[User], subject: str, body: str, url: str) -> None:
    now = clock.now()
    Notice.objects.bulk_create(
        Notice(user=user, subject=subject[:255], body=body, url=url, created_at=now) for user in users
    )
