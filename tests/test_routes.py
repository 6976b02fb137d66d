"""Every route, as every role: who gets in, and that nothing sealed gets out."""

import io
import re
import zipfile
from datetime import timedelta

import pytest
from django.apps import apps
from django.contrib import admin
from django.db import connection
from django.urls import URLResolver, get_resolver, reverse

from ercotas.core import clock
from procurement.ers.services import budget, clearings
from procurement.rrs.models import Day
from tests.ers import market
from tests.rrs import market as rrs

PUBLIC = {"healthz", "login", "logout", "first_admin", "password_reset", "password_reset_confirm"}
RRS_BID = ("HUSHED", "43.19")  # its code and price
SEALED = ("77.731", "61.37", "66.613", "59.41", *RRS_BID)  # with the MW and price of two ERS revisions
EXPORT = re.compile(r'href="(\?[^"]*export=[^"]+)"')


def patterns(resolver=None, prefix=""):
    for entry in (resolver or get_resolver()).url_patterns:
        if not isinstance(entry, URLResolver):
            yield f"{prefix}{entry.name}", entry
        elif entry.namespace not in ("admin", "v1"):  # tests/api walks the API
            yield from patterns(entry, f"{prefix}{entry.namespace}:" if entry.namespace else prefix)


def own_models():
    return [
        model
        for model in apps.get_models()
        if model.__module__.startswith(("ercotas", "procurement", "requirements"))
    ]


