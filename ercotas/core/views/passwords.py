"""Changing a password, and resetting a forgotten one by mail."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth import views as auth_views
from django.contrib.auth.forms import PasswordResetForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.crypto import salted_hmac

from ercotas.core import pages, passwords, queue
from ercotas.core.errors import Refusal

MAILS_PER_HOUR = 3
REQUESTS_PER_MINUTE = 20


class ChangeView(auth_views.PasswordChangeView):
    template_name = "core/step.html"
    extra_context = {"title": "Change password", "button": "Change password", "back_url": "/"}

    def form_valid(self, form: Any) -> HttpResponse:
        passwords.set_password(form=form, step="Change password")
        update_session_auth_hash(self.request, form.user)
        messages.success(self.request, "Your password is changed, and your other sessions are logged out.")
        return redirect("home")


class ResetView(auth_views.PasswordResetConfirmView):
    template_name = "registration/reset.html"
    title = "Choose a new password"

    def form_valid(self, form: Any) -> HttpResponse:
        passwords.set_password(form=form, step="Reset password")
        messages.success(self.request, f"Your password is changed. Log in as {form.user.username}.")
        return redirect("login")


def ask_for_reset(request: HttpRequest, count_request: Callable[..., int]) -> HttpResponse:
    """Only the worker looks the address up, so neither the answer nor its timing shows who has a login."""

    def ask(email: str) -> None:
        if count_request(caller=f"reset from {request.META['REMOTE_ADDR']}", allowed=REQUESTS_PER_MINUTE):
            raise Refusal("There have been too many requests. Try again in a minute.")
        mailbox = salted_hmac("reset", email.casefold(), algorithm="sha256").hexdigest()
        if count_request(caller=f"reset for {mailbox}", allowed=MAILS_PER_HOUR, per=timedelta(hours=1)):
            raise Refusal(
                f"This address has been given {MAILS_PER_HOUR} times within the hour. "
                "Use a link that has already come, or try again later."
            )
        queue.send_on_commit("ercotas.core.tasks.mail_reset_links", email)

    return pages.step(
        request,
        title="Reset your password",
        intro="Give the email address of your login, and we will send it a link.",
        button="Send the link",
        form=PasswordResetForm,
        perform=ask,
        back=reverse("login"),
        done=(
            "If a login has that address, a link is on its way. It works for an hour. "
            "If none comes, ask again, or ask a member of staff."
        ),
        template="registration/ask_for_reset.html",
    )
