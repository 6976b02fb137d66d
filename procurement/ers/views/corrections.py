"""Correcting published results, and what a correction changed."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django_tables2 import Column

from ercotas.core import pages, tables
from ercotas.core.access import Request, for_everyone, for_staff
from ercotas.core.forms import GridForm, ReasonField
from procurement.ers.models import Clearing
from procurement.ers.services import corrections
from procurement.ers.views.results import visible_clearing


class CorrectionForm(GridForm):
    reason = ReasonField(help_text="Every provider is told this, so name no sealed offer.")
    excluded = forms.CharField(
        label="Resources to leave out",
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text="Codes, separated by spaces, commas or new lines.",
    )

    def __init__(self, *args: Any, published: Clearing, **kwargs: Any) -> None:
        super().__init__(*args, initial={"excluded": " ".join(published.excluded)}, **kwargs)
        for result in published.results.select_related("period"):
            code = result.period.code
            hours = forms.IntegerField(min_value=0, max_value=8784, initial=result.hours)
            ceiling = forms.DecimalField(
                required=False, min_value=0, max_digits=9, decimal_places=3, initial=result.max_mw
            )
            self.add_cell(("hours", code), hours, row="Hours", column=code)
            self.add_cell(("ceilings", code), ceiling, row="MW ceiling", column=code)

    def clean_excluded(self) -> list[str]:
        return self.cleaned_data["excluded"].replace(",", " ").upper().split()


class ProviderTable(tables.Table):
    provider = Column()
    awards = tables.Number("Awards changed")
    change = tables.Money("Change in cost")

    class Meta:
        empty_text = "No award that you can see has changed."


class DifferenceTable(tables.Table):
    provider = Column()
    resource = Column()
    period = Column()
    mw_before = tables.Mw("MW before")
    mw_after = tables.Mw("MW after")
    price_before = tables.Money()
    price_after = tables.Money()
    cost_before = tables.Money()
    cost_after = tables.Money()
    change = tables.Money()

    class Meta:
        empty_text = "No award that you can see has changed."


@for_staff
def correct(request: Request, pk: int) -> HttpResponse:
    published = visible_clearing(request.user, pk)

    def start(cells: dict[tuple[str, str], Any], **given: Any) -> Any:
        changes: dict[str, Any] = {
            name: {code: value for (kind, code), value in cells.items() if kind == name}
            for name in ("hours", "ceilings")
        }
        return corrections.start_correction(user=request.user, term=published.term, **given, **changes)

    return pages.step(
        request,
        template="core/grid_step.html",
        title=f"Correct the results for {published.term}",
        intro=(
            "The same book is cleared again, with the same draw, price caps and spend caps. You review a "
            "draft before anything changes."
        ),
        obstacle=""
        if published.state == Clearing.State.PUBLISHED
        else "Only the results in force can be corrected.",
        form=CorrectionForm,
        form_options={"published": published},
        button="Clear the correction",
        perform=start,
        back=published,
    )


@for_everyone
def changes(request: Request, pk: int) -> HttpResponse:
    visible = Clearing.objects.visible_to(request.user).select_related("term", "supersedes")
    clearing = get_object_or_404(visible, pk=pk, supersedes__isnull=False)
    changed = corrections.differences(clearing, request.user)
    return pages.page(
        request,
        "ers/changes.html",
        title=f"What the correction of {clearing.term} changes",
        crumbs=[clearing.term, ("Corrected results", clearing.get_absolute_url())],
        clearing=clearing,
        providers=ProviderTable(corrections.by_provider(changed)),
        awards=DifferenceTable(changed),
    )
