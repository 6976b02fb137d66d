"""The menu that admin and template pages share."""

from datetime import timedelta
from functools import cache
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import NoReverseMatch, resolve, reverse
from django.utils import timezone

from ercotas.core.models import Installation, Role

WORKER_SILENCE = timedelta(seconds=60)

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


def context(request: HttpRequest) -> dict[str, Any]:
    installation = Installation.current()
    user = getattr(request, "user", None)
    if user is None or not user.is_authenticated:
        return {"is_demo": installation.is_demo}
    menu = menu_for(user.role)
    above = [link.url for links in menu.values() for link in links if request.path.startswith(link.url)]
    current = max(above, key=len)
    seen_at = installation.worker_seen_at
    return {
        "is_demo": installation.is_demo,
        "menu": menu,
        "current_url": current if current != "/" or request.path == "/" else "",
        "unread_notices": user.notices.filter(read_at=None).count(),
        "worker_is_silent": user.can_manage and seen_at and timezone.now() - seen_at > WORKER_SILENCE,
        "worker_seen_at": seen_at,
    }
