import json
from dataclasses import asdict
from datetime import date

import numpy as np
import pandas as pd
import pytest

from ercotas.core.errors import Refusal
from requirements.rules.arithmetic import whole_mw
from requirements.rules.method import Method
from requirements.rules.periods import Exclusion
from requirements.rules.regulation import InstalledWind, base, regulation
from tests.requirements import june_2010
from tests.requirements.rules.made_up import JUNE, both_ways, flat, hours_of, local, sawtooth


def study(series=None, **inputs):
    return regulation({"load": sawtooth(100)} | (series or {}), **JUNE | inputs)


def test_step_3_gives_all_48_cells_of_ercots_june_2010_table():
    cells = [*june_2010.UP.values(), *june_2010.DOWN.values()]
    assert len(cells) == 48
    assert [whole_mw(base(delta, prior, None, Method())[0]) for delta, prior, _ in cells] == [
        c[2] for c in cells
    ]


def test_every_term_adds_up_as_worked_by_hand():
    result = study(
        {"reg_up_deployed": flat(300), "reg_down_deployed": flat(-120)},
        prior=both_ways(500),
        wind_table=both_ways(4) | {(3, "up"): -4},
        installed_wind=InstalledWind(10_500, 9000),
        cps1={1: 89.9, 2: 90, 3: 100},
        exhaustion={1: 1.3, 2: 1.2},
    )
    # Up: (300 + 6) × 1.3, × 1.1, no growth, and no scores. Down: (250 + 6) × 1.3.
    assert [terms.unrounded_mw for terms in result.up[:4]] == [397.8, 336.6, 300, 306]
    assert (result.up[0].decided_by, result.up[0].mw) == ("deployments", 398)
    assert (result.down[0].decided_by, result.down[0].deployed_mw, result.down[0].mw) == ("prior", 120, 333)
    assert json.loads(json.dumps(asdict(result)))["up"][0]["delta_mw"] == 100


def test_a_half_that_floats_would_miss_rounds_up():
    assert 50 * 1.15 < 57.5
    result = study({"load": sawtooth(50) + 0.1}, cps1={1: 95}, method=Method(cps1_adder_percent=15))
    assert result.up[0].mw == 58


def test_each_missing_input_is_named():
    notes = " ".join(study().notes)
    for name in (
        "no wind",
        "no solar",
        "Last year",
        "Up deployment",
        "wind table",
        "Installed",
        "CPS1",
        "exhaustion",
    ):
        assert name in notes


def test_deployments_and_last_year_count_only_in_their_months():
    def decided(**parameters):
        result = study({"reg_up_deployed": flat(300)}, prior=both_ways(800), method=Method(**parameters))
        return result.up[0].decided_by

    june, may, july = (date(2012, month, 1) for month in (6, 5, 7))
    assert decided(prior_last_month=june) == "prior"
    assert decided(prior_last_month=may, deployments_first_month=june) == "deployments"
    assert decided(prior_last_month=may, deployments_first_month=july) == "delta"


def test_too_few_deployments_are_left_out_with_a_note():
    result = study({"reg_up_deployed": flat(900, start="2012-05-16")})
    assert result.up[0].mw == 100
    assert any("too little" in note for note in result.notes)


def test_installed_wind_comes_from_its_series_without_looking_ahead():
    stamps = [local(day) for day in ("2011-06-30 23:00", "2011-07-01", "2012-05-17", "2012-05-18")]
    result = study(
        {"wind_capacity": pd.Series([9000.0, 9100, 11_000, 12_000], stamps)}, wind_table=both_ways(5)
    )
    assert (result.installed_wind, result.up[0].mw) == (InstalledWind(11_000, 9000), 110)


def test_a_change_belongs_to_the_later_sample_and_a_zero_to_neither_direction():
    load = flat(1000)
    load[local("2011-06-01 00:00") :] += 70
    result = study({"load": load})
    assert [(t.hour_ending, t.delta_mw, t.samples) for t in result.up + result.down if t.samples] == [
        (1, 70, 1)
    ]


def test_float_noise_is_no_change():
    wind = flat(0)
    wind += np.arange(len(wind)) % 7 / 10
    result = study({"load": wind + 30_000.1, "wind": wind})
    assert not any(terms.samples for terms in result.up + result.down)


