"""Forms for the steps that staff take."""

from collections.abc import Mapping
from datetime import timedelta
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone

from ercotas.core.forms import DayField, GridForm, MomentField, MoneyField, ReasonField
from procurement.ers.models import Rulebook, Term, TypedMean
from procurement.ers.models.rulebooks import Season
from procurement.ers.services.caps import MeanKey


class YearForm(forms.Form):
    rulebook = forms.ModelChoiceField(Rulebook.objects.all(), widget=forms.RadioSelect)
    start_year = forms.IntegerField(
        label="Starts in",
        min_value=2000,
        max_value=2100,
        initial=lambda: timezone.localdate().year,
        help_text="As shipped, a year starts in February under 2013, and in December under current.",
    )
    optional_periods = forms.BooleanField(
        label="Turn on optional periods",
        required=False,
        help_text="Under 2013, the summer weekend period WEH.",
    )
    budget = MoneyField(
        label="Budget ($)", required=False, min_value=Decimal(1), help_text="Leave blank for the rulebook's."
    )
    name = forms.CharField(max_length=80, required=False, help_text="Leave blank to name it by its years.")


class AssessmentForm(forms.Form):
    season = forms.ChoiceField(choices=Season.choices)
    final = forms.BooleanField(required=False, initial=True, help_text="Untick for a preliminary figure.")
    release_date = DayField()
    reserves_mw = forms.IntegerField(
        label="Operating reserves (MW)",
        min_value=-100_000,
        max_value=100_000,
        help_text="Capacity available under extreme load and typical outages.",
    )


class RiskFactorsForm(GridForm):
    def __init__(self, *args: Any, terms: list[Term], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for term in terms:
            for period in term.bought_periods():
                field = forms.IntegerField(min_value=1, max_value=100, initial=period.risk_factor)
                self.add_cell(period.pk, field, row=term.name, column=period.code)


class MeansForm(GridForm):
    def __init__(
        self, *args: Any, term: Term, years: list[int], typed: Mapping[MeanKey, Decimal], **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        for service in TypedMean.Service:
            for year in years:
                for period in term.bought_periods():
                    key = (period.code, service.value, year)
                    initial = f"{typed[key].normalize():f}" if key in typed else None
                    field = MoneyField(required=False, max_digits=12, decimal_places=6, initial=initial)
                    self.add_cell(key, field, row=f"{service.label} {year}", column=period.code)


class WindowForm(forms.Form):
    opens_at = MomentField(label="Window opens", initial=timezone.now)
    closes_at = MomentField(
        label="Deadline",
        initial=lambda: (timezone.localtime() + timedelta(days=7)).replace(hour=13, minute=0),
        help_text="Once announced it can be extended, but never brought forward.",
    )


class WaiverForm(WindowForm):
    waiver_reason = ReasonField(label="Reason for announcing before the carry-forward")


class RerunForm(WindowForm):
    reason = ReasonField(help_text="Providers are told this.")


class ReasonForm(forms.Form):
    reason = ReasonField()


class CarryForm(forms.Form):
    hold_back = MoneyField(label="Hold back for renewals ($)", initial="0")
    reason = ReasonField(label="Note", required=False)


class ReleaseForm(forms.Form):
    amount = MoneyField(label="Amount ($)")
    reason = ReasonField()
