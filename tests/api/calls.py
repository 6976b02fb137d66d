"""Calling the API, and a small market for it to act on."""

import json
from datetime import date, timedelta
from decimal import Decimal
from types import SimpleNamespace

from django.test import Client

from ercotas.api import tokens
from ercotas.core import clock
from ercotas.core.tabular import Source
from procurement.ers.models import Settlement
from procurement.ers.services import settlements
from procurement.rrs.models import Statement
from procurement.rrs.services import shares
from tests.ers import market
from tests.rrs import market as rrs

SEALED = ("77.731", "61.37", "66.613", "59.41", "HUSHED", "43.19")


def caller(user, name="test"):
    """`call(method, route, body, key)`. A body that is text is sent as it is."""
    token = tokens.create(user=user, name=name) if user else None

    def call(method, route, body="", key=None):
        headers = {"Authorization": token and f"Bearer {token}", "Idempotency-Key": key}
        return Client().generic(
            method,
            f"/api/v1/{route.removeprefix('/api/v1/')}",
            body if isinstance(body, str | bytes) else json.dumps(body),
            "application/json",
            headers={name: value for name, value in headers.items() if value},
        )

    call.token = token
    return call


def auction(staff):
    """An open term and an open day, each with the SEALED figures from `owner`."""
    owner, rival = market.make_provider("ALDER", "ALDER_MILL"), market.make_provider("RIVAL", "R2")
    term, day = market.open_term(staff, market.make_year(staff).terms.first()), rrs.open_day(staff)
    market.submit(owner, term, "ALDER_MILL,NWS-30,TP1,66.613,59.41")
    receipt = market.submit(owner, term, "ALDER_MILL,NWS-30,TP1,77.731,61.37")
    market.submit(rival, term, "R2,NWS-30,TP1,1,62")
    rrs.submit(owner, day, "1,HUSHED,gen,100,43.19")
    rrs.submit(rival, day, "1,DEARER,gen,2300,44")
    ids = {"term_id": term.pk, "day_id": day.pk, "plan_id": day.plan_id, "receipt_id": receipt.pk}
    return SimpleNamespace(owner=owner, rival=rival, term=term, day=day, ids={"ers": ids, "rrs": dict(ids)})


def publish_and_settle(staff, world):
    halves = {"ALDER": Decimal("0.5"), "RIVAL": Decimal("0.5")}
    shares.record_shares(user=staff, effective_date=date(2020, 1, 1), shares=halves)
    world.ids["rrs"]["clearing_id"] = rrs.publish(staff, world.day).pk
    world.ids["rrs"]["statement_id"] = Statement.objects.get(provider__code="ALDER").pk
    world.ids["ers"]["clearing_id"] = market.publish(staff, world.term).pk
    factors = Source.from_text(
        "resource,availability,performance,test_factor\nALDER_MILL,0.5,,1\nR2,1,,1", "f.csv"
    )
    with clock.pretend(world.term.window.disclosed_at + timedelta(days=120)):
        run = market.finish(settlements.start_settlement(user=staff, term=world.term, source=factors))
        settlement = Settlement.objects.get(run=run)
        settlements.publish(user=staff, settlement=settlement)
    world.ids["ers"]["settlement_id"] = settlement.pk


def ids_for(world, path):
    return world.ids["rrs" if "/rrs/" in path else "ers"]
