import random
from statistics import median

from ercotas.core.models import Run
from procurement.rrs.models import Award
from procurement.rrs.rules.bids import KINDS
from procurement.rrs.services import clearings
from tests.harness.processes import wait_until
from tests.rrs import market


def test_clearing_a_large_day_on_the_worker(worker, staff, report):
    rng, day = random.Random(1), market.open_day(staff)
    for code in (f"QSE{number}" for number in range(10)):
        lines = (
            f"{hour.label},{code}-{n},{rng.choice(KINDS)},{rng.randint(1, 5)},{rng.randrange(60) / 4}"
            for hour in day.hours.all()
            for n in range(200)
        )
        market.submit(market.make_provider(code), day, *lines)
    market.close(staff, day)

    def clear():
        pk = clearings.start_clearing(user=staff, day=day).pk
        run = wait_until(lambda: Run.objects.filter(pk=pk).exclude(state__in=Run.UNFINISHED).first())
        assert run.state == "done"
        return run.seconds

    seconds = [clear() for _ in range(3)]
    assert Award.objects.count() == 3 * 2000 * day.hours.count()
    assert {result.awarded_mw for result in day.clearings.first().results.all()} == {2300}
    report(
        "An RRS day with 2,000 bids an hour: read, checked, cleared and stored",
        median(seconds),
        "s",
        at_most=3,
    )
