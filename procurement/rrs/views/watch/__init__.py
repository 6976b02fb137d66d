"""Market watch: four pages under one menu entry."""

from typing import Any

from django.http import HttpResponse
from django.urls import reverse

from ercotas.core import pages
from ercotas.core.access import Request

TABS = {
    "exposures": "Exposure",
    "price_setters": "Who sets the price",
    "deployments": "Performance",
    "registrations": "Registration",
}


def tab(request: Request, name: str, **context: Any) -> HttpResponse:
    tabs = [(label, reverse(f"rrs:{each}"), each == name) for each, label in TABS.items()]
    return pages.page(
        request, f"rrs/watch/{name}.html", title=f"Market watch: {TABS[name].lower()}", tabs=tabs, **context
    )


def crumbs(name: str) -> list[Any]:
    return [("Market watch", reverse("rrs:exposures")), (TABS[name], reverse(f"rrs:{name}"))]
