"""Statements: the list, one QSE's day, and the whole day's money."""

import django_filters
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from ercotas.core.access import Request, for_everyone, for_overseers
from ercotas.core.forms import DayFilter
from ercotas.core.pages import filtered, page
from procurement.models import Provider
from procurement.rrs.models import Day, Default, Statement
from procurement.rrs.services import adjustments, statements
from procurement.rrs.views import money_tables as tables

SIGNS = "An amount above zero is paid to the QSE; one below zero is paid by it."


class OwnFilter(django_filters.FilterSet):
    since = DayFilter("day__date", "gte", label="From")
    until = DayFilter("day__date", "lte", label="To")


class StatementFilter(OwnFilter):
    provider = django_filters.ModelChoiceFilter(
        label="QSE", queryset=Provider.objects.all(), empty_label="All"
    )


def crumbs(day: Day | None = None) -> list[tuple[str, str]]:
    above = [("Statements", reverse("rrs:statements"))]
    return [*above, (f"Money for {day}", statements.day_url(day))] if day else above


def published_day(pk: int) -> Day:
    return get_object_or_404(Day, pk=pk, state=Day.State.PUBLISHED)


@for_everyone
def statement_list(request: Request) -> HttpResponse:
    sees_all = request.user.is_staff
    shapes = (tables.StatementTable, StatementFilter) if sees_all else (tables.OwnStatementTable, OwnFilter)
    empty = (
        "No statement matches." if request.GET else "Statements appear when a day's results are published."
    )
    # Only auctions have statements. Saying so lets the database read days in the order of their index.
    rows = statements.statements_for(request.user).filter(day__is_study=False)
    return page(
        request,
        "rrs/statements.html",
        title="Statements",
        intro=f"Responsive Reserve, by {'QSE and ' if sees_all else ''}operating day. {SIGNS}",
        table=filtered(request, *shapes, rows, empty_text=empty),
        waiting=statements.waiting_days(),
    )


@for_everyone
def statement_detail(request: Request, pk: int) -> HttpResponse:
    try:
        found = statements.read_statement(user=request.user, pk=pk)
    except Statement.DoesNotExist:
        raise Http404 from None
    statement = found.statement
    return page(
        request,
        "rrs/statement.html",
        title=str(statement),
        intro=f"Responsive Reserve, {statement.provider.name}. {SIGNS}",
        crumbs=crumbs(statement.day if request.user.is_staff else None),
        statement=statement,
        share_set=found.share_set,
        share=next((f"{hour['share'].normalize():f}" for hour in found.hours if "share" in hour), "0"),
        by_share=[hour["hour"] for hour in found.hours if hour.get("note")],
        hours=tables.HourTable(found.hours, empty_text="No award and no obligation."),
        later=tables.LaterTable(found.later),
        lines=tables.LineTable(statement.lines.select_related("hour", "posting")),
    )


@for_overseers
def day_money(request: Request, pk: int) -> HttpResponse:
    day = published_day(pk)
    defaults = Default.objects.filter(hour__day=day).select_related(
        "hour", "provider", "adjustment", "created_by"
    )
    is_open = adjustments.open_defaults(day).exists()
    return page(
        request,
        "rrs/day_money.html",
        title=f"Money for {day}",
        intro=SIGNS,
        crumbs=crumbs(),
        day=day,
        settled=statements.shares_used(day),
        draft=day.adjustments.drafts().first(),
        has_open_defaults=is_open,
        table=tables.DayStatementTable(
            statements.statements_for(request.user).filter(day=day), empty_text="None yet."
        ),
        defaults=tables.DefaultTable(
            defaults, exclude=() if is_open and request.user.can_manage else ("withdraw",)
        ),
        markets=tables.AdjustmentTable(day.adjustments.all()),
        postings=tables.PostingTable(day.postings.select_related("share_set", "created_by")),
    )
