from datetime import timedelta

import pytest
from django.core.mail.backends import locmem
from django.db import transaction
from django.urls import reverse

from ercotas.celery import app
from ercotas.core import clock, notices, tasks
from ercotas.core.models import Notice
from procurement.ers.models import Allowance
from procurement.ers.services import terms
from procurement.services import reminders
from procurement.tasks import tick
from tests.ers import market
from tests.rrs import market as rrs

HOUR = market.HOUR
pytestmark = pytest.mark.django_db


@pytest.fixture
def seller():
    return market.make_provider("ALDER", "A1")


@pytest.fixture
def term(staff):
    return market.make_year(staff).terms.first()


@pytest.fixture
def queued(monkeypatch):
    names = []
    monkeypatch.setattr(app, "send_task", lambda name, args, **timeouts: names.append(name))
    return names


def refuse(*args, **kwargs):
    raise ConnectionRefusedError("Nobody is listening")


def tell(*users, subject="News"):
    notices.notify(users=users, subject=subject, body="R&D's <news>", url="/ers/terms/")


def heard(user, subject):
    return list(
        user.notices.filter(subject__startswith=subject).order_by("id").values_list("body", flat=True)
    )


def test_each_step_is_mailed_once_with_a_link_and_no_sealed_figure(staff, seller, term, mailoutbox, settings):
    settings.SITE_URL = "https://reserves.example.com"
    market.open_term(staff, term)
    receipt = market.submit(seller, term, "A1,NWS-30,TP1,77.731,61.37")
    terms.extend_deadline(user=staff, term=term, closes_at=clock.now() + 2 * HOUR, reason="A storm.")
    market.publish(staff, term)
    tasks.send_mail()
    tasks.send_mail()
    assert [each.subject.split()[0] for each in mailoutbox] == ["ERS", "Receipt", "Deadline", "Results:"]
    assert {each.to[0] for each in mailoutbox} == {"alder@example.com"}
    assert f"\nhttps://reserves.example.com{receipt.get_absolute_url()}\n" in mailoutbox[1].body
    assert not [each for each in mailoutbox if "77.731" in each.body or "61.37" in each.body]


def test_typed_text_cannot_add_a_header_and_is_not_escaped(seller, mailoutbox):
    tell(seller, subject="Term\r\nBcc: other@example.com\u2028x")
    tasks.send_mail()
    [mail] = mailoutbox
    assert (mail.message()["Subject"], mail.message()["Bcc"]) == ("Term Bcc: other@example.com x", None)
    assert "R&D's <news>" in mail.body


def test_a_user_without_an_address_or_since_deactivated_gets_no_mail(seller, staff, mailoutbox):
    staff.email = ""
    tell(seller, staff)
    seller.is_active = False
    seller.save()
    tasks.send_mail()
    assert (mailoutbox, [each.mail_state for each in Notice.objects.all()]) == ([], ["none", "none"])


