"""Submitting at most once, however often a request is sent."""

from collections.abc import Callable
from typing import NamedTuple

from django.db import transaction

from ercotas.api.models import IdempotencyKey
from ercotas.core import locks
from ercotas.core.errors import Refusal
from procurement.draw import sha256_hex
from procurement.models import Provider, Submission, Window
from procurement.services import windows


class KeyReused(Refusal):
    pass


class Answer(NamedTuple):
    receipt: Submission
    is_new: bool


@transaction.atomic
def submit_once(
    *,
    provider: Provider,
    window: Window,
    key: str | None,
    body: str,
    content: Callable[[], str],
    submit: Callable[[], Submission],
) -> Answer:
    """Call `submit`, unless the key has been answered or the request would change nothing.

    `content` gives the text that the receipt would hold, which is empty for a withdrawal.
    """
    # The lock that `windows.receive` takes, so a twin request, or a colleague's page, waits for this one.
    locks.lock_until_commit("submitting", provider.pk)
    fingerprint = sha256_hex(f"{window.pk} {body}")
    if key and (known := IdempotencyKey.objects.filter(provider=provider, key=key).first()):
        if known.fingerprint != fingerprint:
            raise KeyReused(
                f"This key was used for another request, which got receipt {known.submission.number}. "
                "Use a new key for each new request."
            )
        return Answer(known.submission, is_new=False)
    last = windows.latest_submission(window, provider)
    answer = (
        Answer(last, is_new=False) if last and last.content == content() else Answer(submit(), is_new=True)
    )
    if key:
        IdempotencyKey.objects.create(
            provider=provider, key=key, fingerprint=fingerprint, submission=answer.receipt
        )
    return answer
