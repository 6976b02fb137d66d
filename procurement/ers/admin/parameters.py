"""How the parameters that rulebooks and budget years share are laid out."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from ercotas.core.errors import Refusal
from procurement.ers.models.rulebooks import Season
from procurement.ers.rules.periods import check_periods

CLEARING_FIELDS = ["pricing", "min_mw", "min_ws_mw", "weighting"]
YEAR_FIELDSETS: list[Any] = [
    ("Money", {"fields": ["budget", "renewal_reserve", "carry"]}),
    ("Clearing", {"fields": [*CLEARING_FIELDS, "fixed_price_cap"]}),
    (
        "Price caps from history",
        {
            "fields": ["history_years", "program_cost_per_kw_year", "program_hours_per_day"],
            "description": "Used only when there is no fixed price cap.",
            "classes": ["collapse"],
        },
    ),
    (
        "Capacity requirement",
        {
            "fields": ["reserve_target_mw", "min_requirement_mw"],
            "description": "Used only when the budget weight is the capacity requirement.",
            "classes": ["collapse"],
        },
    ),
]
PERIOD_FIELDS = ["code", "enabled", "days", "first_he", "last_he", "weather_sensitive"]


class PeriodRows(forms.BaseInlineFormSet):
    def clean(self) -> None:
        super().clean()
        if any(self.errors):
            return
        kept = [form for form in self.forms if form.cleaned_data and not form.cleaned_data.get("DELETE")]
        try:
            check_periods([form.instance.rule() for form in kept])
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from refusal


class SeasonsAsCheckboxes(admin.options.BaseModelAdmin):
    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name != "seasons":
            return super().formfield_for_dbfield(db_field, request, **kwargs)
        return forms.MultipleChoiceField(
            label=db_field.verbose_name,
            help_text=db_field.help_text,
            choices=Season.choices,
            required=False,
            widget=forms.CheckboxSelectMultiple,
        )
