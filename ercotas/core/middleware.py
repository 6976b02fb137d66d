from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string

from ercotas.core.tabular import limits

Respond = Callable[[HttpRequest], HttpResponse]

# Plotly writes inline styles, and draws its image export through data: and blob: addresses.
POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "object-src 'none'; base-uri 'self'; form-action 'self'; frame-ancestors 'none'"
)


def content_security_policy(get_response: Respond) -> Respond:
    """Let pages run only the product's own scripts, so that text which a user typed never runs."""

    def respond(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return respond


def upload_limit(get_response: Respond) -> Respond:
    """Refuse by the declared length, before the files are spooled to disk. Django never reads past it."""

    def respond(request: HttpRequest) -> HttpResponse:
        try:
            length = int(request.META.get("CONTENT_LENGTH") or 0)
        except ValueError:
            length = 0
        if request.content_type == "multipart/form-data" and length > limits.REQUEST_BYTES:
            page = render_to_string("413.html", {"megabytes": limits.REQUEST_BYTES // limits.MB})
            return HttpResponse(page, status=413)
        return get_response(request)

    return respond