@pytest.fixture
def numbered(db):
    """Starts every table at 1, so that trying the first few ids on each route reaches every kind of row."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT setval(oid, 1, false) FROM pg_class WHERE relkind = 'S' AND relname ~ "
            "'^(core|ers|proc|market|rrs)'"
            " AND relname !~ 'rulebook'"
        )


def addresses():
    for name, pattern in patterns():
        for pk in (1, 2) if pattern.pattern.converters else (None,):
            yield reverse(name, kwargs=dict.fromkeys(pattern.pattern.converters, pk)), pattern.callback
    yield reverse("admin:index"), None
    for model in admin.site._registry:
        page = f"admin:{model._meta.app_label}_{model._meta.model_name}"
        yield reverse(f"{page}_changelist"), None
        for row in model._default_manager.all()[:1]:
            yield from (
                (reverse(f"{page}_{view}", args=[row.pk]), None) for view in ("change", "delete", "history")
            )


def text_of(response):
    if not response.content.startswith(b"PK"):
        return response.text
    archive = zipfile.ZipFile(io.BytesIO(response.content))
    return " ".join(archive.read(name).decode() for name in archive.namelist())


def may_open(user, view):
    roles = getattr(view, "roles", None)
    return (view is not None and roles is None) or (
        user is not None and user.role in (roles or ("staff", "auditor"))
    )


def read_everything(client, user):
    """All that a user can get at, by address."""
    client.logout() if user is None else client.force_login(user)
    seen = {}
    for url, view in addresses():
        # Monthly plans hold no offers, and are slow to draw.
        if not may_open(user, view) or url.startswith("/requirements/plans/"):
            continue
        response = client.get(url, {"everyone": ""} if view else {})
        assert response.status_code < 500, url
        assert response.status_code != 403 or view is None, url
        seen[url] = text_of(response)
        for query in EXPORT.findall(seen[url]):
            if ".csv" in query:
                seen[url] += text_of(client.get(url + query.replace("&amp;", "&")))
    return seen


def showing(seen, *secrets):
    return sorted(url for url, text in seen.items() if any(secret in text for secret in secrets))


@pytest.fixture
def auction(numbered, staff):
    owner, rival = market.make_provider("OWNER", "R1"), market.make_provider("RIVAL", "R2")
    term = market.open_term(staff, market.make_year(staff).terms.first())
    market.submit(owner, term, "R1,NWS-30,TP1,66.613,59.41")
    receipt = market.submit(owner, term, "R1,NWS-30,TP1,77.731,61.37")
    day = rrs.open_day(staff)
    rrs.submit(owner, day, "1,HUSHED,gen,100,43.19")
    rrs.submit(rival, day, "1,DEARER,gen,2300,44")
    return term, owner, rival, receipt


def test_every_route_says_which_roles_may_open_it():
    assert {name for name, pattern in patterns() if not hasattr(pattern.callback, "roles")} == PUBLIC


def test_every_route_turns_the_other_roles_away(client, auction, staff, auditor):
    for user in (None, staff, auditor, auction[1]):
        client.logout() if user is None else client.force_login(user)
        for url, view in addresses():
            if not may_open(user, view) and "/2/" not in url:
                response = client.get(url)
                assert response.status_code == 403 or "/login/?next=" in response.url, url


def test_while_the_window_is_open_only_its_provider_sees_an_offer(client, auction, staff, auditor):
    term, owner, rival, receipt = auction
    for user in (None, staff, auditor, rival):
        assert showing(read_everything(client, user), *SEALED, receipt.content_hash, term.window.secret) == []
    own = read_everything(client, owner)
    assert receipt.get_absolute_url() in showing(own, "77.731")
    assert reverse("rrs:bid_form", args=[1]) in showing(own, *RRS_BID)
    assert showing(own, term.window.secret) == []


def test_the_close_opens_offers_to_staff_and_auditors_but_not_drafts_to_providers(
    client, auction, staff, auditor
):
    term, owner, rival, receipt = auction
    draft = market.clear(staff, market.close(staff, term))
    day_draft = rrs.clear(staff, rrs.close(staff, Day.objects.get()))
    for user in (staff, auditor):
        seen = read_everything(client, user)
        assert day_draft.get_absolute_url() in showing(seen, *RRS_BID)
        assert showing(seen, day_draft.day.window.secret) == []
        assert {receipt.get_absolute_url(), draft.get_absolute_url()} <= set(showing(seen, "77.731"))
        assert showing(seen, term.window.secret) == []
    assert showing(read_everything(client, rival), *SEALED) == []
    assert showing(read_everything(client, owner), "Awarded in full", term.window.secret) == []


def test_rivals_see_the_book_60_days_into_the_term_and_never_a_replaced_revision(client, auction, staff):
    term, _, rival, _ = auction
    other = market.make_provider("DEARER", "R3")
    market.submit(
        other, term, "R3,NWS-30,TP1,1,62"
    )  # so that the public totals differ from the sealed figures
    clearing = market.clear(staff, market.close(staff, term))
    clearings.publish(user=staff, clearing=clearing)
    budget.carry_forward(user=staff, term=term)
    day_results = rrs.publish(staff, Day.objects.get())
    disclosed_at = term.window.disclosed_at
    assert str(disclosed_at) == "2031-01-30 06:00:00+00:00"
    with clock.pretend(disclosed_at - timedelta(seconds=1)):
        seen = read_everything(client, rival)
        assert showing(seen, *SEALED) == []
        assert clearing.get_absolute_url() in showing(seen, term.window.secret)
    with clock.pretend(disclosed_at):
        seen = read_everything(client, rival)
        assert clearing.get_absolute_url() in showing(seen, "77.731")
        assert day_results.get_absolute_url() in showing(seen, "DEARER")
        assert showing(seen, "66.613", "59.41", *RRS_BID) == []  # RRS bids are never disclosed


def test_an_auditor_changes_nothing_and_an_empty_post_crashes_nothing(client, auction, staff, auditor):
    def rows():
        return {model: list(model._default_manager.order_by("pk").values()) for model in own_models()}

    targets = [(url, view) for url, view in addresses() if url != reverse("logout") and "/2/" not in url]
    client.force_login(auditor)
    before = rows()
    assert {client.post(url).status_code for url, _ in targets} <= {200, 302, 403, 404, 405}
    assert rows() == before
    for user in (staff, auction[1]):
        client.force_login(user)
        allowed = [url for url, view in targets if may_open(user, view)]
        assert {client.post(url).status_code for url in allowed} <= {200, 302, 403, 404, 405}
