"""An operating day, from its creation to the close of its window."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta

from django.db.models import Q, Sum

from ercotas.core import audit, clock, locks, wording
from ercotas.core.errors import Refusal
from ercotas.core.market_time import MARKET_ZONE, day_hours, day_start
from ercotas.core.models import User
from ercotas.core.tabular import write_csv
from procurement.models import Window
from procurement.rrs.files import bids_csv, plain
from procurement.rrs.models import Bid, BidFloor, Day, Hour, SelfArranged
from procurement.rrs.rules import bids as rules
from procurement.services import schedule, windows
from requirements.models import Plan
from requirements.services import plans

State = Day.State
DAYS_AHEAD = 7
DEADLINE = time(13)
CALENDAR_LOCK = "rrs calendar"  # held to add a day or to change a floor
UNPUBLISHED = (State.SCHEDULED, State.OPEN, State.CLOSED, State.DRAFT)


def deadline(operating_date: date) -> datetime:
    return datetime.combine(operating_date - timedelta(days=1), DEADLINE, MARKET_ZONE)


def window_of(day: Day) -> Window:
    if day.window is None:
        raise Refusal(f"{day} is a study, and takes no bids.")
    return day.window


def wrong_step(day: Day, *states: Day.State) -> str:
    if day.state in states:
        return ""
    if day.is_study:
        return "This is a study. It has no window, and is never published."
    wanted = " or ".join(f"“{state.label}”" for state in states)
    return f"{day} is at the step “{day.get_state_display()}”, and this needs it to be at {wanted}."


@contextmanager
def day_step(day: Day, user: User | None, step: str, *states: Day.State) -> Iterator[None]:
    """One audited transaction under the day's lock, with `day` read afresh and at one of `states`."""
    with audit.acting(user, step):
        locks.lock_until_commit("rrs day", day.pk)
        day.refresh_from_db(from_queryset=Day.objects.select_related("window"))
        if obstacle := wrong_step(day, *states):
            raise Refusal(obstacle)
        yield


def move_to(day: Day, state: Day.State) -> None:
    day.state = state
    day.save(update_fields=["state"])


def create_day(*, user: User | None, operating_date: date) -> Day:
    """Copy the day's terms from the plan and floor in force. Being routine, it sends no notice."""
    with audit.acting(user, "Add an operating day"):
        locks.lock_until_commit(CALENDAR_LOCK)
        if Day.objects.market().filter(date=operating_date).exists():
            raise Refusal(f"{wording.day(operating_date)} is already an operating day.")
        window = windows.create_window(
            title=f"RRS {wording.day(operating_date)}",
            url="",
            opens_at=day_start(operating_date - timedelta(days=DAYS_AHEAD)),
            closes_at=deadline(operating_date),
        )
        plan, figures = plans.responsive_reserve(operating_date)
        day = Day.objects.create(
            date=operating_date,
            window=window,
            plan=plan,
            floor=BidFloor.on(operating_date),
            lot_mw=rules.DEFAULT_LOT,
        )
        Hour.objects.bulk_create(
            Hour(day=day, label=hour.label, requirement_mw=required, load_limit_mw=limit)
            for hour in day_hours(operating_date)
            for required, limit in [figures[hour.hour_ending]]
        )
        window.url = day.get_absolute_url()
        window.save(update_fields=["url"])
        if window.opens_at <= clock.now():
            open_day(user=user, day=day)
    return day


def open_day(*, user: User | None, day: Day) -> None:
    with day_step(day, user, "Open the window", State.SCHEDULED):
        windows.open_window(window=window_of(day))
        move_to(day, State.OPEN)


def extend_deadline(*, user: User, day: Day, closes_at: datetime, reason: str) -> None:
    with day_step(day, user, f"Extend the deadline: {reason}", State.SCHEDULED, State.OPEN):
        if closes_at >= day_start(day.date):
            raise Refusal(f"The deadline must be before {day} begins.")
        windows.extend_deadline(window=window_of(day), closes_at=closes_at, reason=reason)


def close_day(*, user: User | None, day: Day) -> None:
    with day_step(day, user, "Close the window", State.OPEN):
        windows.close_window(window=window_of(day), book=lambda: book_text(day, book(day)))
        move_to(day, State.CLOSED)


def revised_plan(day: Day) -> Plan | None:
    """The plan in force, if it has replaced the one that an unpublished day copied."""
    plan = plans.in_force(day.date) if day.state in UNPUBLISHED else None
    return plan if plan and plan.pk != day.plan_id else None


def take_revised_plan(*, user: User, day: Day) -> None:
    with day_step(day, user, "Take the revised plan", *UNPUBLISHED):
        if revised_plan(day) is None:
            raise Refusal(f"{day} already follows the plan in force.")
        day.plan, figures = plans.responsive_reserve(day.date)
        day.save(update_fields=["plan"])
        for hour in day.hours.all():
            hour.requirement_mw, hour.load_limit_mw = figures[rules.hour_order(hour.label)[0]]
            hour.save()


def book(day: Day) -> dict[int, rules.Bid]:
    """The bids that stand, by id. This is not behind the seal."""
    return Bid.objects.standing(day).by_id()


def book_text(day: Day, bids: dict[int, rules.Bid]) -> str:
    """What the close commits to: the bids, and then the self-arranged MW."""
    rows = SelfArranged.objects.standing(day).values_list("hour_id", "provider_code", "gen_mw", "load_mw")
    labels = dict(day.hours.values_list("pk", "label"))
    return bids_csv(bids.values()) + write_csv(
        ("hour_ending", "provider", "self_gen_mw", "self_load_mw"),
        ((labels[hour], code, plain(gen), plain(load)) for hour, code, gen, load in sorted(rows)),
    )


def hour_terms(day: Day) -> list[rules.HourTerms]:
    """Each hour as the rules take it, with the self-arranged totals. This is not behind the seal."""
    sums = SelfArranged.objects.standing(day).values_list("hour_id").annotate(Sum("gen_mw"), Sum("load_mw"))
    totals = {hour: rest for hour, *rest in sums}
    return [
        rules.HourTerms(
            day.date, hour.label, hour.requirement_mw, hour.load_limit_mw, *totals.get(hour.pk, ())
        )
        for hour in day.hours.all()
    ]


def _missing_dates(now: datetime) -> list[date]:
    """The dates whose window should be open, and which have a plan but no day."""
    today = now.astimezone(MARKET_ZONE).date()
    due = {each for n in range(1, DAYS_AHEAD + 1) if deadline(each := today + timedelta(days=n)) > now}
    due -= set(Day.objects.market().filter(date__in=due).values_list("date", flat=True))
    months = Plan.objects.in_force().filter(month__in={each.replace(day=1) for each in due})
    planned = set(months.values_list("month", flat=True))
    return sorted(each for each in due if each.replace(day=1) in planned)


def advance_due_days() -> None:
    now = clock.now()
    due = Q(state=State.SCHEDULED, window__opens_at__lte=now) | Q(
        state=State.OPEN, window__closes_at__lte=now
    )
    for day in Day.objects.filter(due):
        with schedule.on_its_own(day):
            (open_day if day.state == State.SCHEDULED else close_day)(user=None, day=day)
    for operating_date in _missing_dates(now):
        with schedule.on_its_own(operating_date):
            create_day(user=None, operating_date=operating_date)
