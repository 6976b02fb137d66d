"""Form fields that every app uses."""

from collections.abc import Hashable
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import django_filters
from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.forms.utils import flatatt
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from ercotas.core.errors import Refusal
from ercotas.core.tabular import Source, cells
from ercotas.core.tabular.source import check_size


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")

    def validate(self, value: date | None) -> None:
        super().validate(value)
        _check_year(value)


class DayFilter(django_filters.DateFilter):
    field_class = DayField


class MomentField(forms.DateTimeField):
    """An instant, typed in market time."""

    widget = forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")

    def __init__(self, *, label: str, **kwargs: Any) -> None:
        super().__init__(label=f"{label} (Central time)", **kwargs)

    def validate(self, value: datetime | None) -> None:
        super().validate(value)
        _check_year(value)


def _check_year(value: date | None) -> None:
    if value is not None and not 1990 <= value.year <= 2200:
        raise forms.ValidationError("Give a year from 1990 to 2200.")


class MoneyField(forms.DecimalField):
    """Dollars and cents, typed with or without `$` and commas."""

    widget = forms.TextInput({"inputmode": "decimal", "class": "num"})

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"min_value": Decimal(0), "max_digits": 14, "decimal_places": 2, **kwargs})

    def to_python(self, value: Any) -> Any:
        if value is None or not str(value).strip():
            return None
        try:
            return cells.decimal(str(value))
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error


class ReasonField(forms.CharField):
    widget = forms.Textarea({"rows": 2})

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"max_length": 1000, "help_text": "Kept on record for auditors.", **kwargs})


class GridForm(forms.Form):
    """Fields in rows and columns, for `core/grid_step.html`. They clean to one dictionary, `cells`."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._keys: dict[str, Hashable] = {}
        self._places: dict[tuple[str, str], str] = {}

    def add_cell(self, key: Hashable, field: forms.Field, *, row: str, column: str) -> None:
        name = "-".join(map(str, key)) if isinstance(key, tuple) else f"cell-{key}"
        field.widget.attrs["aria-label"] = field.label = f"{row}, {column}"
        self.fields[name], self._keys[name], self._places[row, column] = field, key, name

    def visible_fields(self) -> list[forms.BoundField]:
        """Those outside the grid."""
        return [field for field in super().visible_fields() if field.name not in self._keys]

    def columns(self) -> list[str]:
        return list(dict.fromkeys(column for _, column in self._places))

    def rows(self) -> list[tuple[str, list[forms.BoundField | None]]]:
        columns = self.columns()
        return [
            (row, [self[name] if (name := self._places.get((row, column))) else None for column in columns])
            for row in dict.fromkeys(row for row, _ in self._places)
        ]

    def clean(self) -> dict[str, Any]:
        cells = {key: self.cleaned_data.pop(name, None) for name, key in self._keys.items()}
        return {**self.cleaned_data, "cells": cells}


class _ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class ManyFilesField(forms.FileField):
    widget = _ManyFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        clean_one = super().clean
        return [clean_one(file) for file in data or []]


class SourceForm(forms.Form):
    """Files or pasted text. Their place in the cleaned data is taken by `sources`, a list of `Source`."""

    many = False

    files = ManyFilesField(  # type: ignore[assignment]
        required=False, help_text="CSV, TSV, xlsx or xls, or a zip of them."
    )
    text = forms.CharField(
        label="Or paste the table", required=False, strip=False, widget=forms.Textarea({"rows": 4})
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.many:
            self.fields["files"].label = "File"
            self.fields["files"].widget.attrs["multiple"] = False

    def clean(self) -> dict[str, Any]:
        files, text = self.cleaned_data.pop("files", []), self.cleaned_data.pop("text", "")
        try:
            for file in files:
                check_size(file.name, file.size)
        except Refusal as error:
            raise forms.ValidationError(str(error)) from error
        sources = [Source(file.name, file.read()) for file in files]
        if text.strip():
            sources.append(Source.from_text(text))
        if not sources and not self.errors:
            raise forms.ValidationError("Choose a file, or paste a table.")
        if len(sources) > 1 and not self.many:
            raise forms.ValidationError("Give one file or one pasted table, not both.")
        return {**self.cleaned_data, "sources": sources}


class SourcesForm(SourceForm):
    many = True


class LongSelect(forms.Select):
    """For thousands of choices. Django's own renders two templates for each."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        chosen = self.format_value(value) or []
        rows = ((key, " selected" if str(key) in chosen else "", label) for key, label in self.choices)
        options = format_html_join("", '<option value="{}"{}>{}</option>', rows)
        own = flatatt(self.build_attrs(self.attrs, attrs))
        return format_html('<select name="{}"{}>{}</select>', name, own, options)