def test_mail_is_queued_only_if_the_step_commits(seller, queued, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        with transaction.atomic():
            tell(seller)
            transaction.set_rollback(True)
        tell(seller)
        assert queued == []
    assert queued == ["ercotas.core.tasks.send_mail"]


def test_the_sweep_queues_mail_that_the_broker_lost(
    staff, seller, term, queued, monkeypatch, django_capture_on_commit_callbacks
):
    with monkeypatch.context() as patch:
        patch.setattr(app, "send_task", refuse)
        with django_capture_on_commit_callbacks(execute=True):
            market.open_term(staff, term)
    term.refresh_from_db()
    assert (term.state, queued) == ("open", [])
    with django_capture_on_commit_callbacks(execute=True):
        tasks.sweep()
    assert queued == ["ercotas.core.tasks.send_mail"]


def test_failing_mail_backs_off_gives_up_and_can_be_retried_by_staff(
    client, staff, seller, monkeypatch, mailoutbox
):
    start, attempts = clock.now(), []
    with monkeypatch.context() as patch:
        patch.setattr(locmem.EmailBackend, "send_messages", refuse)
        for minute in (0, 0.9, 1, 5.9, 6, 21, 81, 320, 321, 9999):
            with clock.pretend(start + timedelta(minutes=minute)):
                if not minute:
                    tell(seller)
                tasks.send_mail()
            attempts.append(Notice.objects.get().mail_attempts)
    assert attempts == [1, 1, 2, 2, 3, 4, 5, 5, 6, 6]
    client.force_login(staff)
    assert "1 notice could not be mailed" in client.get("/").text
    page = client.get(reverse("failed_mail")).text
    assert ("Nobody is listening" in page, "Given up" in page, "news" in page) == (True, True, False)
    client.post(reverse("failed_mail"))
    tasks.send_mail()
    assert len(mailoutbox) == 1
    assert "No mail has failed" in client.get(reverse("failed_mail")).text


def test_a_slow_mail_server_costs_one_attempt_before_the_worker_is_given_back(seller, staff, monkeypatch):
    seconds = [0]

    def hang(backend, messages):
        seconds[0] += 10
        raise TimeoutError

    monkeypatch.setattr(notices.time, "monotonic", lambda: seconds[0])
    monkeypatch.setattr(locmem.EmailBackend, "send_messages", hang)
    tell(seller, staff)
    notices.send_due_mail()
    assert sorted(Notice.objects.values_list("mail_attempts", flat=True)) == [0, 1]


def test_an_ers_reminder_comes_once_a_deadline_and_says_whether_offers_are_in(staff, seller, term):
    idle = market.make_provider("BIRCH")
    deadline = market.open_term(staff, term, lasts=48 * HOUR).window.closes_at
    market.submit(seller, term, "A1,NWS-30,TP1,5,6")

    def count_at(hours_left):
        with clock.pretend(deadline - hours_left * HOUR):
            reminders.send_due_reminders()
        return len(heard(seller, "Deadline near"))

    assert [count_at(24.01), count_at(24), count_at(23)] == [0, 1, 1]
    assert "Your offers are in" in heard(seller, "Deadline near")[0]
    assert "You have no offers in" in heard(idle, "Deadline near")[0]
    terms.extend_deadline(user=staff, term=term, closes_at=deadline + 30 * HOUR, reason="A storm.")
    assert [count_at(0), count_at(-6), count_at(-7)] == [1, 2, 2]


def test_an_rrs_reminder_goes_only_to_recent_bidders_who_have_not_bid(staff):
    forgot, done, lapsed, _ = (market.make_provider(code) for code in ("FORGOT", "DONE", "LAPSED", "NEVER"))
    when = clock.today().replace(day=20) + timedelta(days=31)
    old, recent, day = (rrs.open_day(staff, when - timedelta(days=back)) for back in (8, 7, 0))
    for user, bid_day in [(lapsed, old), (forgot, recent), (done, recent), (done, day)]:
        rrs.submit(user, bid_day, f"1,{user.username},gen,10,5")
    with clock.pretend(day.window.closes_at - HOUR):
        reminders.send_due_reminders()
    assert [each.user for each in Notice.objects.filter(subject__startswith="Deadline near")] == [forgot]


def test_an_early_opening_is_told_and_the_scheduler_reminds(staff, seller, term):
    now = clock.now()
    terms.announce(user=staff, term=term, opens_at=now + HOUR, closes_at=now + 2 * HOUR)
    tick()
    assert heard(seller, "Deadline near") == []
    terms.open_term(user=staff, term=term)
    tick()
    assert len(heard(seller, "Opened early")) == len(heard(seller, "Deadline near")) == 1


def test_only_its_provider_hears_of_a_changed_allowance(client, staff, seller, term):
    other = market.make_provider("BIRCH")
    market.open_term(staff, term)
    client.force_login(staff)
    grant = {"period": term.periods.first().pk, "provider": seller.membership.provider_id, "mw": 5}
    client.post(reverse("admin:ers_allowance_add"), grant)
    pk = Allowance.objects.get().pk
    for mw in (5, 3):
        client.post(reverse("admin:ers_allowance_change", args=[pk]), {"mw": mw})
    client.post(reverse("admin:ers_allowance_delete", args=[pk]), {"post": "yes"})
    granted, lowered, removed = heard(seller, "Self-provision")
    assert ("self-provide 5" in granted, "self-provide 3" in lowered, "removed" in removed) == (True,) * 3
    assert heard(other, "Self-provision") == heard(seller, "Opened early") == []
