from datetime import date
from typing import Any

from django import forms

from ercotas.core.forms import DayField, ReasonField, SourceForm
from ercotas.marketdata.forms import ZONES
from requirements import files
from requirements.models import Method, Service
from requirements.rules.method import HOURS, LARGEST_MW


class MonthField(forms.Field):
    """Cleans to the month's first day. A browser with no month picker shows a text box."""

    widget = forms.DateInput({"type": "month", "placeholder": "2012-06"}, format="%Y-%m")

    def to_python(self, value: Any) -> date | None:
        if not value:
            return None
        try:
            month = files.year_month(value)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error
        if not 1990 <= month.year <= 2200:
            raise forms.ValidationError("Give a year from 1990 to 2200.")
        return month


def _zone() -> forms.ChoiceField:
    choices = [("", "The load data's own"), *(zone for zone in ZONES if zone[0])]
    return forms.ChoiceField(label="Time zone of the hours", choices=choices, required=False)


class MonthForm(forms.Form):
    month = MonthField(required=False)


class StudyForm(forms.Form):
    month = MonthField()
    as_of = DayField(
        label="As of",
        required=False,
        help_text=(
            "The recent period ends the day before. Blank is the method's day of the month before, or "
            "today if that is earlier."
        ),
    )
    method = forms.ModelChoiceField(Method.objects.all(), empty_label=None)
    zone = _zone()


class OverrideForm(forms.Form):
    service = forms.ChoiceField(choices=Service.choices)
    hours = forms.CharField(label="Hours ending", max_length=200, help_text="As in 6, or 7-22, or 1, 5-8.")
    mw = forms.IntegerField(
        label="MW",
        min_value=0,
        max_value=LARGEST_MW,
        required=False,
        help_text="Leave blank to go back to the study's figure.",
    )
    reason = ReasonField()

    def clean_hours(self) -> set[int]:
        hours: set[int] = set()
        for part in self.cleaned_data["hours"].replace("–", "-").split(","):
            try:
                ends = [files.hour_ending(end) for end in part.split("-", 1)]
            except ValueError as error:
                raise forms.ValidationError("Give hours ending from 1 to 24, as in 1, 5-8.") from error
            first, last = ends[0], ends[-1]
            hours |= {
                hour for hour in HOURS if (hour - first) % 24 <= (last - first) % 24
            }  # 23-2 is 4 hours.
        return hours


class PublishForm(forms.Form):
    overrides_seen = forms.IntegerField(widget=forms.HiddenInput, required=False)


class SupersedeForm(PublishForm):
    reason = ReasonField(label="Reason for superseding", help_text="Providers see this.")


class InputUploadForm(SourceForm):
    month = MonthField(required=False, help_text="Only for a table that has no month column.")


class BacktestForm(forms.Form):
    first_month = MonthField()
    last_month = MonthField(required=False, help_text="Blank for one month.")
    published = forms.BooleanField(label="The published plans", required=False, initial=True)
    methods = forms.ModelMultipleChoiceField(
        Method.objects.all(),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=(
            "Each studies every month as of its own day in the month before, with the inputs now on record."
        ),
    )
    zone = _zone()
