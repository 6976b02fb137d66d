"""The steps that staff take an operating day through."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from django import forms
from django.http import HttpResponse
from django.urls import reverse

from ercotas.core import pages, wording
from ercotas.core.access import Request, for_staff
from ercotas.core.forms import DayField
from procurement.rrs.models import Day
from procurement.rrs.services import clearings, days
from procurement.rrs.views.days import above, visible_day
from procurement.views.windows import ExtendForm

State = Day.State


class DayForm(forms.Form):
    operating_date = DayField(label="Operating day", help_text="Its month needs a published plan.")


def day_step(
    request: Request, day: Day, service: Any, button: str, at: Sequence[Day.State], **options: Any
) -> HttpResponse:
    return pages.step(
        request,
        title=f"{button}: {day}",
        button=button,
        perform=partial(service, user=request.user, day=day),
        obstacle=days.wrong_step(day, *at),
        back=day,
        crumbs=[above(), day],
        **options,
    )


@for_staff
def add(request: Request) -> HttpResponse:
    return pages.step(
        request,
        title="Add an operating day",
        intro=(
            "Days are added by themselves a week ahead. Each takes bids until 13:00 Central the day before."
        ),
        button="Add the day",
        form=DayForm,
        perform=partial(days.create_day, user=request.user),
        back=reverse("rrs:days"),
        crumbs=[above()],
        done="The day is added.",
    )


@for_staff
def open_window(request: Request, pk: int) -> HttpResponse:
    day, intro = visible_day(request.user, pk), "Providers can bid from now on. The deadline stays as it is."
    return day_step(
        request, day, days.open_day, "Open now", [State.SCHEDULED], intro=intro, done="The window is open."
    )


@for_staff
def extend(request: Request, pk: int) -> HttpResponse:
    day = visible_day(request.user, pk)
    return day_step(
        request,
        day,
        days.extend_deadline,
        "Extend the deadline",
        [State.SCHEDULED, State.OPEN],
        intro=f"The deadline is {wording.moment(day.window.closes_at)}." if day.window else "",
        form=ExtendForm,
        done="The deadline is extended, and providers have been told.",
    )


@for_staff
def close_window(request: Request, pk: int) -> HttpResponse:
    return day_step(
        request,
        visible_day(request.user, pk),
        days.close_day,
        "Close the window",
        [State.OPEN],
        intro="Closing is final. It fixes the draw, and opens the bids to staff and auditors.",
        done="The window is closed.",
    )


@for_staff
def take_plan(request: Request, pk: int) -> HttpResponse:
    return day_step(
        request,
        visible_day(request.user, pk),
        days.take_revised_plan,
        "Take the revised plan",
        days.UNPUBLISHED,
        intro="Each hour takes its requirement and load limit from the plan now in force. Bids stand.",
        done="The day follows the revised plan.",
    )


@for_staff
def clear(request: Request, pk: int) -> HttpResponse:
    return day_step(
        request,
        visible_day(request.user, pk),
        clearings.start_clearing,
        "Run the clearing",
        clearings.CLEARABLE,
        intro="Each hour clears on its own. The result is a draft, which providers cannot see.",
    )
