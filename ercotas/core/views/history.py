from collections.abc import Iterator
from typing import Any

import django_filters
import django_tables2
from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.html import format_html_join
from django.utils.text import capfirst
from django_tables2.data import TableData
from pghistory.models import Events

from ercotas.core import audit, pages, tables
from ercotas.core.access import Request, for_overseers
from ercotas.core.forms import DayFilter
from ercotas.core.models import User


class Changes(TableData):
    """Puts into words only the events on the page that is shown."""

    verbose_name, verbose_name_plural, ordering = "change", "changes", None

    def __len__(self) -> int:
        return self.data.count()

    def __getitem__(self, page: slice) -> list[audit.Change]:
        # Keys first, or the database would work out every event's changes before it sorted them.
        keys = list(self.data.values_list("pgh_model", "pgh_id")[page])
        if not keys:
            return []
        labels, numbers = zip(*keys, strict=True)
        events = self.data.across(*set(labels)).filter(pgh_id__in=numbers)
        return audit.describe([event for event in events if (event.pgh_model, event.pgh_id) in keys])

    def order_by(self, aliases: object) -> None:
        """History is always newest first, whatever the address asks for."""

    def __iter__(self) -> Iterator[audit.Change]:
        return iter(audit.describe(list(self.data)))


class ChangeTable(tables.Table):
    at = tables.When("When")
    who = django_tables2.Column()
    step = django_tables2.Column()
    kind = django_tables2.Column()
    record = django_tables2.Column()
    details = django_tables2.Column("Change", attrs={"td": {"class": "detail"}})

    class Meta:
        orderable = False
        empty_text = "No change matches. Widen the filters."

    def __init__(self, events: QuerySet[Events]) -> None:
        super().__init__(Changes(events))

    def render_details(self, value: list[str]) -> str:
        return format_html_join("", "<div>{}</div>", ((line,) for line in value))

    def value_details(self, value: list[str]) -> str:
        return "; ".join(value)


def _kinds() -> list[tuple[str, Any]]:
    names = {
        label: capfirst(str(model._meta.verbose_name)) for label, model in audit.tracked_models().items()
    }
    return sorted(names.items(), key=lambda item: item[1] or "")


class ChangeFilter(django_filters.FilterSet):
    who = django_filters.ModelChoiceFilter(label="Who", queryset=User.objects.all(), method="by_user")
    kind = django_filters.ChoiceFilter("pgh_model", label="Kind", choices=_kinds)
    record = django_filters.CharFilter("pgh_obj_id", label="Record no.")
    since = DayFilter("pgh_created_at", "date__gte", label="From")
    until = DayFilter("pgh_created_at", "date__lte", label="To")

    def by_user(self, events: QuerySet[Events], name: str, user: User) -> QuerySet[Events]:
        return events.filter(pgh_context__user=user.pk)


@for_overseers
def history(request: Request) -> HttpResponse:
    events = Events.objects.order_by("-pgh_created_at", "pgh_model", "-pgh_id")
    return pages.page(
        request,
        "core/list.html",
        title="History",
        intro="Every change to people, set-up and steps, as the database recorded it, newest first.",
        table=pages.filtered(request, ChangeTable, ChangeFilter, events),
    )
