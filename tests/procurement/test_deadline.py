import threading
from datetime import timedelta
from hashlib import sha256

import pytest
from django.db import DatabaseError, connection, transaction

from ercotas.core import clock, locks
from ercotas.core.errors import Refusal
from procurement import tasks
from procurement.ers.services import terms
from procurement.models import Submission, Window
from procurement.services import windows
from tests.ers import market
from tests.harness.processes import wait_until
from tests.rrs import market as rrs

OFFER = "R1,NWS-30,TP1,10,5"
TICK = timedelta(microseconds=1)


@pytest.fixture
def term(staff):
    return market.open_term(staff, market.make_year(staff).terms.first())


@pytest.fixture
def seller(db):
    return market.make_provider("A", "R1")


def test_the_deadline_itself_is_late_even_before_the_window_is_closed(term, seller):
    with clock.pretend(term.window.closes_at - TICK):
        market.submit(seller, term, OFFER)
    with clock.pretend(term.window.closes_at):
        with pytest.raises(Refusal, match="deadline passed"):
            market.submit(seller, term, OFFER)
        with pytest.raises(Refusal, match="deadline passed"):
            windows.withdraw(user=seller, window=term.window)
    assert Submission.objects.count() == 1


def test_a_deadline_only_moves_later_and_only_before_it_passes(staff, term, seller):
    deadline = term.window.closes_at
    with pytest.raises(Refusal, match="cannot be shortened"):
        terms.close_term(user=staff, term=term)
    with pytest.raises(Refusal, match="only be extended"):
        terms.extend_deadline(user=staff, term=term, closes_at=deadline - TICK, reason="x")
    with pytest.raises(Refusal, match="more than 180 days away"):
        terms.extend_deadline(user=staff, term=term, closes_at=deadline + timedelta(days=180), reason="x")
    with clock.pretend(deadline), pytest.raises(Refusal, match="no longer be extended"):
        terms.extend_deadline(user=staff, term=term, closes_at=deadline + market.HOUR, reason="x")
    terms.extend_deadline(user=staff, term=term, closes_at=deadline + market.HOUR, reason="A storm.")
    assert Window.objects.get().closes_at == deadline + market.HOUR
    assert "A storm." in seller.notices.first().body


@pytest.mark.parametrize(
    "change",
    ["closed_at = NULL", "closes_at = closes_at + '1 day'", "secret = 'x'", "seed = 'x'", "book_hash = ''"],
)
def test_the_database_keeps_a_closed_window_closed(staff, term, change):
    market.close(staff, term)
    with (
        pytest.raises(DatabaseError, match="Cannot update"),
        transaction.atomic(),
        connection.cursor() as cursor,
    ):
        cursor.execute(f"UPDATE procurement_window SET {change}")


def test_the_seed_follows_from_the_committed_secret_and_the_last_revision(staff, term, seller):
    market.submit(seller, term, "R1,NWS-30,TP1,99,1")
    market.submit(seller, term, OFFER)
    gone = market.make_provider("B", "R2")
    market.submit(gone, term, "R2,NWS-30,TP1,1,1")
    windows.withdraw(user=gone, window=term.window)
    window = market.close(staff, term).window
    book = "provider,resource,service,period,mw,price,prorate,min_mw,self_provided\n"
    book += "A,R1,NWS-30,TP1,10.000,5.00,no,,no\n"
    assert window.commitment == sha256(window.secret.encode()).hexdigest()
    assert window.book_hash == sha256(book.encode()).hexdigest()
    assert window.seed == sha256(f"{window.secret}|{window.book_hash}".encode()).hexdigest()


def test_a_rerun_has_a_new_secret_an_empty_book_and_the_same_caps(staff, term, seller):
    market.submit(seller, term, OFFER)
    market.clear(staff, market.close(staff, term))
    first, caps = term.window, list(term.periods.values_list("frozen_spend_cap"))
    now = clock.now()
    terms.rerun(user=staff, term=term, opens_at=now, closes_at=now + market.HOUR, reason="Wrong notice.")
    result = market.publish(staff, term)
    assert term.window.secret != first.secret
    assert (result.cost, list(term.periods.values_list("frozen_spend_cap"))) == (0, caps)


def test_the_scheduler_opens_and_closes_windows_at_their_times(staff):
    term = market.make_year(staff).terms.first()
    opens_at = clock.now() + market.HOUR
    terms.announce(user=staff, term=term, opens_at=opens_at, closes_at=opens_at + market.HOUR)
    states = []
    for moment in (opens_at - TICK, opens_at, opens_at + market.HOUR - TICK, opens_at + market.HOUR):
        with clock.pretend(moment):
            tasks.tick()
        term.refresh_from_db()
        states.append(term.state)
    assert states == ["announced", "open", "open", "closed"]


@pytest.mark.parametrize(
    ("locked", "in_book"), [(True, True), (False, False)], ids=["with the lock", "without"]
)
def test_an_offer_being_saved_at_the_close_is_in_the_book(
    staff, term, seller, race, monkeypatch, locked, in_book
):
    received, closed = threading.Event(), threading.Event()
    if not locked:
        monkeypatch.setattr(locks, "lock_until_commit", lambda *args, **kwargs: None)

    def closer_is_waiting():
        with connection.cursor() as cursor:
            cursor.execute("SELECT count(*) FROM pg_locks WHERE NOT granted")
            return cursor.fetchone()[0]

    def submit_slowly():
        with transaction.atomic():
            receipt = market.submit(seller, term, OFFER)
            received.set()
            wait_until(lambda: closed.is_set() or closer_is_waiting())
        return receipt

    def close():
        assert received.wait(20)
        market.close(staff, type(term).objects.get(pk=term.pk))
        closed.set()

    receipt, _ = race(submit_slowly, close)
    assert (Window.objects.get().book_hash == receipt.content_hash) is in_book


def test_a_window_that_fails_to_close_does_not_hold_up_the_others(staff, term, monkeypatch, caplog):
    day, close = rrs.open_day(staff), windows.close_window

    def close_all_but_the_term(*, window, book):
        close(window=window, book=(lambda: 1 / 0) if window.pk == term.window_id else book)

    with clock.pretend(day.window.closes_at):
        with monkeypatch.context() as patch:
            patch.setattr(windows, "close_window", close_all_but_the_term)
            tasks.tick()
        closed = Window.objects.exclude(closed_at=None)
        assert list(closed) == [day.window]
        assert f"step for {term} failed" in caplog.text
        tasks.tick()
        assert set(closed.all()) == {day.window, term.window}
