"""Who set the price, counted by the database for each quarter."""

from itertools import groupby
from operator import itemgetter
from typing import Any

from django.db.models import Count, F, Q
from django.db.models.functions import ExtractQuarter, ExtractYear

from procurement.rrs.models import HourResult

COUNTS = {
    "hours": Q(),
    "no_gen": Q(gen_mw=0),
    "exposed": Q(self_gen_mw__gte=F("requirement_mw") - F("load_limit_mw")),
    "by_gen": Q(set_by=HourResult.SetBy.GEN),
    "by_load": Q(set_by=HourResult.SetBy.LOAD),
    "by_both": Q(set_by=HourResult.SetBy.BOTH),
    "no_price": Q(price=None),
}


def by_quarter(*, with_studies: bool = False) -> list[dict[str, Any]]:
    """Published days, and if asked each study's latest clearing."""
    counted = Q(clearing__state="published")
    if with_studies:
        counted |= Q(clearing__day__is_study=True, clearing__state="draft")
    quarters = HourResult.objects.filter(counted).values(
        year=ExtractYear("clearing__day__date"), quarter=ExtractQuarter("clearing__day__date")
    )
    counts = {name: Count("pk", filter=condition) for name, condition in COUNTS.items()}
    return [dict(row) for row in quarters.annotate(**counts).order_by("year", "quarter")]


def by_year(quarters: list[dict[str, Any]]) -> list[dict[str, Any]]:
    years = [(year, list(rows)) for year, rows in groupby(quarters, itemgetter("year"))]
    return [
        {"year": year} | {name: sum(row[name] for row in rows) for name in COUNTS} for year, rows in years
    ]
