"""Making, revoking and recognising tokens."""

import secrets

from ercotas.api.models import Token
from ercotas.core import audit, clock, locks
from ercotas.core.errors import Refusal
from ercotas.core.models import User
from procurement.draw import sha256_hex

PREFIX = "ercotas_"  # lets a scanner find a token that has been pasted somewhere
MOST_TOKENS = 10  # each has its own rate limit


def create(*, user: User, name: str) -> str:
    """A new token for the user who asks. Its text is returned this once, and kept nowhere."""
    text = PREFIX + secrets.token_urlsafe(32)
    with audit.acting(user, "Make an API token"):
        locks.lock_until_commit("tokens", user.pk)
        names = list(Token.objects.live().filter(user=user).values_list("name", flat=True))
        if name in names:
            raise Refusal(f"You already have a token named “{name}”. Revoke it, or choose another name.")
        if len(names) >= MOST_TOKENS:
            raise Refusal(f"You have {MOST_TOKENS} tokens, which is the limit. Revoke one first.")
        Token.objects.create(user=user, name=name, digest=sha256_hex(text), created_at=clock.now())
    return text


def may_revoke(user: User, token: Token) -> bool:
    return user.can_manage or token.user_id == user.pk


def revoke(*, user: User, token: Token) -> None:
    if not may_revoke(user, token):
        raise Refusal("Only its owner or staff can revoke a token.")
    with audit.acting(user, "Revoke an API token"):
        Token.objects.live().filter(pk=token.pk).update(revoked_at=clock.now())


def recognise(text: str) -> Token | None:
    if not text.isascii():
        return None
    usable = Token.objects.live().filter(user__is_active=True)
    return usable.select_related("user").filter(digest=sha256_hex(text)).first()


def note_use(*, token: Token) -> None:
    Token.objects.filter(pk=token.pk).update(last_used_at=clock.now())
