"""Uploading a stack as a study, and clearing it again."""

from decimal import Decimal
from functools import partial
from typing import Any

from django import forms
from django.http import HttpResponse
from django.urls import reverse

from ercotas.core import pages
from ercotas.core.access import Request, for_staff
from ercotas.core.errors import Refusal
from ercotas.core.forms import ManyFilesField, MoneyField
from ercotas.core.tabular import Source
from ercotas.core.tabular.source import check_size
from procurement.rrs.disclosure import LOT as DISCLOSURE_LOT
from procurement.rrs.files import MOST_PRICE
from procurement.rrs.models import Day
from procurement.rrs.rules.bids import DEFAULT_LOT
from procurement.rrs.services import studies
from procurement.rrs.views.day_steps import day_step
from procurement.rrs.views.days import above, visible_day


class ClearingForm(forms.Form):
    seed = forms.CharField(
        max_length=200, initial="1", help_text="Any text. It orders the draw among tied bids."
    )
    floor = MoneyField(
        label="Bid floor ($/MW)",
        required=False,
        min_value=-MOST_PRICE,
        max_value=MOST_PRICE,
        help_text="Lower bids are rejected. Leave it blank to turn the floor off.",
    )


class StudyForm(ClearingForm):
    name = forms.CharField(max_length=100, initial="Stack", help_text="The list of days shows it.")
    bids = forms.FileField(
        required=False, help_text="Columns: date, hour_ending, provider, bid, kind, mw, price."
    )
    hours = forms.FileField(
        required=False,
        help_text="Columns: date, hour_ending, requirement_mw, load_limit_mw, self_gen_mw, self_load_mw.",
    )
    disclosure = ManyFilesField(
        label="Or ERCOT's disclosure",
        required=False,
        help_text=(
            "Nine files, loose or zipped: offers, cleared and self-arranged MW for RRSPFR, RRSUFR and RRSFFR."
        ),
    )
    lot_mw = forms.DecimalField(
        label="Lot (MW)",
        required=False,
        min_value=Decimal("0.001"),
        max_value=100,
        decimal_places=3,
        help_text="If blank, 1 MW, or 0.1 MW for the disclosure.",
    )
    field_order = ["name", "bids", "hours", "disclosure", "lot_mw"]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        try:
            data |= {name: _source(data[name]) for name in ("bids", "hours") if data.get(name)}
            data["disclosure"] = [_source(file) for file in data.get("disclosure", [])]
        except Refusal as error:
            raise forms.ValidationError(str(error)) from error
        data["lot_mw"] = data.get("lot_mw") or (DISCLOSURE_LOT if data["disclosure"] else DEFAULT_LOT)
        return data


def _source(file: Any) -> Source:
    check_size(file.name, file.size)
    return Source(file.name, file.read())


@for_staff
def upload(request: Request) -> HttpResponse:
    return pages.step(
        request,
        title="Study a stack",
        intro="Clear bids from files. A study is never published or settled, and providers cannot see it.",
        button="Import and clear",
        form=StudyForm,
        perform=partial(studies.start_import, user=request.user, back_url=request.path),
        back=reverse("rrs:days"),
        crumbs=[above()],
    )


@for_staff
def clear_again(request: Request, pk: int) -> HttpResponse:
    day = visible_day(request.user, pk)
    last = day.clearings.first() if day.is_study else None
    return day_step(
        request,
        day,
        studies.start_clearing,
        "Clear again",
        [Day.State.STUDY],
        intro="The same stack, with another seed or floor. The earlier result stays on record.",
        form=ClearingForm,
        form_options={"initial": {"seed": last.seed, "floor": last.floor} if last else {}},
    )
