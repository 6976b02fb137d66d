import hashlib
import re
from datetime import timedelta

from django.contrib.staticfiles import finders
from django.urls import reverse

from ercotas.api.models import Token
from ercotas.core import clock
from tests.api.calls import caller
from tests.ers import market


def test_a_token_is_shown_once_and_history_has_neither_it_nor_its_hash(client, auditor, staff):
    client.force_login(auditor)
    made = client.post(reverse("api:token_add"), {"name": "Nightly", "user": staff.pk})
    [text] = re.findall(r"ercotas_[\w-]{43}", made.text)
    assert "already have" in client.post(reverse("api:token_add"), {"name": "Nightly"}).text
    me = client.get("/api/v1/me", headers={"Authorization": f"Bearer {text}"})
    token = Token.objects.get()
    assert (me.json()["username"], token.digest) == ("auditor", hashlib.sha256(text.encode()).hexdigest())
    assert token.last_used_at is not None
    assert Token.pgh_event_model.objects.count() == 1  # use is not a change
    for name in ("api:tokens", "history"):
        page = client.get(reverse(name)).text
        assert "Nightly" in page
        assert text not in page
        assert token.digest not in page


def test_only_its_owner_or_staff_revoke_a_token(client, staff, auditor):
    owner, rival = market.make_provider("OWNER"), market.make_provider("RIVAL")
    for user, status in ((rival, 200), (auditor, 200), (owner, 401), (staff, 401)):
        call = caller(owner, user.username)
        client.force_login(user)
        client.post(reverse("api:revoke", args=[Token.objects.first().pk]))
        assert call("GET", "me").status_code == status


def test_an_inactive_users_token_fails(staff):
    call = caller(staff)
    staff.is_active = False
    staff.save()
    assert call("GET", "me").status_code == 401


def test_each_token_has_its_own_limit_and_failures_hold_back_only_failures(staff, settings):
    settings.API_REQUESTS_PER_MINUTE = settings.API_FAILURES_PER_MINUTE = 2
    busy, nobody, now = caller(staff), caller(None), clock.now()
    with clock.pretend(now):
        assert [busy("GET", "me").status_code for _ in range(3)] == [200, 200, 429]
        assert [nobody("GET", "me").status_code for _ in range(3)] == [401, 401, 429]
        assert caller(staff, "other")("GET", "me").status_code == 200
    with clock.pretend(now + timedelta(seconds=45)):
        assert busy("GET", "me")["Retry-After"] == "15"
    with clock.pretend(now + timedelta(seconds=60)):
        assert busy("GET", "me").status_code == 200


def test_the_reference_page_loads_only_our_own_files(client, db):
    files = re.findall(r'<(?:script|link)[^>]* (?:src|href)="([^"]+)"', client.get("/api/v1/docs").text)
    assert len(files) == 5
    assert all(finders.find(each.removeprefix("/static/")) for each in files)
