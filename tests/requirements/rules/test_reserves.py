from datetime import date

import numpy as np
import pandas as pd
import pytest

from ercotas.core.errors import BadInput, Refusal
from ercotas.core.market_time import MARKET_ZONE
from requirements.rules.backtest import backtest
from requirements.rules.method import Method
from requirements.rules.non_spin import non_spin
from requirements.rules.responsive_reserve import ReserveSetting, responsive_reserve
from tests.requirements.rules.made_up import JUNE, every_hour, flat, hours_of, local, sawtooth


def study(series, **inputs):
    return non_spin(series, **JUNE | {"reg_up": every_hour(0)} | inputs)


def test_non_spin_of_a_case_worked_by_hand():
    forecast = flat(30_000, minutes=60)
    # A quarter of a block's errors are its highest, so that is its 95th percentile.
    errors = {23: 900, 3: 500, 4: -900, 7: 800, 11: 2200, 12: -4200, 15: 3000, 19: 100, 20: -102}
    load = forecast + hours_of(forecast).map(lambda hour: errors.get(hour, 0)).to_numpy()
    result = study(
        {"load": load, "load_forecast": forecast}, reg_up=every_hour(300) | {24: 500}, largest_unit_mw=1375
    )
    assert [
        (t.block, t.base_mw, t.bias_mw, t.forecast_adjustment_mw, t.decided_by, t.mw)
        for t in result.hours[1::4]
    ] == [
        ("HE 23–2", 550, 0, 0, "error", 550),
        ("HE 3–6", 200, 100, 100, "error", 300),
        ("HE 7–10", 500, 0, 0, "floor", 1375),
        ("HE 11–14", 1900, 500, 100, "cap", 2000),
        ("HE 15–18", 2700, 0, 0, "cap", 2000),
        ("HE 19–22", 0, 0.5, 1, "floor", 1375),
    ]
    assert (result.mw[7], result.mw[23]) == (1375, 550)


def test_actuals_and_forecasts_may_have_different_steps_and_less_wind_is_more_net_load():
    series = {"load": sawtooth(100), "load_forecast": flat(30_000, 60), "wind": flat(700, 15)}
    without = study(series)
    assert set(without.mw.values()) == {50}
    assert "There is no wind forecast, so wind is left out of the forecast error." in without.notes
    assert set(study(series | {"wind_forecast": flat(1000, 60)}).mw.values()) == {350}


def test_non_spin_takes_the_period_with_the_larger_result():
    load = pd.concat([flat(600, 60, end="2012-01-01"), flat(1100, 60, start="2012-01-01")])
    terms = study({"load": load, "load_forecast": flat(1000, 60)}, method=Method(combine="larger")).hours[0]
    assert (terms.period, terms.mw) == ("Same month a year before", 400)


@pytest.mark.parametrize(
    ("series", "reason"),
    [
        ({}, "needs a forecast"),
        ({"load_forecast": flat(1, 60, start="2012-01-01")}, "load_forecast lacks 720"),
        ({"load_forecast": flat(1, 120)}, "every 120 minutes"),
    ],
)
def test_non_spin_needs_hourly_forecasts_for_both_periods(series, reason):
    with pytest.raises(Refusal, match=reason):
        study({"load": flat(1, 60)} | series)


@pytest.mark.parametrize("seed", range(3))
def test_more_regulation_never_means_more_non_spin_nor_less_than_the_floor(seed):
    random, forecast = np.random.default_rng(seed), flat(30_000, 60)
    series = {"load": forecast + random.normal(-50, 1200, len(forecast)), "load_forecast": forecast}
    less, more = (study(series, reg_up=every_hour(mw), largest_unit_mw=1375).mw for mw in (100, 900))
    assert less != more
    assert all((1375 if 7 <= hour <= 22 else 0) <= more[hour] <= less[hour] <= 2000 for hour in less)


def test_the_load_limit_is_a_percentage_or_mw_and_leaves_the_generators_minimum():
    settings = {
        2: ReserveSetting(rrs_mw=2301),
        3: ReserveSetting(load_limit_mw=0),
        4: ReserveSetting(rrs_mw=2800, load_limit_percent=60, generator_minimum_mw=1377),
    }
    assert [
        (t.mw, t.load_limit_mw, t.limit_decided_by) for t in responsive_reserve(Method(), settings)[:4]
    ] == [
        (2300, 1150, "percent"),
        (2301, 1151, "percent"),
        (2300, 0, "mw"),
        (2800, 1423, "generator_minimum"),
    ]


def test_an_hours_percentage_replaces_the_methods_mw():
    hours = responsive_reserve(Method(load_limit_mw=900), {1: ReserveSetting(load_limit_percent=10)})
    assert [terms.load_limit_mw for terms in hours[:2]] == [230, 900]


def test_a_generator_minimum_above_the_requirement_names_its_hour():
    with pytest.raises(BadInput, match="HE 5"):
        responsive_reserve(Method(generator_minimum_mw=1377), {5: ReserveSetting(rrs_mw=1000)})


def test_a_method_names_every_bad_parameter():
    bad = {
        "recent_days": 0,
        "prior_factor": float("nan"),
        "rrs_mw": 0.5,
        "combine": "mean",
        "block_starts": (1, 1),
    }
    with pytest.raises(BadInput) as caught:
        Method(**bad)
    assert {problem.column for problem in caught.value.problems} == set(bad)


def test_a_method_survives_storage():
    method = Method(prior_last_month=date(2011, 11, 1), block_starts=(13, 1))
    assert Method.from_json(method.to_json()) == method


def test_a_backtest_counts_what_is_above_the_plan_and_weighs_the_repeated_hour():
    load = sawtooth(100)
    forecast = flat(30_050, 60)
    forecast[local("2011-11-10 05:00")] -= 151
    forecast[local("2011-11-11 05:00")] -= 150
    plan = {"reg_up": every_hour(100) | {2: 99}, "reg_down": every_hour(100), "non_spin": every_hour(50)}
    month = {"month": date(2011, 11, 1), "zone": MARKET_ZONE, "method": Method()}
    result = backtest({"load": load, "load_forecast": forecast}, **month, **plan)
    up = result.reg_up.total
    assert (up.exceeded, up.samples, up.aim_percent) == (31 * 6, 721 * 6, 1.2)
    assert up.mean_mw == pytest.approx(100 - 31 / 721)
    assert result.reg_down.total.exceeded == 0
    assert (result.non_spin.hours[5].exceeded, result.non_spin.total.samples) == (1, 721)

    hourly = backtest({"load": flat(30_000, 60), "load_forecast": forecast}, **month, **plan)
    assert (hourly.reg_up, hourly.non_spin.total.aim_percent) == (None, 5)
    assert "Regulation cannot be tested" in hourly.notes[0]
    with pytest.raises(Refusal, match="cannot be tested"):
        backtest({}, **month, **plan)
