"""The list of operating days, and a day's page."""

from typing import Any

import django_filters
from django.db.models import Case, Count, Exists, OuterRef, Subquery, Value, When
from django.db.models.functions import Coalesce
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from ercotas.core import clock, pages
from ercotas.core.access import Request, for_everyone
from ercotas.core.forms import DayFilter
from ercotas.core.models import User
from procurement.models import Submission
from procurement.rrs import day_tables, next_steps
from procurement.rrs.models import Clearing, Day
from procurement.rrs.services import days
from procurement.services import windows
from procurement.services.providers import provider_of
from procurement.views.windows import steps, submitter_table


class DaysFilter(django_filters.FilterSet):
    first = DayFilter("date", "gte", label="From")
    last = DayFilter("date", "lte", label="To")
    state = django_filters.ChoiceFilter(label="Step", choices=Day.State.choices)


def above() -> tuple[str, str]:
    return "Operating days", reverse("rrs:days")


def visible_day(user: User, pk: int) -> Day:
    return get_object_or_404(Day.objects.visible_to(user).select_related("window"), pk=pk)


@for_everyone
def day_list(request: Request) -> HttpResponse:
    user = request.user
    current = Clearing.objects.visible_to(user).exclude(state=Clearing.State.DISCARDED)
    sent = Submission.objects.standing().filter(window=OuterRef("window")).order_by()
    rows = Day.objects.visible_to(user).select_related("window")
    rows = rows.annotate(clearing_id=Subquery(current.filter(day=OuterRef("pk")).values("pk")))
    if user.is_staff:
        count = Subquery(sent.values("window").annotate(n=Count("pk")).values("n"))
        rows = rows.annotate(submitted=Case(When(is_study=False, then=Coalesce(count, 0))))
    else:
        own = Exists(sent.filter(provider__memberships__user=user))
        rows = rows.annotate(own=Case(When(own, then=Value("Submitted")), default=Value("None")))
    hidden = ["own"] if user.is_staff else ["name", "submitted"]
    table = pages.filtered(request, day_tables.DayTable, DaysFilter, rows, exclude=hidden)
    return pages.page(request, "rrs/days.html", title="Operating days", table=table)


def _auction(user: User, day: Day) -> dict[str, Any]:
    window = days.window_of(day)
    context: dict[str, Any] = {
        "window": window,
        "steps": steps([state for state in Day.State if state != Day.State.STUDY], day.state),
        "takes_bids": windows.why_not_open(window, clock.now()) is None,
    }
    if user.is_staff:
        context |= {"submitters": submitter_table(window), "revised_plan": days.revised_plan(day)}
    elif provider := provider_of(user):
        context["next"] = next_steps.for_provider(day, provider)
        context["submission"] = windows.latest_submission(window, provider)
    return context


@for_everyone
def day_detail(request: Request, pk: int) -> HttpResponse:
    user, day = request.user, visible_day(request.user, pk)
    context = {} if day.is_study else _auction(user, day)
    if user.can_manage:
        context["next"] = next_steps.for_staff(day)
    hours = list(day.hours.all())
    return pages.page(
        request,
        "rrs/day.html",
        title=str(day),
        crumbs=[above()],
        day=day,
        hour_count=len(hours),
        hours=day_tables.in_lots(day_tables.HourTable(hours), day),
        clearings=list(day.clearings.visible_to(user)),
        **context,
    )
