from collections.abc import Iterable
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.urls import reverse

from ercotas.core.admin_base import SetUpAdmin
from ercotas.marketdata import catalogue, store
from requirements.ramps.models import Region, Scenario, Site


def _stored(*, speeds: bool) -> list[tuple[str, str]]:
    """The stored series of wind speed, or those of wind output."""
    names = [name for name in store.names() if name.startswith("wind")]
    return [
        (name, catalogue.title(name))
        for name in names
        if name.startswith("wind_speed") == speeds and not {"forecast", "capacity"} & set(name.split("_"))
    ]


class ScenarioForm(forms.ModelForm):
    fleet = forms.ChoiceField(
        label="Today's wind",
        choices=lambda: [*_stored(speeds=False), ("", "Only the regions below")],
        required=False,
        initial="wind",
        help_text=Scenario._meta.get_field("fleet").help_text,
    )


class RegionForm(forms.ModelForm):
    series = forms.ChoiceField(label="Output series", choices=lambda: [("", "—"), *_stored(speeds=False)])


class SiteForm(forms.ModelForm):
    stations = forms.MultipleChoiceField(
        label="Weather stations",
        choices=lambda: _stored(speeds=True),
        widget=forms.CheckboxSelectMultiple,
        help_text="Market data series whose names start with wind_speed, in m/s.",
    )


class RegionInline(admin.TabularInline):
    model, form, extra = Region, RegionForm, 0


class SiteInline(admin.StackedInline):
    model, form, extra = Site, SiteForm, 0


@admin.register(Scenario)
class ScenarioAdmin(SetUpAdmin):
    form = ScenarioForm
    inlines = [RegionInline, SiteInline]
    list_display = ["name", "fleet"]
    view_on_site = False

    def can_delete(self, obj: Scenario) -> bool:
        return True

    def note(self, obj: Scenario) -> str:
        return "A study keeps its own copy of the scenario, so a change here affects only new studies."

    def watched(self, obj: Scenario) -> Iterable[QuerySet[Any]]:
        return [*super().watched(obj), obj.regions.all(), obj.sites.all()]

    def return_url(self, obj: Scenario) -> str:
        return reverse("ramps:index")

    def response_post_save_add(self, request: Any, obj: Scenario) -> Any:
        return self.response_post_save_change(request, obj)
