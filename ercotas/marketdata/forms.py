from django import forms

from ercotas.core.forms import SourcesForm

ZONES = [
    ("", "Central time, as ERCOT publishes"),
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
