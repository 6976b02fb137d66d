from collections.abc import Iterator
from datetime import datetime

import django_tables2
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from ercotas.core import clock, pages, tables, wording
from ercotas.core.access import Request, for_everyone, for_staff
from ercotas.core.models import Notice, User
from ercotas.core.notices import retry_failed_mail
from ercotas.core.todos import Todo


class NoticeTable(tables.Table):
    created_at = tables.When("When")
    subject = django_tables2.Column("Notice", linkify=True)
    body = django_tables2.Column("Details", orderable=False)

    class Meta:
        empty_text = "No notices yet. Announcements, receipts and results will appear here."
        row_attrs = {"class": lambda record: "" if record.read_at else "unread"}


@for_everyone
def notice_list(request: Request) -> HttpResponse:
    notices = request.user.notices.all()
    if request.method == "POST":
        notices.filter(read_at=None).update(read_at=clock.now())
        return redirect("notices")
    return pages.page(request, "core/notices.html", title="Notices", table=NoticeTable(notices))


@for_everyone
def open_notice(request: Request, pk: int) -> HttpResponse:
    notice = get_object_or_404(request.user.notices.all(), pk=pk)
    request.user.notices.filter(pk=pk, read_at=None).update(read_at=clock.now())
    return redirect(notice.url)


class FailedMailTable(tables.Table):
    """Without the bodies, which are for their own users."""

    created_at = tables.When("When")
    user = django_tables2.Column("User")
    user__email = django_tables2.Column("Address")
    subject = django_tables2.Column("Notice")
    mail_attempts = tables.Number("Attempts")
    next_attempt = django_tables2.Column(accessor="mail_due_at", verbose_name="Next attempt")
    mail_error = django_tables2.Column("Last error")

    class Meta:
        empty_text = "No mail has failed."

    def render_next_attempt(self, value: datetime, record: Notice) -> str:
        return "Given up" if record.mail_state == Notice.Mail.FAILED else wording.moment(value)


@for_staff
def failed_mail(request: Request) -> HttpResponse:
    if request.method == "POST":
        messages.success(request, f"{wording.count(retry_failed_mail(), 'notice')} will be mailed again.")
        return redirect("failed_mail")
    table = FailedMailTable(Notice.objects.mail_failing().select_related("user"))
    return pages.page(request, "core/failed_mail.html", title="Failed mail", table=table)


def mail_todos(user: User) -> Iterator[Todo]:
    # A first attempt may still be under way, and one hiccup needs nobody's attention.
    if user.can_manage and (count := Notice.objects.mail_failing().filter(mail_attempts__gt=1).count()):
        detail = f"{wording.count(count, 'notice')} could not be mailed."
        yield Todo("Notices", "Mail is failing", detail, reverse("failed_mail"), "See why")
