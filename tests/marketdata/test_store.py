from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import partial

import pytest
from django.db import DatabaseError, connection, transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from ercotas.core.errors import BadInput
from ercotas.core.models import Upload
from ercotas.core.tabular import Source
from ercotas.marketdata import store
from ercotas.marketdata.services import import_sources

pytestmark = pytest.mark.django_db
HOUR = timedelta(hours=1)
JULY = datetime(2024, 7, 1, tzinfo=UTC)


def save(values, name="price_rrs", step=HOUR):
    """`values` are by the number of steps from the start of July."""
    rows = [f"{(JULY + n * step).isoformat()},{value}" for n, value in values.items()]
    return import_sources(sources=[Source.from_text("\n".join([f"interval_start,{name}", *rows]))], user=None)


def prices(first=-9, stop=9, **options):
    found = store.hourly_prices("price_rrs", JULY + first * HOUR, JULY + stop * HOUR, **options)
    return {(start - JULY) // HOUR: price for start, price in found.items()}


def test_a_correction_keeps_the_earlier_values_and_a_blank_erases_nothing():
    assert store.latest_version() == 0
    save({-1: "1.10", 0: "2.20", 1: "3.30"})
    second = save({-1: "1.10", 0: "2.25", 1: "", 2: "0"})
    assert (second.version, second.new_count, second.corrected_count) == (2, 1, 1)
    assert prices() == {-1: Decimal("1.1"), 0: Decimal("2.25"), 1: Decimal("3.3"), 2: 0}
    assert prices(version=1) == {-1: Decimal("1.1"), 0: Decimal("2.2"), 1: Decimal("3.3")}
    assert prices(version=0) == {}
    assert [block.month.month for block in second.blocks.all()] == [7]


@settings(max_examples=15)
@given(
    st.lists(st.dictionaries(st.integers(-800, 800), st.integers(0, 3), min_size=1), min_size=1, max_size=3),
    st.integers(-900, 0),
    st.integers(0, 900),
)
def test_any_version_reads_as_the_imports_up_to_it_laid_over_one_another(imports, first, stop):
    with transaction.atomic():
        versions = [save(values).version for values in imports]
        expected = {}
        for version, values in zip(versions, imports, strict=True):
            expected |= {n: value for n, value in values.items() if first <= n < stop}
            assert prices(first, stop, version=version) == expected
        transaction.set_rollback(True)


def test_steps_are_kept_apart_and_the_finest_with_values_is_the_default():
    save({0: 100, 1: 200}, "load")
    save({0: 1, 1: 2, 3: 4}, "load", timedelta(minutes=5))
    fine = store.read("load", JULY, JULY + timedelta(minutes=20))
    assert fine.fillna(-1).tolist() == [1, 2, -1, 4]
    assert store.read("load", JULY, JULY + 2 * HOUR, minutes=60).tolist() == [100, 200]
    assert store.read("load", JULY + HOUR / 2, JULY + 2 * HOUR).to_dict() == {JULY + HOUR: 200}
    assert store.read("wind", JULY, JULY + HOUR).empty


def test_coverage_counts_each_interval_once_across_months_and_imports():
    save({-2: 1, -1: 1, 0: 1})
    save({0: 2, 3: 2})
    (found,) = store.coverage()
    assert (found.start, found.end) == (JULY - 2 * HOUR, JULY + 4 * HOUR)
    assert (found.count, found.missing, found.percent) == (4, 2, Decimal("66.66"))


def test_a_bad_file_saves_nothing():
    with pytest.raises(BadInput, match="row 3"):
        save({0: 1, 1: "x"})
    assert (store.latest_version(), Upload.objects.count()) == (0, 0)


@pytest.mark.parametrize(
    "sql",
    [
        "UPDATE marketdata_block SET count = 0",
        "DELETE FROM marketdata_block",
        "UPDATE marketdata_dataimport SET new_count = 0",
        "DELETE FROM marketdata_importedfile",
    ],
)
def test_the_database_refuses_to_change_what_was_imported(sql):
    save({0: 1})
    with pytest.raises(DatabaseError, match="pgtrigger"), connection.cursor() as cursor:
        cursor.execute(sql)


@pytest.mark.django_db(transaction=True)
def test_imports_into_one_month_at_once_lose_no_value(race):
    saved = race(*(partial(save, {n: n}) for n in range(4)))
    assert sorted(one.version for one in saved) == [1, 2, 3, 4]
    assert prices() == {0: 0, 1: 1, 2: 2, 3: 3}
