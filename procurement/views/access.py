from functools import wraps
from typing import Any

from django.http import HttpResponseBase

from ercotas.core.access import Request, View, for_providers
from ercotas.core.pages import page
from procurement.services.providers import provider_of


def for_members(view: View) -> View:
    """For providers' users. The view gets their provider after the request."""

    @wraps(view)
    def with_provider(request: Request, **kwargs: Any) -> HttpResponseBase:
        provider = provider_of(request.user)
        return no_provider(request) if provider is None else view(request, provider, **kwargs)

    return for_providers(with_provider)


def no_provider(request: Request) -> HttpResponseBase:
    return page(request, "procurement/no_provider.html", title="Your login has no provider yet")
