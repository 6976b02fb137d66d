"""Who changed what and when. Triggers record each change; this module names its actor and reads it back."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import pghistory
from django.apps import apps
from django.db import models, transaction
from pghistory.models import Events

from ercotas.core import wording
from ercotas.core.models import User

VERBS = {"insert": "Added", "update": "Changed", "delete": "Deleted"}


@contextmanager
def acting(user: User | None, step: str) -> Iterator[None]:
    """One transaction, whose changes are recorded as this user's step. No user means the scheduler."""
    with transaction.atomic(), pghistory.context(user=user.pk if user else None, step=step):
        yield


@dataclass(frozen=True)
class Change:
    at: datetime
    who: str
    step: str
    kind: str
    record: str
    details: list[str]


def tracked_models() -> dict[str, type[models.Model]]:
    """Each tracked model, by the label of its event model."""
    return {
        model._meta.label: tracked
        for model in apps.get_models()
        if (tracked := getattr(model, "pgh_tracked_model", None))
    }


def describe(events: Sequence[Events]) -> list[Change]:
    tracked = tracked_models()
    wanted = defaultdict(set)
    for event in events:
        wanted[event.pgh_model].add(event.pgh_obj_id)
    records = {
        (label, str(record.pk)): str(record)
        for label, keys in wanted.items()
        for record in tracked[label]._default_manager.select_related().filter(pk__in=keys)
    }
    usernames = dict(User.objects.values_list("pk", "username"))
    changes = []
    for event in events:
        context, model = event.pgh_context or {}, tracked[event.pgh_model]
        changes.append(
            Change(
                at=event.pgh_created_at,
                who=usernames.get(context.get("user", 0), "system" if context else "database"),
                step=context.get("step") or VERBS[event.pgh_label],
                kind=str(model._meta.verbose_name),
                record=records.get(
                    (event.pgh_model, str(event.pgh_obj_id)), f"No. {event.pgh_obj_id} (deleted)"
                ),
                details=_details(event, model),
            )
        )
    return changes


def _details(event: Events, model: type[models.Model]) -> list[str]:
    labels = {field.column: field.verbose_name for field in model._meta.fields if not field.primary_key}
    if event.pgh_label == "update" and event.pgh_diff:
        return [
            f"{labels.get(column, column)}: {_shown(old)} → {_shown(new)}"
            for column, (old, new) in event.pgh_diff.items()
        ]
    values = [
        f"{label}: {_shown(event.pgh_data[column])}"
        for column, label in labels.items()
        if event.pgh_data.get(column) not in (None, "")
    ]
    return [f"{VERBS[event.pgh_label]}, with {'; '.join(values)}"]


def _shown(value: Any) -> str:
    if value is None or value == "":
        return "blank"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str) and value[10:11] == "T":
        try:
            return wording.moment(datetime.fromisoformat(value), seconds=True)
        except ValueError:
            pass
    return str(value)
