from django import forms

from ercotas.core.forms import DayField
from requirements.models import Method
from requirements.ramps.models import Scenario


class StudyForm(forms.Form):
    start = DayField(label="First day")
    last = DayField(label="Last day")
    scenario = forms.ModelChoiceField(
        Scenario.objects.all(), label="Build-out scenario", required=False, empty_label="None"
    )
    method = forms.ModelChoiceField(
        Method.objects.all(),
        label="Non-Spin cap from",
        required=False,
        empty_label="The default method",
        help_text="A scenario's ramps are set beside this method's cap.",
    )


class CurveForm(forms.Form):
    name = forms.CharField(max_length=100)
    cut_in = forms.FloatField(label="Cut-in (m/s)", help_text="Below this speed the turbine gives nothing.")
    cut_out = forms.FloatField(label="Cut-out (m/s)", help_text="Above this speed it shuts down.")
