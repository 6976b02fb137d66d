import csv
from dataclasses import replace
from datetime import UTC, date, datetime

import pytest

from ercotas.core.errors import Refusal
from procurement.ers.rules.periods import check_periods, holidays, hour_starts, period_hours
from procurement.ers.rules.rulebooks import RULEBOOKS, PeriodRule, term_dates, term_on


def hours_of_term(code, day):
    rulebook = RULEBOOKS[code]
    term, start, last_day = term_on(rulebook, day)
    return period_hours(start, last_day, term.periods, holidays(start, last_day, mlk_day=rulebook.mlk_day))


@pytest.mark.parametrize(
    ("code", "day", "published"),
    [
        ("2013", date(2012, 2, 1), [430, 258, 344, 1871]),
        ("2013", date(2012, 9, 30), [420, 252, 336, 1920]),
        ("2013", date(2013, 1, 31), [420, 252, 336, 1945]),
        ("current", date(2026, 12, 1), [332, 332, 249, 249, 249, 152, 228, 1112]),
    ],
)
def test_hours_are_those_that_ercot_published(code, day, published):
    assert list(hours_of_term(code, day).values()) == published


def test_hours_match_every_published_result(shared):
    rows = list(csv.DictReader((shared / "data/ers/published_results.csv").read_text().splitlines()))
    terms = {row["term_start"] for row in rows}
    hours = {start: hours_of_term("current", date.fromisoformat(start)) for start in terms}
    assert len(hours) == 7
    assert [hours[r["term_start"]][f"TP{r['time_period']}"] for r in rows] == [int(r["hours"]) for r in rows]


def test_the_weekend_period_takes_its_hours_from_the_other_hours():
    periods = [replace(period, enabled=True) for period in RULEBOOKS["2013"].terms[1].periods]
    term = date(2012, 6, 1), date(2012, 9, 30)
    hours = period_hours(*term, periods, holidays(*term, mlk_day=False))
    assert hours == {"BH1": 420, "BH2": 252, "BH3": 336, "WEH": 38 * 6, "NBH": 1920 - 38 * 6}


def test_fixed_holidays_move_off_the_weekend_even_into_the_year_before():
    assert list(holidays(date(2021, 7, 1), date(2021, 12, 31), mlk_day=False)) == [
        date(2021, 7, 5),
        date(2021, 9, 6),
        date(2021, 11, 25),
        date(2021, 11, 26),
        date(2021, 12, 24),
        date(2021, 12, 31),
    ]


def test_christmas_eve_does_not_move():
    december = holidays(date(2022, 12, 1), date(2022, 12, 31), mlk_day=True)
    assert list(december) == [date(2022, 12, 24), date(2022, 12, 26)]


def test_the_repeated_autumn_hour_counts_twice_in_its_period():
    periods = [PeriodRule("TWO", "weekend", 2, 2), PeriodRule("REST", "other")]
    starts = hour_starts(date(2024, 11, 3), date(2024, 11, 3), periods, set())
    assert starts["TWO"] == [datetime(2024, 11, 3, hour, tzinfo=UTC) for hour in (6, 7)]
    assert len(starts["REST"]) == 23


DAY, REST = PeriodRule("A", "business", 9, 13), PeriodRule("Z", "other")


@pytest.mark.parametrize(
    ("periods", "message"),
    [
        ([DAY, PeriodRule("B", "business", 12, 16), REST], "A and B overlap in HE 12, 13 on business days"),
        ([DAY, REST, PeriodRule("Y", "other")], "Z and Y overlap"),
        ([DAY, replace(REST, last_he=23)], "No period covers HE 24 on weekends and holidays"),
        ([DAY, replace(REST, enabled=False)], "No period covers HE 1, 2"),
        ([DAY, replace(REST, code="A")], "2 periods are called A"),
        ([replace(DAY, first_he=14), REST], "A runs from HE 14 to HE 13"),
    ],
)
def test_every_hour_must_belong_to_exactly_one_period(periods, message):
    with pytest.raises(Refusal, match=message):
        check_periods(periods)


def test_terms_run_on_into_the_next_calendar_year():
    assert term_dates(date(2013, 2, 1), 10, 4) == (date(2013, 10, 1), date(2014, 1, 31))
    assert term_dates(date(2025, 12, 1), 4, 2) == (date(2026, 4, 1), date(2026, 5, 31))
