"""The menu that admin and template pages share."""

from functools import cache
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import NoReverseMatch, resolve, reverse

from ercotas.core import liveness
from ercotas.core.models import Installation, Role

MENU = {
    "": [("Home", "home")],
    "Emergency Response": [
        ("Terms", "ers:terms"),
        ("Results over time", "ers:over_time"),
        ("Budget years", "ers:years"),
        ("Ledger", "ers:ledger"),
    ],
    "Responsive Reserve": [
        ("Days", "rrs:days"),
        ("Statements", "rrs:statements"),
        ("Market watch", "rrs:exposures"),
    ],
    "Requirements": [
        ("Monthly plans", "requirements:plans"),
        ("Inputs", "requirements:inputs"),
        ("Backtests", "requirements:backtests"),
        ("Ramp studies", "ramps:index"),
    ],
    "Providers": [
        ("My resources", "procurement:resources"),
        ("Receipts", "procurement:receipts"),
    ],
    "Data": [("Market data", "marketdata:index"), ("API tokens", "api:tokens")],
    "Oversight": [
        ("Runs", "runs"),
        ("History", "history"),
        ("Failed mail", "failed_mail"),
        ("Set-up", "admin:index"),
    ],
}

# Pages whose address is not below that of their menu entry.
BELONGS_TO = {"/ers/": "ers:terms", "/ers/postings/": "ers:ledger", "/rrs/watch/": "rrs:exposures"}


class Link(NamedTuple):
    label: str
    url: str


@cache
def menu_for(role: str) -> dict[str, list[Link]]:
    """The links that a role can open, judged by each view's own roles."""
    sections: dict[str, list[Link]] = {}
    for section, entries in MENU.items():
        for label, name in entries:
            try:
                url = reverse(name)
            except NoReverseMatch:
                continue
            if role in getattr(resolve(url).func, "roles", (Role.STAFF, Role.AUDITOR)):
                sections.setdefault(section, []).append(Link(label, url))
    return sections


def _current_url(path: str, menu: dict[str, list[Link]]) -> str:
    entries = {prefix: reverse(name) for prefix, name in BELONGS_TO.items()}
    entries |= {link.url: link.url for links in menu.values() for link in links}
    nearest = max((prefix for prefix in entries if path.startswith(prefix)), key=len)
    return entries[nearest] if nearest != "/" or path == "/" else ""


def context(request: HttpRequest) -> dict[str, Any]:
    installation = Installation.current()
    user = getattr(request, "user", None)
    if user is None or not user.is_authenticated:
        return {"is_demo": installation.is_demo}
    menu = menu_for(user.role)
    seen_at = installation.worker_seen_at
    return {
        "is_demo": installation.is_demo,
        "menu": menu,
        "current_url": _current_url(request.path, menu),
        "unread_notices": user.notices.filter(read_at=None).count(),
        "worker_is_silent": user.can_manage and liveness.workers_are_silent(seen_at),
        "worker_seen_at": seen_at,
    }
