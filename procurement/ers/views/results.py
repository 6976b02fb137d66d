"""A clearing's pages: the whole term, one period, and publishing."""

from functools import partial

import django_filters
from django.db.models import Count, Q, QuerySet, Sum
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from ercotas.core import pages
from ercotas.core.access import Request, for_everyone, for_staff
from ercotas.core.models import User
from ercotas.core.money import dollars
from ercotas.core.tables import Table
from procurement.ers import charts, tables
from procurement.ers.models import Award, Clearing, PeriodResult
from procurement.ers.services import bundles, clearings, corrections, publication
from procurement.services.providers import provider_of


class AwardFilter(django_filters.FilterSet):
    provider = django_filters.CharFilter("offer__submission__provider__code", "icontains", label="Provider")
    resource = django_filters.CharFilter("offer__resource__code", "icontains", label="Resource")
    period = django_filters.CharFilter("offer__period__code", "iexact", label="Period")
    outcome = django_filters.ChoiceFilter(choices=Award.Outcome.choices)


def visible_clearing(user: User, pk: int) -> Clearing:
    return get_object_or_404(Clearing.objects.visible_to(user).select_related("term__year", "window"), pk=pk)


def sees_all_offers(user: User, clearing: Clearing) -> bool:
    """For wording and totals only. The rows themselves always come through `visible_to`."""
    return user.is_staff or publication.is_disclosed(clearing)


def _kind(clearing: Clearing) -> str:
    """It goes in titles, and so in the names of exported files."""
    return "What-if results" if clearing.state == Clearing.State.WHAT_IF else "Results"


def _award_table(request: Request, awards: QuerySet[Award], *, with_provider: bool) -> Table:
    rows = awards.select_related("offer__submission__provider", "offer__resource", "offer__period")
    table = pages.filtered(
        request,
        tables.AwardTable,
        AwardFilter,
        rows.defer("offer__submission__content"),
        exclude=() if with_provider else ["provider"],
    )
    if not with_provider:
        del table.filterset.form.fields["provider"]
    return table


@for_everyone
def clearing_detail(request: Request, pk: int) -> HttpResponse:
    user, clearing = request.user, visible_clearing(request.user, pk)
    results = list(clearing.results.select_related("period"))
    awards = Award.objects.visible_in(user, *results)
    sees_all = sees_all_offers(user, clearing)
    own = None
    if provider := provider_of(user):
        mine = awards.filter(offer__submission__provider=provider)
        own = {"code": provider.code} | mine.aggregate(
            offers=Count("pk"),
            won=Count("pk", filter=Q(awarded_mw__gt=0)),
            paid=Sum("cost", filter=~Q(outcome=Award.Outcome.SELF_PROVIDED), default=0),
        )
        # A provider's own offers come first even after disclosure, unless it asks for everyone's.
        awards = awards if "everyone" in request.GET else mine
    hidden = [] if sees_all else ["offer_count", "offered_mw"]
    periods = tables.ResultTable(
        results, exclude=hidden + (["price_30"] if clearing.pricing == "single" else [])
    )
    if clearing.pricing == "single":
        periods.columns["price_10"].column.verbose_name = "Clearing price ($/MW/h)"
    spend_cap = sum(result.spend_cap for result in results)
    return pages.page(
        request,
        "ers/clearing.html",
        title=f"{_kind(clearing)} for {clearing.term}",
        crumbs=[clearing.term],
        clearing=clearing,
        window=clearing.window,
        spend_cap=spend_cap,
        in_force=clearing.term.clearings.in_force().first(),
        unspent=spend_cap - clearing.cost,
        own=own,
        fingerprint=bundles.fingerprint_for(user, clearing),
        disclosed=publication.is_disclosed(clearing),
        sees_all=sees_all,
        periods=periods,
        awards=_award_table(
            request, awards, with_provider=user.is_staff or (sees_all and "everyone" in request.GET)
        ),
    )


@for_everyone
def period_result(request: Request, pk: int) -> HttpResponse:
    results = PeriodResult.objects.filter(clearing__in=Clearing.objects.visible_to(request.user))
    result = get_object_or_404(results.select_related("period__term", "clearing__window"), pk=pk)
    clearing, awards = result.clearing, Award.objects.visible_in(request.user, result)
    sees_all = sees_all_offers(request.user, clearing)
    stack = (
        awards.values_list("offer__resource__code", "offer__mw", "offer__price", "awarded_mw")
        if sees_all
        else []
    )
    table = _award_table(request, awards, with_provider=sees_all)
    del table.filterset.form.fields["period"]
    return pages.page(
        request,
        "ers/period_result.html",
        title=f"What-if for {result.period}"
        if clearing.state == Clearing.State.WHAT_IF
        else str(result.period),
        crumbs=[result.period.term, (_kind(clearing), clearing.get_absolute_url())],
        result=result,
        clearing=clearing,
        siblings=clearing.results.select_related("period"),
        sees_all=sees_all,
        figure=charts.demand_curve(result, [charts.Step(*row) for row in stack]),
        awards=table,
    )


@for_staff
def publish(request: Request, pk: int) -> HttpResponse:
    clearing = visible_clearing(request.user, pk)
    if earlier := clearing.supersedes:
        service = corrections.publish
        effect = f"reverses the {dollars(earlier.cost)} committed, commits {dollars(clearing.cost)}"
    else:
        service = clearings.publish
        effect = f"commits {dollars(clearing.cost)} in the ledger, reveals the draw's secret"
    return pages.step(
        request,
        title=f"Publish the results for {clearing.term}",
        intro=f"Publishing {effect} and tells every provider. Published results are frozen.",
        obstacle="" if clearing.state == Clearing.State.DRAFT else "Only a current draft can be published.",
        button="Publish",
        perform=partial(service, user=request.user, clearing=clearing),
        done="The results are published.",
        back=clearing.term,
    )
