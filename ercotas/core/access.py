"""Which roles may open a page. Every view says so, and a test walks them all."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.views.decorators.cache import never_cache

from ercotas.core.models import Role, User

View = Callable[..., HttpResponseBase]


class Request(HttpRequest):
    """A request that has passed one of the decorators below."""

    user: User


def allow(*roles: Role) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @never_cache
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
            if not request.user.is_authenticated:
                return redirect_to_login(request.get_full_path())
            if request.user.role not in roles:
                raise PermissionDenied
            return view(request, *args, **kwargs)

        guarded.roles = roles  # type: ignore[attr-defined]
        return guarded

    return decorate


for_staff = allow(Role.STAFF)
for_overseers = allow(Role.STAFF, Role.AUDITOR)
for_providers = allow(Role.PROVIDER)
for_everyone = allow(*Role)
