"""Between an upload and its saving: show what would change, and save only what was shown."""

import hashlib
from collections import Counter
from collections.abc import Iterable
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse

from ercotas.core import pages


class ConfirmForm(forms.Form):
    previewed = forms.CharField(widget=forms.HiddenInput)


def fingerprint(changes: Iterable[object]) -> str:
    return hashlib.sha256(repr(list(changes)).encode()).hexdigest()


def tally(outcomes: Iterable[str], file: str) -> str:
    """Each outcome is New, Changed or Same."""
    counts = Counter(outcomes)
    return (
        f"{counts['New']:,} new, {counts['Changed']:,} changed and {counts['Same']:,} the same, from {file}"
    )


def confirm(
    request: HttpRequest, *, changes: Iterable[object], template: str = "core/preview.html", **step: Any
) -> HttpResponse:
    """A step that shows `tally` and `table`. `perform` gets `previewed`, the fingerprint of what was seen."""
    return pages.step(
        request, template=template, form=ConfirmForm, button="Save", previewed=fingerprint(changes), **step
    )
