"""What every market's offer pages share: revisions, the window's state, and withdrawing."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from ercotas.core import clock
from ercotas.core.access import Request
from ercotas.core.pages import step
from procurement.models import Provider, Window
from procurement.services import windows


class RevisionForm(forms.Form):
    """The revision that the user had in front of them."""

    based_on = forms.IntegerField(min_value=0, widget=forms.HiddenInput)


def posted_revision(request: Request) -> int:
    form = RevisionForm(request.POST)
    return form.cleaned_data["based_on"] if form.is_valid() else 0


def standing(request: Request, window: Window, provider: Provider) -> dict[str, Any]:
    """A grid page's context. It names a colleague's newer revision, so the next attempt may replace it."""
    latest, now = windows.latest_submission(window, provider), clock.now()
    return {
        "latest": latest,
        "overtaken": request.method == "POST"
        and "based_on" in request.POST
        and latest is not None
        and latest.revision != posted_revision(request),
        "not_open": windows.why_not_open(window, now),
        "is_over": bool(window.closed_at) or now >= window.closes_at,
    }


def withdraw_page(
    request: Request,
    window: Window,
    provider: Provider,
    *,
    noun: str,
    subject: object,
    back: str,
    also: str = "",
) -> HttpResponse:
    """`noun` is what the market calls an offer, and `also` is whatever else a withdrawal takes back."""
    latest = windows.latest_submission(window, provider)
    if latest is None or latest.withdrawn:
        messages.info(request, f"You have no {noun}s to withdraw.")
        return redirect(back)
    return step(
        request,
        title=f"Withdraw your {noun}s for {subject}",
        template="procurement/offer_withdraw.html",
        warning=windows.why_not_open(window, clock.now()) if request.method == "GET" else None,
        button=f"Withdraw all {noun}s",
        form=RevisionForm,
        perform=partial(windows.withdraw, user=request.user, window=window),
        done=f"Your {noun}s are withdrawn.",
        back=back,
        crumbs=[subject, (f"Your {noun}s", back)],
        window=window,
        latest=latest,
        noun=noun,
        also=also,
    )
