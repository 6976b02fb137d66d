from datetime import datetime
from functools import partial
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from ercotas.core import pages
from ercotas.core.access import Request, for_overseers, for_staff
from ercotas.core.models import Upload
from ercotas.core.tabular import Source
from ercotas.marketdata import catalogue, services, store, tables
from ercotas.marketdata.forms import MappingForm, UploadForm
from ercotas.marketdata.layouts.known import LAYOUTS
from ercotas.marketdata.models import DataImport, ImportedFile
from ercotas.marketdata.report import EXAMPLES, Report


@for_overseers
def index(request: Request) -> HttpResponse:
    files = Prefetch("files", ImportedFile.objects.select_related("upload").defer("upload__content"))
    imports = DataImport.objects.select_related("created_by").defer("report").prefetch_related(files)
    return pages.page(
        request,
        "marketdata/index.html",
        title="Market data",
        series=tables.CoverageTable(store.coverage()),
        imports=tables.ImportTable(imports),
    )


@for_staff
def upload(request: Request) -> HttpResponse:
    return pages.step(
        request,
        title="Upload market data",
        intro="The files are checked first. You see what they would change before anything is saved.",
        button="Check the files",
        form=UploadForm,
        form_options={"initial": _as_last_sent(request)},
        perform=partial(services.start_check, user=request.user),
        back=reverse("marketdata:index"),
        template="marketdata/upload.html",
        layouts=LAYOUTS,
        crumbs=_crumbs(),
    )


def _as_last_sent(request: Request) -> dict[str, str]:
    """Coming back from a refused check, the form still has its pasted text and time zone."""
    after = request.GET.get("after", "")
    pasted = Upload.objects.filter(name=Source.from_text("").name, created_by=request.user)
    last = pasted.filter(pk=after).first() if after.isdecimal() and len(after) < 19 else None
    text = last.source().content.decode(errors="replace") if last else ""
    return {"text": text, "timezone": request.GET.get("timezone", "")}


@for_staff
def map_columns(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(services.awaiting_a_mapping(), pk=pk)
    return pages.step(
        request,
        title="Map the columns",
        intro=(
            f"The layout of {run.result['file']} is not known. Say what its columns hold. You then see a "
            "preview."
        ),
        button="Check the files",
        form=MappingForm,
        form_options={"header": run.result["header"], "rows": run.result["rows"]},
        perform=partial(services.start_mapped_check, unmapped=run, user=request.user),
        back=reverse("marketdata:index"),
        template="marketdata/map.html",
        crumbs=_crumbs(),
        names=sorted({*catalogue.USUAL, *(one.name for one in store.coverage())}),
    )


@for_overseers
def preview(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(services.previews(), pk=pk)
    if saved := DataImport.objects.filter(preview=run).first():
        return redirect(saved)
    context = _report_context(run.result, services.uploads_of(run))
    return pages.page(request, "marketdata/preview.html", title="Preview of the import", run=run, **context)


@for_staff
@require_POST
def confirm(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(services.previews(), pk=pk)
    return redirect(services.start_save(preview=run, user=request.user))


@for_overseers
def import_detail(request: Request, pk: int) -> HttpResponse:
    saved = get_object_or_404(DataImport, pk=pk)
    uploads = Upload.objects.filter(pk__in=saved.files.values("upload")).order_by("pk")
    context = _report_context(saved.report, uploads)
    return pages.page(request, "marketdata/import.html", title=str(saved), saved=saved, **context)


def _crumbs() -> list[tuple[str, str]]:
    return [("Market data", reverse("marketdata:index"))]


def _report_context(report: Report, uploads: QuerySet[Upload]) -> dict[str, Any]:
    return {
        "crumbs": _crumbs(),
        "report": report,
        "examples": EXAMPLES,
        "gaps_are_cut": any(series["gaps"] > EXAMPLES for series in report["series"]),
        "series": tables.ChangeTable(_with_instants(report["series"])),
        "corrections": tables.CorrectionTable(_with_instants(report["corrections"])),
        "gaps": tables.GapTable(_with_instants(report["gaps"])),
        "files": tables.FileTable(uploads.defer("content")),
    }


def _with_instants(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [
        row | {key: datetime.fromisoformat(row[key]) for key in ("start", "end") if key in row}
        for row in rows
    ]
