"""Ramp studies on the worker. All that a result depends on is copied into its run when that starts."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

import pandas as pd
from django.core.serializers.json import DjangoJSONEncoder
from django.urls import reverse

from ercotas.core import audit, runs
from ercotas.core.errors import Refusal
from ercotas.core.market_time import MARKET_ZONE
from ercotas.core.models import Run, User
from ercotas.marketdata import store
from ercotas.marketdata.series import Excluded, Series
from requirements.models import Method
from requirements.ramps.models import RampStudy, Scenario
from requirements.ramps.rules import scenarios
from requirements.ramps.rules.ramps import SPANS
from requirements.ramps.rules.study import needs, study_period, study_ramps
from requirements.rules import method as published
from requirements.rules.periods import Period


def start_study(
    *, user: User, start: date, last: date, scenario: Scenario | None = None, method: Method | None = None
) -> Run:
    """`method` gives the Non-Spin cap. Without one, the default method does."""
    with audit.acting(user, "Start a ramp study"):
        built = scenario.rule() if scenario else None
        method = method or Method.objects.filter(is_default=True).first()
        version, names = store.latest_version(), needs(built)
        period = _local_period(names, start, last, version)
        inputs = {
            "start": start,
            "last": last,
            "zone": period.zone.key,
            "spans": SPANS,
            "version": version,
            "exclusions": [asdict(each) for each in store.exclusions(names, period.start, period.end)],
            "scenario": asdict(built) if built else None,
            "method": str(method or ""),
            "cap_mw": (method or published.Method()).non_spin_cap_mw,
        }
        return runs.start_run(
            title=f"Ramp study, {period}",
            handler=carry_out,
            inputs=inputs,
            user=user,
            back_url=reverse("ramps:create"),
        )


def start_repeat(*, user: User, study: RampStudy) -> Run:
    with audit.acting(user, "Repeat a ramp study"):
        return runs.start_run(
            title=f"Repeat ramp study {study.pk}",
            handler=repeat,
            inputs={"study": study.pk},
            user=user,
            back_url=study.get_absolute_url(),
        )


def carry_out(run: Run, progress: runs.Progress) -> runs.Outcome:
    inputs = run.inputs
    study = RampStudy.objects.create(
        run=run,
        start_date=inputs["start"],
        last_date=inputs["last"],
        scenario_name=inputs["scenario"]["name"] if inputs["scenario"] else "",
        inputs=inputs,
        result=_work_out(inputs, progress),
    )
    return runs.Outcome(f"{study} is ready.", study.get_absolute_url())


def repeat(run: Run, progress: runs.Progress) -> runs.Outcome:
    study = RampStudy.objects.get(pk=run.inputs["study"])
    again = _work_out(study.inputs, progress)
    figures = [part for part in again if part not in ("notes", "warnings")]
    if differing := [part for part in figures if again[part] != study.result.get(part)]:
        raise Refusal(
            f"{study} did not repeat. These parts differ from the stored result: {', '.join(differing)}."
        )
    return runs.Outcome(f"{study} was worked out again, and every figure agrees.", study.get_absolute_url())


def _local_period(names: list[str], start: date, last: date, version: int) -> Period:
    """The dates, in the zone of the system whose data are stored for them."""
    rough = study_period(start, last, MARKET_ZONE)
    stored = [
        each.name
        for each in store.coverage()
        if each.name in names and each.start < rough.end and each.end > rough.start
    ]
    if not stored:
        raise Refusal(f"No load, wind or solar is stored for {rough}. Upload it under Market data.")
    first = min(stored, key=names.index)
    return study_period(start, last, store.zone_of(first, rough.start, rough.end, version=version))


def _work_out(inputs: Mapping[str, Any], progress: runs.Progress) -> dict[str, Any]:
    """The result as it is stored."""
    start, last, zone = (
        date.fromisoformat(inputs["start"]),
        date.fromisoformat(inputs["last"]),
        ZoneInfo(inputs["zone"]),
    )
    scenario = scenarios.Scenario.from_json(inputs["scenario"]) if inputs["scenario"] else None
    progress(10, f"Reading the market data as of import {inputs['version']}.")
    series = _read(needs(scenario), study_period(start, last, zone), inputs["version"])
    progress(40, "Measuring the ramps.")
    study = study_ramps(
        series,
        start=start,
        last=last,
        zone=zone,
        spans=inputs["spans"],
        scenario=scenario,
        cap_mw=inputs["cap_mw"],
        exclusions=[
            Excluded(**each | {key: datetime.fromisoformat(each[key]) for key in ("start", "end", "at")})
            for each in inputs["exclusions"]
        ],
    )
    return json.loads(json.dumps(asdict(study), cls=DjangoJSONEncoder))


def _read(names: list[str], period: Period, version: int) -> dict[str, Series]:
    found = {name: store.read(name, period.start, period.end, version=version) for name in names}
    return {name: Series(name, _step(values), values) for name, values in found.items() if not values.empty}


def _step(values: pd.Series) -> int:
    """The minutes of the regular index on which the store gives a series."""
    return pd.Timedelta(str(pd.DatetimeIndex(values.index).freqstr)) // pd.Timedelta(minutes=1)
