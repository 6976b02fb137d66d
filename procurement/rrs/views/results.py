"""A clearing's pages: the whole day, one hour, and publishing."""

from functools import partial
from itertools import groupby
from typing import Any

import django_filters
from django.db.models import Count, Q, QuerySet, Sum
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from ercotas.core import pages, wording
from ercotas.core.access import Request, for_everyone, for_staff
from ercotas.core.models import User
from ercotas.core.money import dollars
from ercotas.core.tables import Table
from procurement.rrs import day_charts, day_tables
from procurement.rrs.day_tables import in_lots
from procurement.rrs.models import Award, Bid, Clearing, HourResult, SelfArranged
from procurement.rrs.services import clearings
from procurement.rrs.services.positions import counted_self_arranged
from procurement.rrs.views.days import above


class AwardFilter(django_filters.FilterSet):
    provider = django_filters.CharFilter("bid__provider_code", "icontains", label="Provider")
    bid = django_filters.CharFilter("bid__code", "icontains", label="Bid")
    kind = django_filters.ChoiceFilter("bid__kind", label="Kind", choices=Bid.Kind.choices)
    outcome = django_filters.ChoiceFilter(choices=Award.Outcome.choices)


def visible_clearing(user: User, pk: int) -> Clearing:
    return get_object_or_404(Clearing.objects.visible_to(user).select_related("day__window"), pk=pk)


def _award_table(request: Request, clearing: Clearing, awards: QuerySet[Award]) -> Table:
    rows = awards.select_related("bid", "result__hour")
    hidden = [] if request.user.is_staff else ["provider"]
    table = pages.filtered(request, day_tables.AwardTable, AwardFilter, rows, exclude=hidden)
    for name in hidden:
        del table.filterset.form.fields[name]
    return in_lots(table, clearing.day)


def _hours(results: list[HourResult]) -> str:
    return ", ".join(result.hour.label for result in results)


def _warnings(results: list[HourResult]) -> list[str]:
    found = {
        "The stack ran short in HE {}.": [each for each in results if each.shortfall_mw],
        "Self-arranged load was over the load limit in HE {}. The excess does not count.": [
            each for each in results if each.excess_load_mw
        ],
        "The price is negative in HE {}, so those with an award pay.": [
            each for each in results if (each.price or 0) < 0
        ],
    }
    return [text.format(_hours(hours)) for text, hours in found.items() if hours]


@for_everyone
def clearing_detail(request: Request, pk: int) -> HttpResponse:
    clearing = visible_clearing(request.user, pk)
    day, results = clearing.day, list(clearing.results.select_related("hour"))
    awards = Award.objects.visible_in(request.user, *results)
    prices = [result.price for result in results if result.price is not None]
    context: dict[str, Any] = awards.aggregate(bids=Count("pk"), won=Count("pk", Q(awarded_mw__gt=0)))
    if results[0].hour.ercot_gen_mw is not None:
        context["ercot"] = in_lots(day_tables.ErcotTable(results), day)
    return pages.page(
        request,
        "rrs/clearing.html",
        title=f"Results for {day}",
        crumbs=[above(), day],
        clearing=clearing,
        day=day,
        window=day.window,
        warnings=_warnings(results),
        lowest=min(prices, default=None),
        highest=max(prices, default=None),
        set_by_load=sum(result.set_by in ("load", "both") for result in results),
        figure=day_charts.day_chart(results),
        hours=in_lots(day_tables.ResultTable(results), day),
        awards=_award_table(request, clearing, awards),
        **context,
    )


def _ties(result: HourResult, awards: QuerySet[Award]) -> dict[str, Table]:
    """ERCOT's table, smallest bid first, for each kind and price that was prorated."""
    tied = awards.filter(tied=True).select_related("bid")
    tied = tied.order_by("bid__price", "bid__kind", "bid__mw", "bid__code")
    return {
        f"{Bid.Kind(kind).label} bids tied at {dollars(price)}": in_lots(
            day_tables.TieTable(list(rows)), result.clearing.day
        )
        for (price, kind), rows in groupby(tied, lambda award: (award.bid.price, award.bid.kind))
    }


def _self_arranged(user: User, result: HourResult) -> Table | None:
    day = result.clearing.day
    rows = SelfArranged.objects.visible_to(user).standing(day).filter(hour=result.hour)
    if day.is_study or not rows:
        return None
    counted = counted_self_arranged(result.clearing)[result.hour_id]
    lines = [
        {"provider": code, "gen_mw": gen, "load_mw": load, "counted_mw": counted[code][1]}
        for code, gen, load in sorted(rows.values_list("provider_code", "gen_mw", "load_mw"))
    ]
    return in_lots(day_tables.SelfArrangedTable(lines), day)


@for_everyone
def hour_detail(request: Request, pk: int) -> HttpResponse:
    user = request.user
    results = HourResult.objects.filter(clearing__in=Clearing.objects.visible_to(user))
    result = get_object_or_404(results.select_related("hour", "clearing__day"), pk=pk)
    clearing, awards = result.clearing, Award.objects.visible_in(user, result)
    ties = _ties(result, awards)
    # A page finds its tables, to export them, by name.
    context: dict[str, Any] = {f"tie{number}": table for number, table in enumerate(ties.values(), 1)}
    if user.is_staff:
        levels: Any = awards.filter(under_floor=False).values_list("bid__price", "bid__kind")
        levels = levels.annotate(Sum("bid__mw"), Sum("awarded_mw")).order_by("bid__price", "bid__kind")
        context["figure"] = day_charts.stack_chart(result, levels)
    return pages.page(
        request,
        "rrs/hour.html",
        title=str(result.hour),
        crumbs=[above(), clearing.day, ("Results", clearing.get_absolute_url())],
        result=result,
        clearing=clearing,
        day=clearing.day,
        siblings=clearing.results.select_related("hour"),
        warnings=_warnings([result]),
        ties=ties.items(),
        arranged=_self_arranged(user, result),
        awards=_award_table(request, clearing, awards),
        **context,
    )


@for_staff
def publish(request: Request, pk: int) -> HttpResponse:
    clearing = visible_clearing(request.user, pk)
    results = list(clearing.results.select_related("hour"))
    publishable = clearing.state == Clearing.State.DRAFT and not clearing.day.is_study
    return pages.step(
        request,
        title=f"Publish the results for {clearing.day}",
        intro=(
            f"Publishing freezes the awards of {wording.count(len(results), 'hour')}, reveals the draw's "
            "secret and tells the providers who submitted."
        ),
        warning=" ".join(_warnings(results)),
        obstacle="" if publishable else "Only the current draft of an auction can be published.",
        button="Publish",
        perform=partial(clearings.publish, user=request.user, clearing=clearing),
        done="The results are published.",
        back=clearing,
    )
