"""Who is calling, whether their role may, and whether they have called too often."""

from django.conf import settings
from django.http import HttpRequest
from ninja.security import HttpBearer

from ercotas.api import limits, tokens
from ercotas.api.models import Token
from ercotas.api.v1.errors import ApiError
from ercotas.core.models import Role


def _limit(caller: str, per_minute: int, what: str) -> None:
    if wait := limits.count_request(caller=caller, allowed=per_minute):
        message = f"The limit is {per_minute} {what} a minute. Try again in {wait} s."
        raise ApiError(429, "rate_limited", message, headers={"Retry-After": str(wait)})


class Bearer(HttpBearer):
    def __init__(self, *roles: Role) -> None:
        super().__init__()
        self.roles = roles

    def __call__(self, request: HttpRequest) -> Token:
        if token := super().__call__(request):
            return token
        # Only failures are held back: behind a proxy, good callers have the same address as bad ones.
        _limit(
            f"address {request.META.get('REMOTE_ADDR')}", settings.API_FAILURES_PER_MINUTE, "failed requests"
        )
        message = "Send a live token of an active user, as “Authorization: Bearer TOKEN”."
        raise ApiError(401, "unauthenticated", message, headers={"WWW-Authenticate": "Bearer"})

    def authenticate(self, request: HttpRequest, token: str) -> Token | None:
        found = tokens.recognise(token)
        if found is None:
            return None
        _limit(f"token {found.pk}", settings.API_REQUESTS_PER_MINUTE, "requests")
        tokens.note_use(token=found)
        if found.user.role not in self.roles:
            raise ApiError(403, "forbidden", f"This needs the role {' or '.join(self.roles)}.")
        request.user = found.user
        return found


EVERYONE = Bearer(*Role)
PROVIDERS = Bearer(Role.PROVIDER)
OVERSEERS = Bearer(Role.STAFF, Role.AUDITOR)
