"""The list of operating days, and a day's page."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from ercotas.core import pages
from ercotas.core.access import Request, for_everyone
from ercotas.core.models import User
from procurement.rrs.models import Day


def visible_day(user: User, pk: int) -> Day:
    return get_object_or_404(Day.objects.visible_to(user).select_related("window"), pk=pk)


@for_everyone
def day_list(request: Request) -> HttpResponse:
    return pages.page(request, "base.html", title="Operating days")


@for_everyone
def day_detail(request: Request, pk: int) -> HttpResponse:
    return pages.page(request, "base.html", title=str(visible_day(request.user, pk)))
