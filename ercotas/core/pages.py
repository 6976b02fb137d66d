"""The few shapes that all pages take: a page with tables, a step to confirm, a download."""

import mimetypes
from collections.abc import Callable, Mapping
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django_tables2 import RequestConfig

from ercotas.core.errors import BadInput, Refusal
from ercotas.core.tables import Table
from ercotas.core.tabular import write_csv, write_xlsx


def page(request: HttpRequest, template: str, *, title: str, **context: Any) -> HttpResponse:
    """Render a page, or export one of its tables. Each table keeps its state in the URL.

    `crumbs` lists what lies above the page: objects with a URL, or (label, URL) pairs.
    """
    found = {name: value for name, value in context.items() if isinstance(value, Table)}
    for name, table in found.items():
        table.export_name = name
        table.prefix = "" if name == "table" else f"{name}-"

        RequestConfig(request, paginate=False).configure(table)
        if table.per_page and "export" not in request.GET:
            _paginate(request, table, table.per_page)
    if "export" in request.GET:
        name, _, extension = request.GET["export"].rpartition(".")
        if name not in found or extension not in ("csv", "xlsx"):
            raise Http404
        return _export(found[name], title if name == "table" else f"{title} {name}", extension)
    context["crumbs"] = [
        crumb if isinstance(crumb, tuple) else (str(crumb), crumb.get_absolute_url())
        for crumb in context.get("crumbs", [])
    ]
    return render(request, template, {"title": title, **context})


def _paginate(request: HttpRequest, table: Table, per_page: int) -> None:
    table.paginator = Paginator(table.rows, per_page)
    table.page = table.paginator.get_page(request.GET.get(table.prefixed_page_field))


def filtered(
    request: HttpRequest, table: type[Table], filterset: Any, queryset: Any, **options: Any
) -> Table:
    """A table of `queryset`, narrowed by the filter form that is shown above it."""
    filters = filterset(request.GET, queryset=queryset, request=request)
    result = table(filters.qs if filters.is_valid() else queryset.none(), **options)
    result.filterset = filters
    return result


def _export(table: Table, title: str, extension: str) -> HttpResponse:
    header, rows = table.export()
    content = write_csv(header, rows) if extension == "csv" else write_xlsx({title: (header, rows)})
    return download(f"{title}.{extension}", content)


def download(filename: str, content: str | bytes) -> HttpResponse:
    stem, _, extension = filename.rpartition(".")
    if extension == "csv" and isinstance(content, str) and not content.isascii():
        content = f"\ufeff{content}"  # Without this mark Excel reads UTF-8 as Windows-1252.
    response = HttpResponse(
        content, content_type=mimetypes.guess_type(filename)[0] or "application/octet-stream"
    )
    name = slugify(stem.replace("–", "-"))
    response["Content-Disposition"] = content_disposition_header(True, f"{name}.{extension}") or ""
    return response


def step(
    request: HttpRequest,
    *,
    title: str,
    button: str,
    perform: Callable[..., Any],
    back: Any,
    form: type[forms.BaseForm] = forms.Form,
    form_options: Mapping[str, Any] | None = None,
    done: str = "",
    obstacle: str = "",
    template: str = "core/step.html",
    **context: Any,
) -> HttpResponse:
    """Ask for a step's inputs, then call `perform(**cleaned_data)`. A refusal keeps what was typed.

    Afterwards go to what `perform` returned, if that is a URL or has one, and otherwise `back`.
    `intro` and `warning` are shown above the form. With an `obstacle`, the form is not offered at all.
    """
    if obstacle and request.method != "POST":
        messages.warning(request, obstacle)
        return redirect(back)
    posted = (request.POST, request.FILES) if request.method == "POST" else ()
    bound = form(*posted, **(form_options or {}))
    back_url = back if isinstance(back, str) else back.get_absolute_url()
    if bound.is_valid():
        try:
            result = perform(**bound.cleaned_data)
        except BadInput as error:
            context["problems"] = error.problems
        except Refusal as error:
            context["refusal"] = str(error)
        else:
            if done:
                messages.success(request, done)
            has_url = isinstance(result, str) or hasattr(result, "get_absolute_url")
            return redirect(result if has_url else back_url)
    context.setdefault("crumbs", [] if isinstance(back, str) else [back])
    return page(request, template, title=title, form=bound, button=button, back_url=back_url, **context)
