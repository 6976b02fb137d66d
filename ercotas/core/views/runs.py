import django_filters
import django_tables2
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django_htmx.http import HttpResponseClientRedirect, HttpResponseClientRefresh

from ercotas.core import pages, tables
from ercotas.core.access import Request, for_overseers
from ercotas.core.models import Run


class RunTable(tables.Table):
    id = django_tables2.Column("No.")
    title = django_tables2.Column("Run", linkify=True)
    state = tables.Badge()
    created_by = django_tables2.Column("Started by", default="scheduler")
    created_at = tables.When("Started")
    seconds = tables.Number("Took", places=2, unit=" s", orderable=False)
    summary = django_tables2.Column("Result", orderable=False)

    class Meta:
        empty_text = "Nothing has run yet. Clearings and imports appear here once they are started."


class RunFilter(django_filters.FilterSet):
    title = django_filters.CharFilter(label="Search", lookup_expr="icontains")
    state = django_filters.ChoiceFilter(choices=Run.State.choices)


@for_overseers
def run_list(request: Request) -> HttpResponse:
    runs = Run.objects.select_related("created_by").defer("result", "problems", "log", "inputs")
    return pages.page(
        request, "core/list.html", title="Runs", table=pages.filtered(request, RunTable, RunFilter, runs)
    )


@for_overseers
def run_detail(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run.objects.defer("result"), pk=pk)
    if not request.headers.get("HX-Request"):
        return pages.page(
            request, "core/run.html", title=run.title, run=run, crumbs=[("Runs", reverse("runs"))]
        )
    if not run.is_finished:
        return render(request, "core/run_progress.html", {"run": run})
    if run.result_url and run.created_by == request.user:
        messages.success(request, run.summary)
        return HttpResponseClientRedirect(run.result_url)
    return HttpResponseClientRefresh()
