"""What the home page says about the monthly plans."""

from collections.abc import Iterator

from django.urls import reverse

from ercotas.core import clock, wording
from ercotas.core.market_time import day_start
from ercotas.core.models import User
from ercotas.core.todos import Todo
from requirements.models import Method, Plan
from requirements.services import studies

AREA = "Monthly requirements"


def todos(user: User) -> Iterator[Todo]:
    if not user.can_manage:
        return
    for plan in Plan.objects.drafts().brief():
        lacking = f" It has no figures for {', '.join(plan.unfilled())}." if plan.unfilled() else ""
        yield Todo(
            AREA,
            f"Review the draft for {plan.month:%B %Y}",
            f"Studied as of {wording.day(plan.as_of)}. Providers see nothing until it is published.{lacking}",
            plan.get_absolute_url(),
            "Review",
            day_start(plan.month) if plan.month > clock.today() else None,
        )
    yield from _unstudied()


def _unstudied() -> Iterator[Todo]:
    """Only where plans are in use, so that an installation for ERS alone is not nagged."""
    method, coming = Method.objects.filter(is_default=True).first(), studies.next_month()
    planned = set(Plan.objects.filter(month__gte=coming - 3 * studies.MONTH).values_list("month", flat=True))
    for month in (coming - studies.MONTH, coming) if planned and method else ():
        if method and month not in planned and studies.usual_as_of(month, method) <= clock.today():
            url = reverse("requirements:study", query={"month": f"{month:%Y-%m}"})
            yield Todo(
                AREA,
                f"Study {month:%B %Y}",
                "It has no plan and no draft.",
                url,
                "Start the study",
                day_start(month),
            )
