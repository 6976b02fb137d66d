from datetime import date
from statistics import median

import numpy as np
import pandas as pd

from ercotas.core.models import Run
from requirements.models import Plan
from requirements.services import studies
from tests.bench.measure import peak_mb
from tests.harness.processes import wait_until
from tests.requirements.studies import method, store


def store_years(years):
    """Synthetic 5-minute load, wind and deployments, with hourly forecasts."""
    for year in years:
        rng = np.random.default_rng(year)
        index = pd.date_range(f"{year}-01-01", f"{year + 1}-01-01", freq="5min", tz="UTC", inclusive="left")
        means = {"load": 40_000, "wind": 5000, "reg_up_deployed": 400, "reg_down_deployed": 400}
        fine = pd.DataFrame(
            {name: mean + rng.integers(-300, 300, len(index)) for name, mean in means.items()}, index
        )
        hourly = fine[["load", "wind"]][::12].add_suffix("_forecast").assign(wind_capacity=12_000)
        for frame in (fine, hourly):
            store(frame.to_csv(index_label="interval_start"))


def study_seconds(staff):
    def once():
        run = studies.start_study(user=staff, month=date(2020, 8, 1), method=method())
        run = wait_until(lambda: Run.objects.filter(pk=run.pk).exclude(state__in=Run.UNFINISHED).first())
        assert Plan.objects.get(run=run).unfilled() == []
        return run.seconds

    return median(once() for _ in range(7))


def test_a_monthly_study_on_the_worker(worker, staff, report):
    store_years([2019, 2020])
    with_two = study_seconds(staff)
    store_years(range(2011, 2019))
    with_ten = study_seconds(staff)
    assert len({str(plan.result) for plan in Plan.objects.all()}) == 1
    report("A monthly study on the worker, with ten years stored", with_ten, "s", at_most=1)
    report("The same, against two years stored", with_ten / with_two, "times", at_most=1.5)
    report("The worker's largest process, at its peak", peak_mb(worker.pid), "MB", at_most=500)
