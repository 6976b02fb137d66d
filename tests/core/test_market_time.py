from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from ercotas.core.market_time import day_hours, day_start


def labels(day):
    return [hour.label for hour in day_hours(day)]


def test_an_ordinary_day_has_hours_ending_1_to_24():
    assert labels(date(2024, 7, 1)) == [str(number) for number in range(1, 25)]


def test_the_spring_day_lacks_hour_ending_3():
    assert labels(date(2024, 3, 10)) == ["1", "2", *map(str, range(4, 25))]


def test_the_autumn_day_repeats_hour_ending_2_in_standard_time():
    assert labels(date(2024, 11, 3)) == ["1", "2", "2*", *map(str, range(3, 25))]
    assert day_hours(date(2024, 11, 3))[2].start_utc == datetime(2024, 11, 3, 7, tzinfo=UTC)


def test_a_day_starts_at_local_midnight():
    assert day_start(date(2024, 1, 5)) == datetime(2024, 1, 5, 6, tzinfo=UTC)
    pacific = ZoneInfo("America/Los_Angeles")
    assert day_start(date(2024, 7, 5), pacific) == datetime(2024, 7, 5, 7, tzinfo=UTC)


def test_the_days_of_a_leap_year_tile_it_without_gap_or_overlap():
    days = (date(2024, 1, 1) + timedelta(days=offset) for offset in range(366))
    starts = [hour.start_utc for day in days for hour in day_hours(day)]
    assert len(starts) == 8784
    assert {later - earlier for earlier, later in pairwise(starts)} == {timedelta(hours=1)}
