import django_tables2
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from ercotas.core import clock, pages, tables
from ercotas.core.access import Request, for_everyone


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
