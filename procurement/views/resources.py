"""A provider's list of its resources, and the ways to change it."""

from collections import Counter
from functools import partial
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from ercotas.core.access import Request
from ercotas.core.errors import Refusal
from ercotas.core.forms import SourceForm
from ercotas.core.pages import filtered, page, step
from ercotas.core.tables import Flag, Table
from ercotas.core.tabular import Source, write_csv
from procurement.models import Provider, Resource
from procurement.services import resources
from procurement.views.access import for_members
from procurement.views.refusals import refused


class ResourceTable(Table):
    code = tables.Column(linkify=("procurement:resource_edit", [tables.A("pk")]))
    name = tables.Column()
    is_active = Flag(verbose_name="Active")


class ResourceFilter(django_filters.FilterSet):
    search = django_filters.CharFilter(label="Code or name", method="matching")
    is_active = django_filters.ChoiceFilter(
        label="Active", choices=[(True, "Yes"), (False, "No")], empty_label="All"
    )

    def matching(self, queryset: QuerySet[Resource], name: str, value: str) -> QuerySet[Resource]:
        return queryset.filter(Q(code__icontains=value) | Q(name__icontains=value))


class AddForm(forms.Form):
    code = forms.CharField(
        max_length=resources.CODE_LENGTH,
        help_text="Letters, digits, dots, dashes and underscores. It can never be changed.",
    )
    name = forms.CharField(max_length=resources.NAME_LENGTH, required=False)


class ChangeForm(forms.Form):
    name = forms.CharField(max_length=resources.NAME_LENGTH, required=False)
    is_active = forms.BooleanField(
        label="Active",
        required=False,
        help_text="An inactive resource cannot be offered again. Offers already submitted still stand.",
    )


def _above() -> dict[str, Any]:
    url = reverse("procurement:resources")
    return {"back": url, "crumbs": [("My resources", url)]}


@for_members
def resource_list(request: Request, provider: Provider) -> HttpResponse:
    empty = "No resource matches." if request.GET else "No resources yet. Add one, or import a table of them."
    return page(
        request,
        "procurement/resources.html",
        title="My resources",
        intro=f"The loads and generators of {provider.name}. Choose one to rename or deactivate it.",
        table=filtered(request, ResourceTable, ResourceFilter, provider.resources.all(), empty_text=empty),
    )


@for_members
def resource_add(request: Request, provider: Provider) -> HttpResponse:
    return step(
        request,
        title="Add a resource",
        button="Add",
        form=AddForm,
        perform=partial(resources.add_resource, user=request.user),
        done="The resource was added.",
        **_above(),
    )


@for_members
def resource_edit(request: Request, provider: Provider, pk: int) -> HttpResponse:
    resource = get_object_or_404(provider.resources, pk=pk)
    return step(
        request,
        title=f"Edit {resource}",
        intro="A resource's code never changes, because the draw and past results use it.",
        button="Save",
        form=ChangeForm,
        form_options={"initial": {"name": resource.name, "is_active": resource.is_active}},
        perform=partial(resources.change_resource, user=request.user, resource=resource),
        done=f"{resource} was saved.",
        **_above(),
    )


@for_members
def resource_import(request: Request, provider: Provider) -> HttpResponse:
    """Preview, then save. The previewed table travels in the page, so no file is kept."""
    above = _above()
    show = partial(page, request, title="Import resources", back_url=above["back"], crumbs=above["crumbs"])
    previewed = request.POST.get("previewed")
    form = SourceForm(request.POST, request.FILES) if request.POST and previewed is None else SourceForm()
    faults = {}
    try:
        if previewed is not None:
            plan = resources.import_resources(
                user=request.user, source=Source.from_text(previewed, "preview")
            )
            messages.success(request, f"Resources imported: {_tally(plan)}.")
            return redirect("procurement:resources")
        if form.is_valid():
            plan = resources.plan_import(provider=provider, source=form.cleaned_data["sources"][0])
            rows = ((each.code, each.name, each.is_active) for each in plan)
            return show(
                "procurement/resource_preview.html",
                plan=plan,
                tally=_tally(plan),
                previewed=write_csv(("code", "name", "active"), rows),
            )
    except Refusal as error:
        faults = refused(error)
    intro = "A table with a code column, and optionally name and active. You see the changes first."
    return show("core/step.html", form=form, button="Preview", intro=intro, **faults)


def _tally(plan: list[resources.PlannedResource]) -> str:
    return ", ".join(f"{n:,} {change.lower()}" for change, n in Counter(each.change for each in plan).items())
