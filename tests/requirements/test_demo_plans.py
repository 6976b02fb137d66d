from datetime import date, timedelta

from ercotas.demo.requirements import published_months


def test_on_any_day_the_demo_has_plans_for_ten_days_either_side_each_studied_in_the_past():
    for today in (date(2027, 1, 1) + timedelta(days=n) for n in range(731)):
        months = published_months(today)
        assert {(today + timedelta(days=n)).replace(day=1) for n in range(-10, 11)} <= set(months)
        assert (months[-1] - timedelta(days=1)).replace(day=17) < today
