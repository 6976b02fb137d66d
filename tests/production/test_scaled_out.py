"""Separate web, worker and scheduler processes, which share only an outside PostgreSQL and broker."""

import re
import signal
import socket
import time
from contextlib import ExitStack, suppress
from datetime import UTC, datetime, timedelta

import psutil
import pytest

from tests.harness.database import scratch_database
from tests.harness.outside import outside_url, scratch_queue
from tests.harness.processes import run_ercotas, start_ercotas, wait_until
from tests.harness.visitor import Visitor

SET_UP = """
from django.core.management import call_command
from tests.ers import market
call_command("migrate", verbosity=0)
staff = market.User.objects.create_user("staff", "staff@example.com", "pw", role="staff")
market.make_provider("QSE", "MILL")
print(market.make_year(staff, "2013", 2033).terms.first().get_absolute_url())
"""
OFFER = {"service:MILL": "NWS-10", "mw:MILL:BH1": "20", "price:MILL:BH1": "8"}
PRICES = b"interval_start,price_rrs\n" + b"".join(b"2024-01-01T%02d:00Z,17.25\n" % hour for hour in range(24))


class Site:
    """Each process has a data folder of its own, as it would on a machine of its own."""

    def __init__(self, folder, stack, **settings):
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.bind = f"127.0.0.1:{free.getsockname()[1]}"
        self.folder, self.stack, self.address = folder, stack, f"http://{self.bind}"
        self.settings = settings | {"SECRET_KEY": "the same on every machine", "SITE_URL": self.address}

    def run(self, *arguments):
        done = run_ercotas(*arguments, ERCOTAS_HOME=self.folder / "console", **self.settings)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def start(self, name, *arguments):
        log = self.stack.enter_context((self.folder / f"{name}.log").open("w"))
        return self.stack.enter_context(
            start_ercotas(*arguments, output=log, ERCOTAS_HOME=self.folder / name, **self.settings)
        )

    def is_up(self):
        with suppress(OSError):
            return Visitor(self.address).get("/healthz")

    def read(self, pattern):
        return "".join(path.read_text() for path in sorted(self.folder.glob(pattern)))


@pytest.fixture(params=["RABBITMQ", "REDIS"])
def site(request, tmp_path):
    server, broker = outside_url("DATABASE"), outside_url(request.param)
    with scratch_database(server) as database, scratch_queue(broker) as queue, ExitStack() as stack:
        site = Site(
            tmp_path, stack, DATABASE_URL=database, CELERY_BROKER_URL=broker, CELERY_TASK_DEFAULT_QUEUE=queue
        )
        yield site
    print(site.read("*.log"))


def wait_for(visitor, path, pattern):
    def seen():
        time.sleep(0.5)
        return re.search(pattern, visitor.get(path).text)

    return wait_until(seen, seconds=300)[0]


def run_the_auction(staff, seller, term):
    seller.get("/")
    now = datetime.now(UTC)
    window = {"opens_at": now - timedelta(minutes=1), "closes_at": now + timedelta(seconds=30)}
    assert "The term is announced" in staff.post(f"{term}announce/", window).text
    assert "We have received 1 offer" in seller.post(f"{term}offers/", OFFER).text
    wait_for(staff, term, f"{term}clear/")  # nobody but the scheduler closes the window
    clearing = wait_for(staff, staff.post(f"{term}clear/").path, r"/ers/clearings/\d+/")
    assert "The results are published" in staff.post(f"{clearing}publish/").text
    assert "The money is carried forward" in staff.post(f"{term}carry/", {"hold_back": "0"}).text
    return clearing


def test_a_term_and_an_upload_go_through_processes_that_share_no_disk(site):
    term = site.run("shell", "--no-imports", "-c", SET_UP).strip()
    web = site.start("web", "web", "--bind", site.bind)
    first = site.start("first", "worker", "--concurrency", 1)
    site.start("scheduler", "scheduler")
    wait_until(site.is_up, seconds=300)
    staff, seller = (Visitor(site.address).log_in(name, "pw") for name in ("staff", "qse"))

    check = staff.post("/data/upload/", {"files": PRICES})
    preview = wait_for(staff, check.path, r"/data/previews/\d+/")
    second = site.start("second", "worker", "--concurrency", 1)
    clearing = run_the_auction(staff, seller, term)
    # 20 MW × $8 × 425 hours: February to May 2033 has 86 weekdays, less Memorial Day, with 5 hours each.
    assert "$68,000.00" in seller.get(clearing).text
    assert "Checked 1 budget year, and found no fault" in site.run("check_ledger")

    first.terminate()
    assert first.wait(60) == 0
    saved = wait_for(staff, staff.post(f"{preview}confirm/").path, r"/data/imports/\d+/")
    assert "upload.csv" in staff.get(saved).text

    staff.post("/password/reset/", {"email": "qse@example.com"})
    wait_until(lambda: f"{site.address}/password/reset/" in site.read("second/mail/*"))
    assert "Traceback" not in site.read("*.log")
    assert not [*site.folder.glob("*/postgres"), *site.folder.glob("*/secret_key")]

    for name, parent in [("web", web), ("second", second)]:
        psutil.Process(parent.pid).children()[-1].send_signal(signal.SIGSEGV)
        wait_until(lambda name=name: "Segmentation fault" in site.read(f"{name}.log"))
