"""The demo's users, providers and resources. All are synthetic."""

import random
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from typing import Literal

from django.db.models import F

from ercotas.core import audit, clock
from ercotas.core.models import Notice, Role, User
from procurement.models import Membership, Provider, Resource

DEMO_PROVIDER = "ALDER"
NEWS_FOR = timedelta(days=5)

Habit = Literal["cheap", "marginal", "dear", "over cap", "self-provided"]


@dataclass(frozen=True)
class Site:
    """A resource, and how its provider tends to offer it."""

    code: str
    name: str
    service: str
    mw: Decimal
    habit: Habit = "cheap"
    prorate: bool = False


@dataclass(frozen=True)
class Bidder:
    user: User
    provider: Provider
    sites: list[Site]


@dataclass(frozen=True)
class Cast:
    staff: User
    bidders: list[Bidder]  # the demo provider first


# Between them, these meet each kind of outcome.
_DEMO_SITES = [
    Site("ALDER_COLD", "Cold store", "NWS-30", Decimal("4.2")),
    Site("ALDER_PUMPS", "Water pumps", "NWS-30", Decimal("7.5"), prorate=True),
    Site("ALDER_MILL", "Paper mill", "NWS-30", Decimal(18)),
    Site("ALDER_SHOPS", "Shop generators", "NWS-30", Decimal("2.35")),
    Site("ALDER_DATA", "Data centre", "NWS-10", Decimal(12)),
    Site("ALDER_GAS", "Gas compressor", "NWS-10", Decimal("3.1"), prorate=True),
    Site("ALDER_HOMES", "Home thermostats", "WS-30", Decimal("6.4")),
    Site("ALDER_STEEL", "Steel furnace", "NWS-30", Decimal(60), "marginal", prorate=True),
    Site("ALDER_KILN", "Cement kiln", "NWS-30", Decimal(25), "dear"),
    Site("ALDER_QUARRY", "Quarry crusher", "NWS-30", Decimal(9), "dear", prorate=True),
    Site("ALDER_DIESEL", "Standby diesel", "NWS-10", Decimal("1.5"), "over cap"),
    Site("ALDER_CAMPUS", "Campus chillers", "NWS-30", Decimal(5), "self-provided"),
]
_RESOURCE_COUNTS = {
    "BIRCH": 84,
    "CEDAR": 66,
    "DOGWOOD": 52,
    "ELM": 44,
    "FIR": 34,
    "HAZEL": 24,
    "JUNIPER": 16,
    "LARCH": 8,
}
_KINDS = ("Pump station", "Cold store", "Oil field", "Factory", "Data centre", "Standby generator")


def _sites(provider: str, count: int) -> list[Site]:
    rng, sites = random.Random(provider), []
    for number in range(1, count + 1):
        service = rng.choices(("NWS-30", "NWS-10", "WS-30", "WS-10"), (84, 9, 6, 1))[0]
        name = "Home thermostats" if service.startswith("WS") else rng.choice(_KINDS)
        mw = Decimal(500 + min(int(rng.lognormvariate(7.9, 1.1)), 45_000)).scaleb(-3)
        habit: Habit = "dear" if rng.random() < 0.07 else "cheap"
        sites.append(Site(f"{provider}_{number:03}", name, service, mw, habit, rng.random() < 0.6))
    return sites


def _user(username: str, name: str, role: Role) -> User:
    defaults = {"name": name, "role": role, "is_active": True, "email": f"{username}@example.com"}
    return User.objects.update_or_create(username=username, defaults=defaults)[0]


def login_users() -> list[User]:
    """One user for each role, put back as it was if a visitor has changed it."""
    staff = _user("staff", "Demo staff", Role.STAFF)
    bidder = _user("provider", "Demo provider", Role.PROVIDER)
    provider, _ = Provider.objects.get_or_create(code=DEMO_PROVIDER, defaults={"name": "Alder (synthetic)"})
    Membership.objects.update_or_create(user=bidder, defaults={"provider": provider})
    return [staff, bidder, _user("auditor", "Demo auditor", Role.AUDITOR)]


def create() -> Cast:
    with audit.acting(None, "Load the demo"):
        staff, demo_user, _ = login_users()
        bidders = [Bidder(demo_user, Provider.objects.get(code=DEMO_PROVIDER), _DEMO_SITES)]
        for code, count in _RESOURCE_COUNTS.items():
            provider = Provider.objects.create(code=code, name=f"{code.title()} (synthetic)")
            user = User.objects.create_user(
                f"provider-{code.lower()}", name=f"Demo provider at {code}", role=Role.PROVIDER
            )
            Membership.objects.create(user=user, provider=provider)
            bidders.append(Bidder(user, provider, _sites(code, count)))
        Resource.objects.bulk_create(
            Resource(provider=bidder.provider, code=site.code, name=f"{site.name} (synthetic)")
            for bidder in bidders
            for site in bidder.sites
        )
    return Cast(staff, bidders)


def read_old_notices() -> None:
    Notice.objects.update(mail_state=Notice.Mail.NONE)  # made-up history is not mailed
    Notice.objects.filter(created_at__lt=clock.now() - NEWS_FOR).update(read_at=F("created_at"))