@pytest.mark.parametrize("blank", [True, False])
def test_a_gap_is_never_bridged(blank):
    load = flat(1000)
    load[local("2011-06-10 12:00") :] += 500
    load[local("2011-06-10 12:00")] = np.nan
    result = study({"load": load if blank else load.dropna()})
    assert set(result.up_mw.values()) == {0}
    assert (result.coverage[0].present, result.coverage[0].percent) == (8639, 99.98)


def test_finer_data_is_averaged_and_a_part_interval_is_a_gap():
    load = flat(1000, minutes=1)
    load[local("2011-06-10 12:01")] += 50
    load[local("2011-06-11 12:01")] = np.nan
    result = study({"load": load})
    assert (result.up[12].delta_mw, result.down[12].delta_mw, result.coverage[0].present) == (10, 10, 8639)


def test_coarser_data_is_refused_with_the_reason():
    with pytest.raises(Refusal, match="wind series has a value every 15 minutes"):
        study({"wind": flat(5, minutes=15)})


def test_a_period_without_solar_does_without_but_a_gap_in_solar_is_a_gap():
    solar = sawtooth(40, start="2012-01-01")
    solar[local("2012-05-01") : local("2012-05-01 23:55")] = np.nan
    result = study({"solar": solar})
    assert [(each.series, each.percent, each.status) for each in result.coverage] == [
        (("load",), 100, "good"),
        (("load", "solar"), 96.66, "low"),
    ]
    assert "solar lacks 288" in result.notes[0]


def test_wind_in_only_one_period_is_refused():
    with pytest.raises(Refusal, match="wind lacks 8,640"):
        study({"wind": flat(5, start="2012-01-01")})


def test_coverage_is_refused_only_under_80_percent():
    def without(end):
        return study(exclusions=[Exclusion(local("2011-06-01"), local(end))])

    assert without("2011-06-07").coverage[0].percent == 80
    with pytest.raises(Refusal, match=r"79\.98% of 1 Jun 2011 to 30 Jun 2011.*excluding 1,729"):
        without("2011-06-07 00:01")


def test_an_exclusion_takes_out_only_its_own_series():
    load = flat(1000)
    load[local("2011-06-10 12:00")] = 9000
    stretch = local("2011-06-10 12:00"), local("2011-06-10 12:05")
    assert study({"load": load}, exclusions=[Exclusion(*stretch, "wind")]).up[12].mw == 8000
    assert study({"load": load}, exclusions=[Exclusion(*stretch, "load")]).up[12].mw == 0


def test_an_hour_with_no_data_is_refused_rather_than_given_nothing():
    load = sawtooth(100)
    with pytest.raises(Refusal, match="missing for HE 4"):
        study({"load": load[hours_of(load) != 4]})


def test_the_larger_period_can_be_taken_instead_of_the_pool():
    load = pd.concat([sawtooth(100, end="2012-01-01"), sawtooth(300, start="2012-01-01")])
    pooled, larger = (
        study({"load": load}, method=Method(combine=way, regulation_percentile=50)).up[5]
        for way in ("pool", "larger")
    )
    assert (pooled.mw, larger.mw, larger.period) == (200, 300, "Last 30 days")


def test_where_the_periods_overlap_a_change_counts_once():
    assert study(as_of=date(2011, 7, 11)).up[5].samples == 40 * 6


def test_the_repeated_hour_is_he_2_and_spring_has_no_he_3():
    result = study(month=date(2012, 11, 1), as_of=date(2012, 4, 1))
    assert [terms.samples for terms in result.up[:4]] == [360, 366, 354, 360]
    assert [(each.expected, each.percent) for each in result.coverage] == [(8652, 100), (8628, 100)]


@pytest.mark.parametrize("seed", range(3))
def test_wind_that_mirrors_load_swaps_the_directions_whatever_the_order_and_gaps(seed):
    random, level = np.random.default_rng(seed), flat(5000)
    noisy = (level + random.normal(0, 100, len(level)).round(1)).sample(frac=0.95, random_state=seed)
    as_load, as_wind = study({"load": noisy.sort_index()}), study({"load": level, "wind": noisy})
    assert (as_load.up_mw, as_load.down_mw) == (as_wind.down_mw, as_wind.up_mw)
    assert as_load.up_mw != as_load.down_mw
