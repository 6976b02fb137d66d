"""The shipped methods, and which one the schedule uses."""

from django.db import transaction

from ercotas.core import locks
from requirements.models import Method


@transaction.atomic
def install_methods() -> None:
    """Only into an empty table, so that a method which staff have renamed or deleted does not come back."""
    if not Method.objects.exists():
        Method.objects.create(name="2010 method", is_default=True)
        Method.objects.create(
            name="2010 method, today's RRS limits", load_limit_percent=60, generator_minimum_mw=1377
        )


@transaction.atomic
def save_method(*, method: Method) -> None:
    locks.lock_until_commit("default method")
    if method.is_default:
        Method.objects.filter(is_default=True).exclude(pk=method.pk).update(is_default=False)
    method.save()
