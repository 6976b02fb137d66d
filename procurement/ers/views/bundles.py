from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect

from ercotas.core import pages
from ercotas.core.access import Request, for_everyone
from ercotas.core.errors import Refusal
from procurement.ers.services import bundles
from procurement.ers.views.results import visible_clearing


@for_everyone
def download(request: Request, pk: int) -> HttpResponse:
    clearing = visible_clearing(request.user, pk)
    if not bundles.may_download(request.user, clearing):
        raise Http404
    try:
        return pages.download(f"ERS {clearing.term} clearing {pk}.zip", bundles.export(clearing))
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(clearing)
