"""What the home page asks of staff about Responsive Reserve's money."""

from collections.abc import Iterator

from django.urls import reverse

from ercotas.core import wording
from ercotas.core.models import User
from ercotas.core.todos import Todo
from procurement.rrs.models import Day, Default
from procurement.rrs.services import statements

AREA = "Responsive Reserve"


def todos(user: User) -> Iterator[Todo]:
    if not user.can_manage:
        return
    if waiting := list(statements.waiting_days()):
        detail = (
            f"The statements of {wording.count(len(waiting), 'published day')}, from {waiting[0]}, wait for "
            "them."
        )
        yield Todo(AREA, "Record load ratio shares", detail, reverse("rrs:share_edit"), "Record")
    for day in Day.objects.filter(pk__in=Default.objects.filter(adjustment=None).values("hour__day")):
        detail = "A default is on record, and its adjustment market is not published."
        yield Todo(AREA, f"Replace defaulted MW for {day}", detail, statements.day_url(day), "Open")
