"""The receipts that a user may read, in any market."""

from typing import Any

from django.db.models import Case, Exists, OuterRef, QuerySet, Value, When

from ercotas.core.models import User
from procurement.models import Submission, Window


def receipts_for(user: User) -> QuerySet[Any]:
    later = Submission.objects.filter(
        window=OuterRef("window"), provider=OuterRef("provider"), revision__gt=OuterRef("revision")
    )
    # An auction that is run again gets a new window with the same page.
    rerun = Window.objects.filter(url=OuterRef("window__url"), pk__gt=OuterRef("window"))
    status = Case(
        When(Exists(later), then=Value("Replaced")),
        When(withdrawn=True, then=Value("Withdrawn")),
        When(Exists(rerun), then=Value("Set aside")),
        default=Value("Stands"),
    )
    return Submission.objects.visible_to(user).select_related("window", "provider").annotate(status=status)
