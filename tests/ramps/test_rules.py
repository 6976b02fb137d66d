import statistics
from dataclasses import astuple
from datetime import date
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ercotas.core.errors import Refusal
from ercotas.core.market_time import MARKET_ZONE
from ercotas.marketdata.series import Series
from requirements.ramps.rules import ramps, turbines
from requirements.ramps.rules.scenarios import Region, Scenario, Site, build_out
from requirements.ramps.rules.study import study_ramps

DAY = date(2024, 7, 1)
CURVE = turbines.power_curve([(0, 0), (4, 0), (8, 500), (12, 2000), (25, 2000)])


def series(name, values, minutes=60, start="2024-07-01 00:00"):
    index = pd.date_range(start, periods=len(values), freq=f"{minutes}min", tz=MARKET_ZONE).tz_convert("UTC")
    return Series(name, minutes, pd.Series(values, index=index, dtype=float).dropna())


def named(*data):
    return {each.name: each for each in data}


def study(*data, day=DAY, **options):
    return study_ramps(named(*data), start=day, last=day, zone=MARKET_ZONE, **{"cap_mw": 2000, **options})


def column(result, name, minutes, direction):
    [found] = (c for c in result.columns if (c.series, c.minutes, c.direction) == (name, minutes, direction))
    return found


def figures(*arguments):
    return tuple(map(str, astuple(column(*arguments).summary)))


def site(*stations, hub_factor=1.0):
    return Site("New", 100, stations, CURVE, "Curve", hub_factor)


def test_increases_and_decreases_are_summarised_apart_and_a_zero_is_neither():
    result = study(series("load", [0, 10, 30, 30, 60, 100, 93]))
    # Of 10, 20, 30 and 40, the 95th percentile lies 0.95 × 3 = 2.85 places along.
    assert figures(result, "load", 60, "up") == ("4", "39.97", "38.50", "32.50", "25.00")
    assert figures(result, "load", 60, "down") == ("1", "7.00", "7.00", "7.00", "7.00")
    # Overlapping: 30, 50, 70 and 63.
    assert figures(result, "load", 180, "up")[::4] == ("4", "53.25")
    assert figures(result, "load", 180, "down") == ("0", "None", "None", "None", "None")


def test_a_half_hundredth_rounds_up():
    assert figures(study(series("load", [0, 1.005])), "load", 60, "up")[-1] == "1.01"


def test_a_ramp_needs_both_its_ends_but_not_what_lies_between():
    result = study(series("load", [0, None, 500, 530]))
    assert figures(result, "load", 60, "up")[::4] == ("1", "30.00")
    assert figures(result, "load", 180, "up")[::4] == ("1", "530.00")
    assert "3 of 24" in result.warnings[0]


def test_both_ends_lie_within_the_dates():
    result = study(series("load", [-900, *range(24), 900], start="2024-06-30 23:00"))
    assert figures(result, "load", 60, "up")[:2] == ("23", "1.00")
    assert result.warnings == []


def test_a_span_that_is_no_multiple_of_the_step_is_left_out_with_a_note():
    result = study(series("load", range(72), minutes=20))
    assert {each.minutes for each in result.columns} == {60, 180}
    assert any("15 and 30" in note and "20-minute" in note for note in result.notes)
    with pytest.raises(Refusal, match="20-minute"):
        study(series("load", range(72), minutes=20), spans=[15])


def test_dates_without_data_are_refused():
    with pytest.raises(Refusal, match="2 Jul 2024"):
        study(series("load", [1, 2]), day=date(2024, 7, 2))


def test_net_load_is_taken_at_the_coarser_step_and_says_so():
    result = study(
        series("load", [100, 200]), series("wind", [10, 30, 50, 70], minutes=30), series("solar", [0, 5])
    )
    assert figures(result, "net_load", 60, "up")[-1] == "55.00"  # 80, then 135
    assert figures(result, "wind", 30, "up")[-1] == "20.00"
    assert any("averaged to 60 minutes" in note for note in result.notes)


def test_float_noise_in_net_load_is_no_ramp():
    result = study(series("load", [0.3, 0.4]), series("wind", [0.1, 0.2]))
    assert [column(result, "net_load", 60, way).summary.count for way in ("up", "down")] == [0, 0]


def test_a_ramp_belongs_to_its_later_hour_and_the_repeated_autumn_hour_is_he_2():
    result = study(series("load", [0, 100, 300, 301], start="2024-11-03"), day=date(2024, 11, 3))
    assert column(result, "load", 60, "up").hours[:4] == [None, Decimal(195), Decimal(1), None]


def test_large_ramps_coincide_only_at_the_same_moment_and_in_the_named_directions():
    load = series("load", np.cumsum([0, 1, 2, 90, -80, -1]))
    wind = series("wind", np.cumsum([500, 70, 1, -60, -2, -1]))
    found = {(c.load_direction, c.wind_direction): c for c in study(load, wind, spans=[60]).coincidences}
    assert {pair for pair, each in found.items() if each.together} == {("up", "down")}
    assert astuple(found["up", "down"])[3:] == (5, 1, 1, 1)


