import re
from unittest import mock

import pytest

from ercotas.celery import app
from ercotas.core import tasks

NEW = {"new_password1": "a long enough phrase", "new_password2": "a long enough phrase"}


@pytest.fixture
def ask(client, db, django_capture_on_commit_callbacks):
    """Asks for a link, and does here what the worker would."""

    def run_here(name, args, **options):
        assert name == tasks.mail_reset_links.name
        tasks.mail_reset_links(*args)

    def post(email, **options):
        with mock.patch.object(app, "send_task", run_here), django_capture_on_commit_callbacks(execute=True):
            return client.post("/password/reset/", {"email": email}, follow=True, **options)

    return post


def log_in(client, password):
    return client.post("/login/", {"username": "staff", "password": password})


def test_a_mailed_link_sets_the_password_once_and_lifts_a_lock_out(client, ask, staff, mailoutbox, settings):
    settings.SITE_URL = "https://reserves.example.com"
    assert "/password/reset/" in client.get("/login/").text
    for _ in range(5):
        log_in(client, "wrong")
    assert "/password/reset/" in log_in(client, "pw").text
    ask("Staff@Example.com", HTTP_HOST="localhost")
    link = re.search(r"^https://reserves.example.com(/\S+)$", mailoutbox[0].body, re.MULTILINE)[1]
    assert "Log in as staff" in client.post(client.get(link).url, NEW, follow=True).text
    assert "no longer works" in client.get(link, follow=True).text
    assert log_in(client, NEW["new_password1"]).url == "/"
    assert staff.notices.get().subject == "Your password was changed"


def test_the_answer_does_not_show_who_has_a_login(ask, staff, auditor, mailoutbox):
    auditor.is_active = False
    auditor.save()
    for email in (staff.email, auditor.email, "nobody@example.com"):
        assert ["on its way" in ask(email).text for _ in range(4)] == [True, True, True, False]
    assert [mail.to for mail in mailoutbox] == [[staff.email]] * 3


def test_one_caller_cannot_ask_for_address_after_address(ask, monkeypatch):
    monkeypatch.setattr("ercotas.core.views.passwords.REQUESTS_PER_MINUTE", 2)
    assert ["too many" in ask(f"{n}@example.com").text for n in range(3)] == [False, False, True]


def test_a_mail_server_that_fails_is_logged_and_not_shown(ask, staff, caplog):
    with mock.patch("django.core.mail.EmailMessage.send", side_effect=ConnectionRefusedError):
        assert "on its way" in ask(staff.email).text
    assert "Failed to send password reset email" in caplog.text


def test_a_change_of_password_is_confirmed_and_keeps_the_session(client, staff):
    client.force_login(staff)
    page = client.post("/password/", {"old_password": "pw", **NEW}, follow=True)
    assert (page.redirect_chain, "Your password is changed" in page.text) == ([("/", 302)], True)
    assert staff.notices.get().mail_state == "waiting"
