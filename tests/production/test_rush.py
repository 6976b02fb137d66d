"""A hundred providers revise their offers across the deadline, while the scheduler closes the window."""

import csv
import hashlib
import json
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db import connection, transaction

from ercotas.api import tokens
from ercotas.core import clock
from ercotas.core.models import Installation
from procurement.ers.files import offers_csv
from procurement.ers.models import Offer
from procurement.ers.services import terms
from procurement.models import Submission, Window
from tests.ers import market
from tests.production.stage import PATIENCE, eventually

PROVIDERS = 100
PERIODS = ("TP1", "TP2", "TP3", "TP4")
RUSH = timedelta(seconds=8)
MOST_REVISIONS = 500


class Answer(NamedTuple):
    status: int
    body: dict
    seconds: float
    mw: int


class Bidder:
    """Each revision offers one MW more than the last, so the book shows which one stands."""

    def __init__(self, stage, term, code):
        self.stage, self.code, self.path = stage, code, f"/api/v1/ers/terms/{term.pk}/offers"
        token = tokens.create(user=market.make_provider(code, f"{code}_1"), name="rush")
        self.headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        self.answers = []

    def submit(self):
        mw = len(self.answers) + 1
        offer = {"resource": f"{self.code}_1", "service": "NWS-30", "mw": mw, "price": 5}
        body = json.dumps({"offers": [offer | {"period": period} for period in PERIODS]})
        started = time.monotonic()
        response = self.stage.request("POST", self.path, body, self.headers)
        assert response.status in (201, 409), response.text
        self.answers.append(
            Answer(response.status, json.loads(response.text), time.monotonic() - started, mw)
        )
        return response.status == 201

    def revise_until_refused(self):
        assert not all(self.submit() for _ in range(MOST_REVISIONS))

    def knock_until(self, closed):
        stop = time.monotonic() + PATIENCE
        while not closed() and time.monotonic() < stop:
            assert not self.submit()
            time.sleep(0.25)  # stays within the API's rate limit

    def accepted(self):
        return [answer for answer in self.answers if answer.status == 201]


def test_every_receipt_is_in_the_closed_book_and_no_late_offer_is(stage):
    stage.start("worker")
    stage.start("scheduler")
    stage.start_web()
    term = market.open_term(stage.staff, market.make_year(stage.staff).terms.first())
    bidders = [Bidder(stage, term, f"P{number:03}") for number in range(PROVIDERS)]
    window, closed = Window.objects.filter(pk=term.window_id), []
    eventually(stage.is_serving)
    eventually(Installation.objects.exclude(worker_seen_at=None).exists)

    def rush(bidder):
        bidder.revise_until_refused()
        bidder.knock_until(lambda: closed)

    with ThreadPoolExecutor(PROVIDERS) as pool:
        # Everyone is in once before the deadline is set, however slow the machine.
        started = time.monotonic()
        assert all(pool.map(Bidder.submit, bidders))
        deadline = clock.now() + max(RUSH, timedelta(seconds=time.monotonic() - started))
        bring_forward(term.window_id, deadline)
        rushing = [pool.submit(rush, bidder) for bidder in bidders]
        try:
            eventually(window.exclude(closed_at=None).exists)  # while all of them still knock
        finally:
            closed.append(True)
        for each in rushing:
            each.result()

    window = window.get()
    receipts = [answer.body for bidder in bidders for answer in bidder.accepted()]
    assert len(receipts) > PROVIDERS
    assert (
        max(datetime.fromisoformat(each["received_at"]) for each in receipts) < deadline <= window.closed_at
    )
    stored = Submission.objects.values_list("pk", "content_hash")
    assert sorted(stored) == sorted((each["id"], each["content_hash"]) for each in receipts)
    assert Offer.objects.count() == len(receipts) * len(PERIODS)
    refusals = [answer for bidder in bidders for answer in bidder.answers if answer.status == 409]
    assert len(refusals) >= PROVIDERS
    assert all("The deadline passed" in answer.body["message"] for answer in refusals)

    book = offers_csv(terms.book(window).by_id().values())
    assert hashlib.sha256(book.encode()).hexdigest() == window.book_hash
    last = [bidder.accepted()[-1] for bidder in bidders]
    assert sorted(book.splitlines()[1:]) == sorted(
        line for answer in last for line in answer.body["content"].splitlines()[1:]
    )
    assert {(row["provider"], float(row["mw"])) for row in csv.DictReader(book.splitlines())} == {
        (bidder.code, answer.mw) for bidder, answer in zip(bidders, last, strict=True)
    }

    seconds = [answer.seconds for bidder in bidders for answer in bidder.accepted()]
    print(
        f"{len(receipts)} accepted and {len(refusals)} refused. A receipt took "
        f"{statistics.median(seconds):.2f} s at the median, {statistics.quantiles(seconds, n=20)[-1]:.2f} s "
        f"at 95% and {max(seconds):.2f} s at most. "
        f"The window closed {(window.closed_at - deadline).total_seconds():.1f} s after the deadline."
    )


def bring_forward(window_id, deadline):
    """Nobody may shorten a deadline, so this goes past the triggers."""
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        Window.objects.filter(pk=window_id).update(closes_at=deadline)
