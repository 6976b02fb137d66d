"""What comes next for an operating day: its one button, and the home page's list."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from django.urls import reverse

from ercotas.core import clock, wording
from ercotas.core.models import Role, User
from ercotas.core.todos import Todo
from procurement.models import Provider
from procurement.rrs.models import Day
from procurement.rrs.services import clearings, days
from procurement.services import windows
from procurement.services.providers import provider_of

State = Day.State
AREA = "Responsive Reserve"


def _todo(day: Day, button: str, detail: str, route: str, due_at: datetime | None = None) -> Todo:
    return Todo(AREA, str(day), detail, reverse(f"rrs:{route}", args=[day.pk]), button, due_at)


def _link(day: Day, button: str, detail: str, url: str) -> Todo:
    return Todo(AREA, str(day), detail, url, button)


def for_staff(day: Day) -> Todo | None:
    if day.state in (State.SCHEDULED, State.OPEN):
        return _for_window(day)
    if run := clearings.unfinished_runs(day).first():
        return _link(day, "See progress", "The clearing is under way.", run.get_absolute_url())
    if day.state == State.CLOSED:
        return _todo(day, "Run the clearing", "The window has closed.", "clear")
    if day.state != State.DRAFT:
        return None
    draft = day.clearings.drafts().get()
    if draft.inputs_hash != clearings.inputs_hash(day):
        return _todo(day, "Run the clearing", "The requirements have changed since the draft.", "clear")
    detail = "Providers see nothing until it is published."
    return _link(day, "Review the draft", detail, draft.get_absolute_url())


def _for_window(day: Day) -> Todo:
    window = days.window_of(day)
    if day.state == State.SCHEDULED:
        return _todo(
            day, "Open now", f"The window opens by itself on {wording.moment(window.opens_at)}.", "open"
        )
    if clock.now() >= window.closes_at:
        return _todo(day, "Close the window", "The deadline has passed.", "close")
    submitted = wording.count(windows.who_has_submitted(window).count(), "provider")
    detail = f"Submissions are in from {submitted}. The window closes by itself at the deadline."
    return _todo(day, "See who has submitted", detail, "day", window.closes_at)


def for_provider(day: Day, provider: Provider) -> Todo | None:
    if results := day.clearings.in_force().first():
        detail = "Each bid's outcome is there, with its reason."
        return _link(day, "See your awards", detail, results.get_absolute_url())
    window = days.window_of(day)
    if windows.why_not_open(window, clock.now()):
        return None
    last = windows.latest_submission(window, provider)
    if last and not last.withdrawn:
        detail = f"Your submission is in, under receipt {last.number}."
        return _todo(day, "Revise bids", detail, "bid_form", window.closes_at)
    return _todo(
        day, "Enter bids", "You have no bids or self-arranged MW in yet.", "bid_form", window.closes_at
    )


def todos(user: User) -> Iterator[Todo]:
    """Seven windows are open at any time, so only the nearest is listed."""
    in_order = Day.objects.market().select_related("window").order_by("date")
    taking_bids = in_order.filter(state=State.OPEN)
    found: list[Todo | None] = []
    if user.role == Role.STAFF:
        waiting = in_order.filter(state__in=clearings.CLEARABLE)
        if (latest := waiting.last()) and (todo := for_staff(latest)):
            earlier = waiting.count() - 1
            more = f" Also unpublished: {wording.count(earlier, 'earlier day')}." if earlier else ""
            found.append(replace(todo, detail=todo.detail + more))
        found += [for_staff(day) for day in taking_bids[:1]]
    elif provider := provider_of(user):
        nearest = taking_bids.filter(window__closes_at__gt=clock.now())
        published = in_order.filter(state=State.PUBLISHED, window__submissions__provider=provider)
        found = [for_provider(day, provider) for day in (nearest.first(), published.last()) if day]
    return filter(None, found)