def test_a_turbine_runs_from_cut_in_to_cut_out_and_a_gap_stays_a_gap():
    assert (CURVE.cut_in, CURVE.cut_out) == (4, 25)
    curve = turbines.power_curve(CURVE.points, 6, 20)
    np.testing.assert_array_equal(
        curve.share([5.9, 6, 10, 20, 20.1, np.nan]), [0, 0.125, 0.625, 1, 0, np.nan]
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([(3, 0), (9, 0)],), "some output"),
        (([(3, 5)],), "two wind speeds"),
        ((CURVE.points, 12, 12), "below cut-out"),
        ((CURVE.points, 3, 30), "outside the curve"),
    ],
)
def test_a_curve_that_cannot_work_is_refused(arguments, cause):
    with pytest.raises(Refusal, match=cause):
        turbines.power_curve(*arguments)


def test_a_site_takes_the_mean_of_its_stations_outputs_and_needs_them_all():
    data = named(series("a", [4, 12, 8]), series("b", [12, 26, None]))
    wind = build_out(Scenario("S", "", [], [site("a", "b")]), data)
    assert list(wind.values) == [50, 50]  # The mean speeds, 8 and 19, would give 25 and 100.


def test_speeds_are_raised_to_hub_height_by_the_power_law():
    new = site("a", hub_factor=turbines.hub_factor(10, 160, 0.25))  # doubles them
    assert list(build_out(Scenario("S", "", [], [new]), named(series("a", [4, 13]))).values) == [25, 0]


def test_a_region_is_scaled_and_the_rest_of_the_fleet_kept():
    data, west = named(series("wind", [100]), series("west", [60])), [Region("west", 200, 100)]
    assert list(build_out(Scenario("S", "", west, []), data).values) == [90]
    assert list(build_out(Scenario("S", "wind", west, []), data).values) == [130]


def test_output_is_averaged_to_the_coarsest_step_over_whole_intervals_only():
    data = named(series("wind", [7, 7]), series("a", [4, 12, 12, None], minutes=30))
    wind = build_out(Scenario("S", "wind", [], [site("a")]), data)
    assert (wind.minutes, list(wind.values)) == (60, [57])


def test_a_scenario_names_the_series_that_it_lacks():
    with pytest.raises(Refusal, match="wind_speed_a and wind_speed_b"):
        study(
            series("wind", [1, 2]), scenario=Scenario("S", "wind", [], [site("wind_speed_a", "wind_speed_b")])
        )


def test_today_is_compared_over_the_scenarios_own_intervals():
    data = series("wind", [900, 800, 600, 0]), series("a", [12, 8, 8]), series("load", [1000, 1010, 1020, 0])
    result = study(*data, scenario=Scenario("S", "wind", [], [site("a")]), spans=[60], cap_mw=175)
    wind, net = result.comparisons
    assert (wind.today.mean, wind.scenario.mean) == (150, Decimal("187.5"))  # 100 and 200; 175 and 200
    assert (wind.today_over_cap, wind.scenario_over_cap) == (1, 1)
    assert (net.today.mean, net.scenario.mean, net.scenario_over_cap) == (160, Decimal("197.5"), 2)


samples = st.lists(st.none() | st.integers(0, 5000), min_size=2, max_size=60)


@settings(max_examples=40)
@given(samples, st.integers(1, 12))
def test_ramps_agree_with_a_plain_loop(values, lag):
    pairs = zip(values, values[lag:], strict=False)
    plain = [later - earlier for earlier, later in pairs if None not in (earlier, later)]
    found = ramps.changes(series("load", values, minutes=15).values, 15 * lag)
    assert list(found) == plain
    if len(falls := [-change for change in plain if change < 0]) > 1:
        cuts = statistics.quantiles(falls, n=1000, method="inclusive")
        expected = [len(falls), cuts[998], cuts[949], cuts[749], statistics.mean(falls)]
        summary = ramps.summarise(ramps.sizes(found, "down"))
        assert list(map(float, astuple(summary))) == pytest.approx(expected, abs=0.00501)


@settings(max_examples=25)
@given(st.lists(st.floats(0, 60), min_size=1, max_size=30), st.floats(0.5, 2))
def test_a_site_gives_between_nothing_and_its_capacity(speeds, factor):
    data = named(series("a", speeds), series("b", speeds[::-1]))
    wind = build_out(Scenario("S", "", [], [site("a", "b", hub_factor=factor)]), data)
    assert len(wind.values) == len(speeds)
    assert wind.values.between(0, 100).all()


def test_series_that_never_overlap_give_no_net_load_ramp_and_a_warning():
    data = series("load", [1, 2]), series("wind", [None, None, 3, 4]), series("a", [5, 6])
    result = study(*data, scenario=Scenario("S", "wind", [], [site("a")]))
    assert column(result, "net_load", 60, "up").summary.count == 0
    assert result.coincidences == []
    assert any("net load has 0 of 24" in warning for warning in result.warnings)
