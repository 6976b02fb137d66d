"""Mailing a link that resets a password, and setting the new one."""

from axes.utils import reset as unlock
from django.conf import settings
from django.contrib.auth.forms import PasswordResetForm, SetPasswordForm
from django.urls import reverse

from ercotas.core import audit, notices


def mail_reset_links(*, email: str) -> None:
    """One for each active login with this address. Django logs a mail that fails."""
    form = PasswordResetForm({"email": email})
    if form.is_valid():
        form.save(
            domain_override=settings.SITE_URL,
            subject_template_name="registration/reset_subject.txt",
            email_template_name="registration/reset_mail.txt",
        )


def set_password(*, form: SetPasswordForm, step: str) -> None:
    user = form.user
    with audit.acting(user, step):
        form.save()
        unlock(username=user.username)
        notices.notify(
            users=[user],
            subject="Your password was changed",
            body="If you did not change it, tell the operator's staff at once.",
            url=reverse("home"),
        )
