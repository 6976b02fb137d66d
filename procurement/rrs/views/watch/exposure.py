"""What loads would pay if they set the price."""

from decimal import Decimal
from functools import partial
from typing import Any

import django_tables2
from django import forms
from django.core.validators import MinValueValidator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from ercotas.core import charts, pages, tables
from ercotas.core.access import Request, for_overseers, for_staff
from ercotas.core.forms import LongSelect, MoneyField
from procurement.rrs.models import Clearing, Day, Exposure, HourResult
from procurement.rrs.rules.exposure import CASES
from procurement.rrs.services import exposures
from procurement.rrs.views.watch import crumbs, tab

CLEARED_DAYS = Day.objects.filter(pk__in=Clearing.objects.values("day"))
FIGURES = (*CASES, "added_mw", "load_mw", "gen_mw")
LINES = {
    "cleared": {"color": charts.BLUE},
    "no_floor": {"color": charts.RED},
    "floor": {"color": charts.GREEN, "dash": "dot"},
}


class StartForm(forms.Form):
    day = forms.ModelChoiceField(
        CLEARED_DAYS, label="Cleared day or study", empty_label=None, widget=LongSelect
    )
    floor = MoneyField(
        label="Floor to try ($/MW)",
        required=False,
        min_value=None,
        max_digits=None,
        max_value=Decimal(1_000_000),
        validators=[MinValueValidator(Decimal(-1_000_000))],
        help_text="Blank takes the day's own floor or, if it had none, the floor in force on its date.",
    )


class Payment(tables.Money):
    """Says which way the money goes. An export has the signed amount."""

    def render(self, value: Decimal) -> str:
        return f"{'Pays ' if value < 0 else 'Is paid ' if value else ''}{super().render(abs(value))}"


class QseTable(tables.Table):
    qse = django_tables2.Column("QSE", footer="All")
    cleared = Payment(CASES["cleared"], total=True)
    no_floor = Payment(CASES["no_floor"], total=True)
    floor = Payment(CASES["floor"], total=True)


class HourTable(tables.Sheet):
    hour = django_tables2.Column("HE")
    cleared = tables.Money(CASES["cleared"])
    added_mw = tables.Mw("Self-arranged generation added", places=1)
    no_floor = tables.Money(CASES["no_floor"])
    set_by = django_tables2.Column("Set by")
    load_mw = tables.Mw("Load bought", places=1)
    gen_mw = tables.Mw("Generation bought", places=1)
    floor = tables.Money(CASES["floor"])


class ExposureTable(tables.Table):
    per_page = 10
    day = django_tables2.Column(
        accessor="clearing__day",
        order_by="clearing__day__date",
        linkify=lambda record: record.get_absolute_url(),
    )
    loads_pay = tables.Money("Loads pay without the floor")
    floor = tables.Money("Floor")
    loads_pay_with_floor = tables.Money("Loads pay with it")
    at = tables.When("Worked out", accessor="run__created_at")

    def value_day(self, value: Day) -> str:
        return str(value)


@for_overseers
def index(request: Request) -> HttpResponse:
    return _page(request, Exposure.objects.first())


@for_overseers
def detail(request: Request, pk: int) -> HttpResponse:
    return _page(request, get_object_or_404(Exposure, pk=pk))


def _page(request: Request, exposure: Exposure | None) -> HttpResponse:
    every = Exposure.objects.select_related("clearing__day", "run").defer("hours", "qses")
    return tab(
        request,
        "exposures",
        intro="A day's bids, cleared again as if self-arranged generation were at least the requirement less "
        "the load limit, so that loads could set the price.",
        exposures=ExposureTable(
            every, empty_text="None yet. Staff work one out from a cleared day or study."
        ),
        **(_shown(exposure) if exposure else {}),
    )


def _exact(row: dict[str, Any]) -> dict[str, Any]:
    return row | {name: Decimal(row[name]) for name in FIGURES if row.get(name) is not None}


def _shown(exposure: Exposure) -> dict[str, Any]:
    kinds = dict(HourResult.SetBy.choices)
    hours = [_exact(row) | {"set_by": kinds.get(row["set_by"])} for row in exposure.hours]
    lines = [
        {
            "name": label,
            "x": [row["hour"] for row in hours],
            "y": charts.numbers(row[name] for row in hours),
            "mode": "lines+markers",
            "line": LINES[name],
        }
        for name, label in CASES.items()
    ]
    return {
        "exposure": exposure,
        "headline": exposures.headline(exposure),
        "negative_hours": sum((row["no_floor"] or 0) < 0 for row in hours),
        "lowest_price": min((row["no_floor"] for row in hours if row["no_floor"] is not None), default=None),
        "hours": HourTable(hours),
        "qses": QseTable(sorted(map(_exact, exposure.qses), key=lambda row: row["no_floor"])),
        "figure": charts.figure(
            "Each hour's price as cleared, and if loads could set it, without and with the floor",
            lines,
            x="Hour ending",
            y="Price ($/MW)",
            xaxis={"type": "category"},
            yaxis={"tickformat": ","},
            hovermode="x unified",
            height=320,
        ),
    }


@for_staff
def start(request: Request) -> HttpResponse:
    back = reverse("rrs:exposures")
    return pages.step(
        request,
        title="Work out a day's exposure",
        intro="This changes no award and no payment.",
        button="Work it out",
        form=StartForm,
        form_options={"initial": {"day": request.GET.get("day")}},
        obstacle="" if CLEARED_DAYS.exists() else "Clear a day or upload a study first.",
        perform=partial(exposures.start, user=request.user, back_url=back),
        back=back,
        crumbs=crumbs("exposures"),
    )
