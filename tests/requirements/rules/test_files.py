from datetime import date
from decimal import Decimal

import pytest

from ercotas.core.errors import BadInput
from ercotas.core.tabular import Source
from requirements import files
from tests.requirements import june_2010
from tests.requirements.rules.made_up import both_ways, every_hour

PLAN = {
    "reg_up": every_hour(515),
    "reg_down": every_hour(515),
    "rrs": every_hour(2300),
    "non_spin": every_hour(9),
}


def problems(reader, text):
    with pytest.raises(BadInput) as caught:
        reader(Source.from_text(text))
    return caught.value.problems


def test_the_plan_has_the_repeated_hour_flagged_and_no_spring_he_3():
    autumn = files.plan_csv(date(2014, 11, 1), PLAN).splitlines()
    assert autumn[0] == "DeliveryDate,HourEnding,AncillaryType,Quantity,DSTFlag"
    assert len(autumn) == 1 + 721 * 4
    assert [line for line in autumn if line.startswith("11/02/2014,02:00,REGUP")] == [
        "11/02/2014,02:00,REGUP,515,N",
        "11/02/2014,02:00,REGUP,515,Y",
    ]
    spring = files.plan_rows(date(2014, 3, 1), PLAN)
    assert len(spring) == 743 * 4
    assert ("03/09/2014", "03:00") not in {row[:2] for row in spring}


def test_an_exported_plan_serves_as_next_years_prior():
    month = date(2014, 11, 1)
    assert files.read_requirements(Source.from_text(files.plan_csv(month, PLAN))) == {month: both_ways(515)}


def test_a_plan_whose_days_differ_is_refused():
    text = files.plan_csv(date(2014, 5, 1), PLAN).replace(
        "02/2014,01:00,REGUP,515", "02/2014,01:00,REGUP,600"
    )
    assert [(each.row, each.value) for each in problems(files.read_requirements, text)] == [(99, "600")]


@pytest.mark.parametrize("month", ["2009-06", "6/2009", "June 2009", "Jun-09", "6/1/2009"])
def test_a_month_column_must_name_the_month_wanted(month):
    header, *lines = june_2010.prior_csv().splitlines()
    source = Source.from_text("\n".join([f"Month,{header}", *(f"{month},{line}" for line in lines)]))
    found = files.read_requirements(source)
    assert files.for_month(found, date(2009, 6, 1), source) == june_2010.PRIOR
    with pytest.raises(BadInput, match="no rows for 2009-07, only for 2009-06"):
        files.for_month(found, date(2009, 7, 1), source)


def test_every_bad_row_is_reported_at_once():
    found = problems(files.read_requirements, "hour_ending,reg_up,reg_down\n0,1,1\n2,-5,x\n02:00,1,1\n")
    assert [(each.row, each.column) for each in found] == [
        (2, "hour_ending"),
        (3, "reg_up"),
        (3, "reg_down"),
        (4, "hour_ending"),
    ]


def test_requirements_need_all_24_hours():
    [problem] = problems(files.read_requirements, june_2010.prior_csv().replace("\n7,1030,1170", ""))
    assert problem.message == "There is no row for HE 7."


def test_scores_are_percentages_and_fractions_are_refused():
    assert files.read_cps1(Source.from_text("HE,CPS1\n1,98.5%\n2,140\n")) == {
        None: {1: Decimal("98.5"), 2: 140}
    }
    assert "fractions" in problems(files.read_cps1, "HE,CPS1\n1,0.985\n2,1.4\n")[0].message
    assert "fractions" in problems(files.read_exhaustion, "HE,rate\n1,0.013\n2,0\n")[0].message
    assert files.read_exhaustion(Source.from_text("HE,rate\n1,0.05%\n")) == {None: {1: Decimal("0.05")}}


def test_the_wind_table_is_by_month_and_may_be_negative():
    text = "month,hour_ending,up,down\n" + "".join(
        f"{m},{h},-0.5,-0.5\n" for m in ("Jan", 6) for h in range(1, 25)
    )
    assert files.read_wind_table(Source.from_text(text)) == {1: both_ways(-0.5), 6: both_ways(-0.5)}
