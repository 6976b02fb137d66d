"""Who sets the price, by quarter and year."""

from typing import Any

import django_tables2
from django.http import HttpResponse

from ercotas.core import charts, tables
from ercotas.core.access import Request, for_overseers
from procurement.rrs.services import price_setters
from procurement.rrs.views.watch import tab

BARS = {
    "by_gen": ("Set by generation", charts.BLUE),
    "exposed": ("Loads could set the price", charts.ORANGE),
    "no_gen": ("No generation bought", charts.PURPLE),
    "by_load": ("Set by load", charts.RED),
}


class CountTable(tables.Table):
    period = django_tables2.Column()
    hours = tables.Number()
    no_gen = tables.Number("No generation bought")
    exposed = tables.Number("Loads could set the price")
    by_gen = tables.Number("Set by generation")
    by_load = tables.Number("Set by load")
    by_both = tables.Number("Set by both")
    no_price = tables.Number("Nothing bought")

    class Meta:
        empty_text = "No day has been published yet."


@for_overseers
def index(request: Request) -> HttpResponse:
    with_studies = request.GET.get("studies") == "on"
    found = price_setters.by_quarter(with_studies=with_studies)
    quarters = [row | {"period": f"{row['year']} Q{row['quarter']}"} for row in found]
    years = [row | {"period": str(row["year"])} for row in price_setters.by_year(found)]
    return tab(
        request,
        "price_setters",
        intro="Hours of published days. Loads could set the price when self-arranged generation was at least "
        "the requirement less the load limit.",
        with_studies=with_studies,
        figure=_chart(quarters) if quarters else None,
        quarters=CountTable(quarters[::-1]),
        years=CountTable(years[::-1]),
    )


def _chart(quarters: list[dict[str, Any]]) -> charts.Figure:
    periods = [row["period"] for row in quarters]
    bars = [
        {
            "type": "bar",
            "name": label,
            "x": periods,
            "y": [row[key] for row in quarters],
            "marker": {"color": colour},
        }
        for key, (label, colour) in BARS.items()
    ]
    return charts.figure(
        "Hours in each quarter by who set the price, and those in which loads could",
        bars,
        y="Hours",
        xaxis={"type": "category"},
        yaxis={"rangemode": "nonnegative"},
        height=300,
    )
