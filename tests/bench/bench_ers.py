import random
from statistics import median

from ercotas.core.models import Run
from procurement.ers.models import Award
from procurement.ers.services import clearings
from tests.bench.measure import peak_mb
from tests.ers import market
from tests.harness.processes import wait_until


def closed_term(staff, offer_count, start_year):
    """A term of eight periods, with synthetic offers that ask for more than its spend caps."""
    rng, scale = random.Random(offer_count), 2700 / offer_count
    term = market.open_term(staff, market.make_year(staff, start_year=start_year).terms.first())
    codes = [f"R{start_year}_{number}" for number in range(-(-offer_count // 8))]
    lines = [
        f"{code},NWS-30,TP{period},{rng.uniform(0.1, 0.1 + 16 * scale):.3f},"
        f"{rng.uniform(0.1, 27):.2f},{rng.random() < 0.5}"
        for code in codes
        for period in range(1, 9)
    ]
    market.submit(market.make_provider(f"QSE{start_year}", *codes), term, *lines[:offer_count])
    return market.close(staff, term)


def clear_on_worker(staff, term):
    run = clearings.start_clearing(user=staff, term=term)
    run = wait_until(lambda: Run.objects.filter(pk=run.pk).exclude(state__in=Run.UNFINISHED).first())
    assert run.state == "done"
    return run


def test_clearing_on_the_worker(worker, staff, report):
    usual, tenfold = closed_term(staff, 2700, 2030), closed_term(staff, 27_000, 2031)
    runs = [(clear_on_worker(staff, usual), clear_on_worker(staff, tenfold)) for _ in range(5)]
    assert Award.objects.count() == 5 * (2700 + 27_000)
    wait = median((run.finished_at - run.created_at).total_seconds() for run, _ in runs)
    small, large = (median(run.seconds for run in same_size) for same_size in zip(*runs, strict=True))
    report("2,700 ERS offers, from the button to a stored draft", wait, "s", at_most=2)
    report("27,000 ERS offers, from the database to stored awards", large, "s", at_most=3)
    report("The same, against 2,700", large / small, "times", at_most=12)
    report("The worker's largest process, at its peak", peak_mb(worker.pid), "MB", at_most=500)
