from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django import forms

from ercotas.core.forms import DayField, ReasonField, SourcesForm
from ercotas.marketdata import catalogue
from ercotas.marketdata.layouts.mapping import NAME_RULE, ColumnMapping
from ercotas.marketdata.layouts.shapes import header_key, titles
from ercotas.marketdata.models import SavedMapping

ZONES = [
    ("", "The layout's own: Central time, or Pacific for BPA"),
    ("America/Chicago", "Central time"),
    ("UTC", "UTC"),
    ("America/New_York", "Eastern time"),
    ("America/Denver", "Mountain time"),
    ("America/Los_Angeles", "Pacific time"),
    ("Etc/GMT+6", "Central Standard Time all year"),
]


class UploadForm(SourcesForm):
    timezone = forms.ChoiceField(
        label="Time zone", choices=ZONES, required=False, help_text="For times that give no offset from UTC."
    )


class MappingForm(forms.Form):
    """Cleans to `mapping`. Each column has a field for its series; those with the same are added up."""

    time = forms.ChoiceField(label="Time, or date")
    hour = forms.ChoiceField(
        label="Hour", required=False, help_text="Only if the hour is apart from the date."
    )
    stamps = forms.ChoiceField(
        label="Each time marks",
        choices=[("", "Choose"), ("start", "The start of its interval"), ("end", "The end (hour ending)")],
    )
    flag = forms.ChoiceField(
        label="Repeated-hour flag", required=False, help_text="Without one, row order tells the two apart."
    )
    zone = forms.ChoiceField(label="Time zone", choices=ZONES[1:], help_text="Unless the upload gave one.")
    name = forms.CharField(
        label="Save the mapping as",
        max_length=100,
        required=False,
        help_text=(
            "It is saved with the values, and then reads every file with this header. Leave blank to use "
            "it once."
        ),
    )

    def __init__(
        self, *args: Any, header: Sequence[str], rows: Sequence[Sequence[str]], **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.header, self.titles, self.rows = header, titles(header), rows
        for key, blank in ("time", "Choose"), ("hour", "None"), ("flag", "None"):
            choices = [("", blank), *((title, title) for title in self.titles)]
            self.fields[key].choices = choices  # type: ignore[attr-defined]
        self.settings = [self[key] for key in self.fields]
        for at, title in enumerate(self.titles):
            attrs = {"list": "series-names", "aria-label": f"Series of {title}", "placeholder": "Not read"}
            self.fields[f"column-{at}"] = forms.CharField(required=False, widget=forms.TextInput(attrs))

    def columns(self) -> list[tuple[str, forms.BoundField, list[str]]]:
        return [
            (title, self[f"column-{at}"], [row[at] for row in self.rows])
            for at, title in enumerate(self.titles)
        ]

    def clean_name(self) -> str:
        if SavedMapping.objects.filter(name=self.cleaned_data["name"]).exists():
            raise forms.ValidationError("Another mapping has this name.")
        return str(self.cleaned_data["name"])

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        series: dict[str, list[str]] = {}
        for at, title in enumerate(self.titles):
            if not (name := "_".join(data.get(f"column-{at}", "").lower().split())):
                continue
            if not catalogue.is_name(name):
                self.add_error(f"column-{at}", NAME_RULE)
            elif title in (data.get("time"), data.get("hour"), data.get("flag")):
                self.add_error(f"column-{at}", "This column gives the time, so it cannot be a series too.")
            elif [header_key(other) for other in self.titles].count(header_key(title)) > 1:
                self.add_error(f"column-{at}", "Two columns have this header. Rename one in the file.")
            series.setdefault(name, []).append(title)
        if not series:
            raise forms.ValidationError("Name the series of at least one column.")
        if self.errors:
            return data
        settings = {key: data[key] for key in ("time", "hour", "flag", "zone", "name")}
        ending = data["stamps"] == "end"
        return {"mapping": ColumnMapping(ending=ending, series=series, header=self.header, **settings)}


class RangeForm(forms.Form):
    start = DayField(label="From", required=False)
    end = DayField(label="To", required=False)

    def clean(self) -> None:
        start, end = self.cleaned_data.get("start"), self.cleaned_data.get("end")
        if start and end and end < start:
            raise forms.ValidationError("The last day is before the first.")


class _Instant(forms.DateTimeField):
    """Typed in the current time zone. An offset may follow, which autumn's repeated hour needs."""

    def prepare_value(self, value: Any) -> Any:
        return value.isoformat(" ", "minutes") if isinstance(value, datetime) else value

    def validate(self, value: datetime | None) -> None:
        super().validate(value)
        if value and not 1900 <= value.year <= 2200:
            raise forms.ValidationError("Give a year from 1900 to 2200.")


class ReasonForm(forms.Form):
    reason = ReasonField()


class ExclusionForm(ReasonForm):
    start = _Instant(label="From", help_text="As in 2024-07-01 13:00. An offset such as -05:00 may follow.")
    end = _Instant(label="Until", help_text="The interval that starts then is kept.")
    field_order = ["start", "end", "reason"]
