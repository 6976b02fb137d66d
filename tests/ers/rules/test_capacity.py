from datetime import date

import pytest

from ercotas.core.errors import Refusal
from procurement.ers.rules.capacity import Assessment, governing_assessment, requirement_mw

RECORD = [
    Assessment("summer", True, date(2012, 5, 1), 100),
    Assessment("summer", False, date(2013, 3, 1), 200),
    Assessment("summer", True, date(2013, 5, 1), 417),
    Assessment("fall", False, date(2013, 5, 1), 900),
    Assessment("fall", True, date(2013, 9, 1), 3000),
    Assessment("winter", False, date(2013, 9, 1), 2000),
    Assessment("winter", True, date(2013, 11, 1), 1000),
]


@pytest.mark.parametrize(
    ("record", "seasons", "start", "reserves_mw"),
    [
        pytest.param(RECORD, ["summer"], date(2013, 6, 1), 417, id="the final"),
        pytest.param(RECORD[:2], ["summer"], date(2013, 6, 1), 200, id="this year's preliminary"),
        pytest.param(RECORD[:1], ["summer"], date(2013, 6, 1), 100, id="last year's, for want of any other"),
        pytest.param(RECORD, ["fall", "winter"], date(2013, 10, 1), 2000, id="the lower, as of the start"),
        pytest.param(RECORD, ["winter"], date(2013, 2, 1), 1000, id="the latest, if none came in time"),
        pytest.param(
            [*RECORD, Assessment("summer", False, date(2013, 5, 9), 1)],
            ["summer"],
            date(2013, 6, 1),
            417,
            id="the final, over a preliminary dated after it",
        ),
    ],
)
def test_which_figure_a_term_uses(record, seasons, start, reserves_mw):
    assert governing_assessment(record, seasons, start).reserves_mw == reserves_mw


def test_a_season_with_no_figure_is_named():
    with pytest.raises(Refusal, match="No spring SARA"):
        governing_assessment(RECORD, ["winter", "spring"], date(2014, 2, 1))


@pytest.mark.parametrize(
    ("reserves_mw", "on_peak", "needed"),
    [(417, True, 1883), (2000, True, 500), (-200, True, 2500), (417, False, 0)],
)
def test_on_peak_periods_make_reserves_up_to_the_target(reserves_mw, on_peak, needed):
    assert (
        requirement_mw(reserves_mw, on_peak=on_peak, reserve_target_mw=2300, min_requirement_mw=500) == needed
    )
