"""What the pages of every market's window share."""

from django import forms
from django.db import models
from django.db.models import Case, Q, Value, When
from django_tables2 import Column

from ercotas.core import tables
from ercotas.core.forms import MomentField, ReasonField
from procurement.models import Provider, Window
from procurement.services import windows


class ExtendForm(forms.Form):
    closes_at = MomentField(label="New deadline")
    reason = ReasonField(help_text="Providers are told this.")


class SubmitterTable(tables.Table):
    code = Column("Provider")
    name = Column()
    status = tables.Badge("Submission")

    class Meta:
        empty_text = "There are no providers yet. Add them in Set-up."


def submitter_table(window: Window) -> SubmitterTable:
    submitted = Q(pk__in=windows.who_has_submitted(window))
    status = Case(When(submitted, then=Value("Submitted")), default=Value("None"))
    return SubmitterTable(Provider.objects.filter(submitted | Q(is_active=True)).annotate(status=status))


def steps(states: list[models.TextChoices], reached: str) -> list[tuple[str, int]]:
    """For `core/steps.html`: each step's label, and how far ahead it lies."""
    place = [state.value for state in states].index(reached)
    return [(str(state.label), index - place) for index, state in enumerate(states)]
