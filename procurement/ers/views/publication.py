"""The results report, and results across terms."""

from collections import defaultdict
from collections.abc import Sequence

import django_filters
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django_tables2 import Column

from ercotas.core import charts, pages, tables
from ercotas.core.access import Request, for_everyone
from procurement.ers.models import Clearing, PeriodResult
from procurement.ers.services import publication


class ReportTable(tables.Sheet):
    service = Column("Service", footer="Total", attrs={"td": {"class": "nowrap"}})
    period = Column("Period")
    hours = tables.Number("Hours")
    procured_mw = tables.Number("MW procured", places=3)
    clearing_price = tables.Money("Clearing price ($/MW/h)")
    resources = tables.Number("Resources")
    projected_cost = tables.Money("Projected cost", total=True)
    self_provided_mw = tables.Number("MW self-provided", places=3)
    self_provided_cost = tables.Money("Value self-provided", total=True)


class HistoryTable(tables.Table):
    term = Column(
        "Term",
        accessor="clearing__term",
        order_by="clearing__term__start_date",
        linkify=lambda record: record.clearing.get_absolute_url(),
    )
    rulebook = Column("Rulebook", accessor="clearing__term__year__rulebook_code")
    code = Column("Period", accessor="period__code", linkify=lambda record: record.get_absolute_url())
    hours = tables.Number("Hours")
    awarded_mw = tables.Mw("Awarded")
    price_10 = tables.Money("10-minute price ($/MW/h)")
    price_30 = tables.Money("30-minute price ($/MW/h)")
    cost = tables.Money("Cost")

    class Meta:
        empty_text = "No published results to show."


class HistoryFilter(django_filters.FilterSet):
    rulebook = django_filters.CharFilter("clearing__term__year__rulebook_code", "iexact", label="Rulebook")
    period = django_filters.CharFilter("period__code", "iexact", label="Period")


@for_everyone
def report(request: Request, pk: int) -> HttpResponse:
    published = Clearing.objects.filter(published_at__isnull=False).select_related("term", "window")
    clearing = get_object_or_404(published, pk=pk)
    superseded = clearing.state == Clearing.State.SUPERSEDED
    return pages.page(
        request,
        "ers/report.html",
        title=f"ERS results report, {clearing.term}{' (superseded)' if superseded else ''}",
        crumbs=[clearing.term, ("Results", clearing.get_absolute_url())],
        clearing=clearing,
        in_force=clearing.term.clearings.in_force().first() if superseded else None,
        projected_cost=clearing.cost - clearing.self_provided_cost,
        disclosed=publication.is_disclosed(clearing),
        table=ReportTable(publication.report_rows(clearing)),
    )


def _history_figure(results: Sequence[PeriodResult], field: str, title: str) -> charts.Figure:
    """A line for each period code, with a gap in any term that lacks it."""
    terms = list(dict.fromkeys(result.clearing.term for result in results))
    lines: dict[str, dict[object, PeriodResult]] = defaultdict(dict)
    for result in results:
        lines[result.period.code][result.clearing.term] = result
    traces = [
        {
            "name": charts.text(code),
            "x": list(range(len(terms))),
            "y": charts.numbers(getattr(line.get(term), field, None) for term in terms),
            "mode": "lines+markers",
            # There are more periods than colours.
            "marker": {"size": 9, "symbol": ("circle", "square", "diamond")[index // 6 % 3]},
        }
        for index, (code, line) in enumerate(lines.items())
    ]
    ticks = {"tickvals": list(range(len(terms))), "ticktext": [charts.text(term) for term in terms]}
    return charts.figure(
        f"{title} by term and period",
        traces,
        y=title,
        xaxis=ticks | {"zeroline": False},
        yaxis={"rangemode": "tozero"},
        showlegend=True,
    )


@for_everyone
def over_time(request: Request) -> HttpResponse:
    table = pages.filtered(request, HistoryTable, HistoryFilter, publication.results_over_time())
    results = list(table.filterset.qs) if table.filterset.is_valid() else []
    shown = [("awarded_mw", "MW awarded")]
    if any(result.price_10 != result.price_30 for result in results):
        shown += [("price_10", "10-minute price ($/MW/h)"), ("price_30", "30-minute price ($/MW/h)")]
    else:
        shown += [("price_10", "Clearing price ($/MW/h)")]
    return pages.page(
        request,
        "ers/over_time.html",
        title="ERS results over time",
        figures=[(title, _history_figure(results, field, title)) for field, title in shown if results],
        table=table,
    )
