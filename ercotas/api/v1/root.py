"""Version 1, put together. This is a URLconf of its own, loaded by the first call."""

from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import Resolver404, path, resolve, reverse
from django.views.decorators.http import require_safe
from ninja import NinjaAPI

from ercotas.api.v1 import (
    account,
    errors,
    ers_results,
    ers_terms,
    ledger,
    plans,
    receipts,
    rrs_days,
    rrs_results,
)
from ercotas.api.v1.auth import EVERYONE
from ercotas.api.v1.fields import ExactParser

api = NinjaAPI(
    title="ercotas API",
    version="1",
    description=(
        "Make a token on the **API tokens** page, and give it under **Authorize**. Calls made here are real. "
        "Dollars and MW come back as exact decimal strings; send them as strings or numbers. "
        "Lists take `limit` and `offset`."
    ),
    auth=EVERYONE,
    parser=ExactParser(),
    openapi_url=None,
)
for _prefix, _topics in {
    "": [account, plans, receipts],
    "/ers": [ers_terms, ers_results],
    "/ers/ledger": [ledger],
    "/rrs": [rrs_days, rrs_results],
}.items():
    for _topic in _topics:
        api.add_router(_prefix, _topic.router)
for _kind in errors.EXPECTED:
    api.add_exception_handler(_kind, errors.handle)


@cache
def document() -> dict[str, Any]:
    return api.get_openapi_schema(path_prefix=reverse("api:v1:reference").removesuffix("docs"))


@require_safe
def openapi(request: HttpRequest) -> HttpResponse:
    return JsonResponse(document())


urlpatterns = [path("openapi.json", openapi), path("", api.urls)]


def respond(request: HttpRequest, route: str) -> HttpResponse:
    """Answer a call. Even a wrong address or method gets the API's own error shape."""
    try:
        match = resolve(f"/{route}", __name__)
    except Resolver404:
        return errors.ApiError(404, "not_found", "The API has no such address.").response()
    response = match.func(request, **match.kwargs)
    if response.status_code == 405:
        allowed = response["Allow"]
        message = f"This address takes {allowed}."
        return errors.ApiError(405, "wrong_method", message, headers={"Allow": allowed}).response()
    return response
