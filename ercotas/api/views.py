"""The token pages, the reference page, and the door to the API."""

from functools import partial
from typing import Any

import django_filters
from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.html import format_html
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django_tables2 import Column

from ercotas.api import tokens
from ercotas.api.models import Token
from ercotas.core import pages, tables
from ercotas.core.access import Request, for_everyone
from ercotas.core.errors import Refusal


class TokenForm(forms.Form):
    name = forms.CharField(max_length=60, help_text="Say what will use it, such as “Bidding script”.")


class TokenTable(tables.Table):
    name = Column()
    user = Column("Owner", accessor="user__username")
    created_at = tables.When("Made")
    last_used_at = tables.When("Last used", default="Never")
    revoked_at = tables.When("Revoked")
    revoke = Column("Action", accessor="pk", orderable=False, exclude_from_export=True)

    class Meta:
        empty_text = "No token to show."

    def render_revoke(self, record: Token) -> str:
        if record.revoked_at or not tokens.may_revoke(self.request.user, record):
            return ""
        return format_html('<a href="{}">Revoke</a>', reverse("api:revoke", args=[record.pk]))


class TokenFilter(django_filters.FilterSet):
    owner = django_filters.CharFilter("user__username", "icontains", label="Owner")


def _crumbs() -> list[tuple[str, str]]:
    return [("API tokens", reverse("api:tokens"))]


@for_everyone
def token_list(request: Request) -> HttpResponse:
    rows = Token.objects.visible_to(request.user).select_related("user")
    if request.user.is_staff:
        table = pages.filtered(request, TokenTable, TokenFilter, rows)
    else:
        table = TokenTable(rows, exclude=["user"])
    intro = "A token lets a program act as its owner through the API. Nobody can read one after it is made."
    return pages.page(request, "api/tokens.html", title="API tokens", intro=intro, table=table)


@for_everyone
def token_add(request: Request) -> HttpResponse:
    """The token is in the answer to the POST, since a redirect would have to keep it somewhere."""
    form = TokenForm(request.POST if request.method == "POST" else None)
    shared: dict[str, Any] = {"crumbs": _crumbs(), "back_url": reverse("api:tokens")}
    if form.is_valid():
        try:
            text = tokens.create(user=request.user, name=form.cleaned_data["name"])
        except Refusal as refusal:
            form.add_error("name", str(refusal))
        else:
            return pages.page(request, "api/token_made.html", title="Your new token", token=text, **shared)
    return pages.page(request, "core/step.html", title="Make a token", form=form, button="Make it", **shared)


@for_everyone
def token_revoke(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(Token.objects.visible_to(request.user), pk=pk)
    return pages.step(
        request,
        title=f"Revoke {token}",
        intro="Whatever uses this token stops working at once. This cannot be undone.",
        obstacle="This token is already revoked." if token.revoked_at else "",
        button="Revoke",
        perform=partial(tokens.revoke, user=request.user, token=token),
        done="The token is revoked.",
        back=reverse("api:tokens"),
        crumbs=_crumbs(),
    )


def reference(request: HttpRequest) -> HttpResponse:
    settings = {
        "url": reverse("api:v1:call", args=["openapi.json"]),
        "validatorUrl": None,
        "deepLinking": False,
    }
    return render(request, "api/reference.html", {"settings": settings})


@csrf_exempt  # The API takes no cookies.
@never_cache
def call(request: HttpRequest, route: str) -> HttpResponse:
    # Workers and commands load the URLs for their checks, and should not pay for building the schemas.
    from ercotas.api.v1.root import respond

    return respond(request, route)
