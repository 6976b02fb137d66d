"""A term's what-ifs: asking one, listing them, and one beside the real result."""

from decimal import Decimal
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django_tables2 import Column

from ercotas.core import charts, pages, tables
from ercotas.core.access import Request, for_overseers, for_staff
from ercotas.core.forms import GridForm, MoneyField
from ercotas.core.money import round_down
from procurement.ers.models import Clearing, Term
from procurement.ers.services import what_ifs
from procurement.ers.services.what_ifs import CHANGEABLE, Comparison, Figures
from procurement.ers.views.terms import visible_term

PRICINGS = dict(Clearing._meta.get_field("pricing").choices or ())
NOT_CLOSED = "What-ifs can be run once the offer window has closed."


class WhatIfForm(GridForm):
    label = forms.CharField(label="Name", max_length=200, help_text="Such as “A fifth more money”.")
    pricing = forms.ChoiceField(label="Clearing prices", choices=list(PRICINGS.items()))
    percent = forms.IntegerField(
        label="Scale the spend caps to (%)",
        initial=100,
        min_value=1,
        max_value=1000,
        help_text="Applies to every spend cap below. A blank ceiling means none.",
    )

    def __init__(self, *args: Any, real: what_ifs.Basis, **kwargs: Any) -> None:
        super().__init__(*args, initial={"pricing": real.rules.pricing}, **kwargs)
        for period in real.periods:
            fields = {
                "spend_cap": MoneyField(max_value=10**9),
                "cap_10": MoneyField(),
                "cap_30": MoneyField(),
                "max_mw": forms.DecimalField(required=False, min_value=0, max_digits=9, decimal_places=3),
            }
            for name, field in fields.items():
                field.initial = getattr(period, name)
                self.add_cell((name, period.period), field, row=period.period, column=CHANGEABLE[name])


class WhatIfTable(tables.Table):
    reason = Column("What-if", linkify=lambda record: reverse("ers:what_if", args=[record.pk]))
    pricing = Column("Clearing prices")
    cost = tables.Money("Would cost")
    created_at = tables.When("Run on")
    by = Column("By", accessor="run__created_by")

    class Meta:
        empty_text = "No what-if has been run for this term."


class ComparisonTable(tables.Sheet):
    period = Column("Period", accessor="real__period", attrs={"td": {"class": "nowrap"}})
    real_mw = tables.Mw("Real MW", accessor="real__awarded_mw")
    mw = tables.Mw("What-if MW", accessor="what_if__awarded_mw")
    real_price = tables.Money("Real price", accessor="real__price_10")
    price = tables.Money("What-if price", accessor="what_if__price_10")
    real_price_10 = tables.Money("Real 10-minute price", accessor="real__price_10")
    price_10 = tables.Money("What-if 10-minute price", accessor="what_if__price_10")
    real_price_30 = tables.Money("Real 30-minute price", accessor="real__price_30")
    price_30 = tables.Money("What-if 30-minute price", accessor="what_if__price_30")
    real_cost = tables.Money("Real cost", accessor="real__cost")
    cost = tables.Money("What-if cost", accessor="what_if__cost")


class AsGiven(tables.Number):
    """Dollars and MW share the column, so each figure keeps its own decimal places."""

    def render(self, value: Decimal | float) -> str:
        return f"{value:,}"


class ChangeTable(tables.Sheet):
    period = Column()
    parameter = Column()
    real = AsGiven("Real", default="none")
    what_if = AsGiven("What-if", default="none")

    class Meta:
        empty_text = "No cap or ceiling was changed."


class CurveTable(tables.Sheet):
    period = Column()
    spend_cap = tables.Money("Budget")
    awarded_mw = tables.Mw("What-if MW")
    cost = tables.Money("What-if cost")


def _crumbs(term: Term) -> list[Any]:
    return [term, ("What-ifs", reverse("ers:what_ifs", args=[term.pk]))]


@for_overseers
def what_if_list(request: Request, pk: int) -> HttpResponse:
    term = visible_term(request.user, pk)
    return pages.page(
        request,
        "ers/what_ifs.html",
        title=f"What-ifs for {term}",
        crumbs=[term],
        term=term,
        obstacle="" if term.state in what_ifs.AFTER_CLOSE else NOT_CLOSED,
        table=WhatIfTable(what_ifs.of_term(term).select_related("run__created_by")),
    )


@for_staff
def ask(request: Request, pk: int) -> HttpResponse:
    term = visible_term(request.user, pk)
    closed = term.state in what_ifs.AFTER_CLOSE
    real = what_ifs.basis(term) if closed else what_ifs.Basis(None, [], term.year.clearing_rules(), [])

    def start(cells: dict[tuple[str, str], Any], percent: int, **given: Any) -> Any:
        changes = {
            each.period: {name: cells[name, each.period] for name in CHANGEABLE} for each in real.periods
        }
        for own in changes.values():
            own["spend_cap"] = round_down(own["spend_cap"] * Decimal(percent) / 100)
        return what_ifs.start_what_if(user=request.user, term=term, changes=changes, **given)

    return pages.step(
        request,
        template="core/grid_step.html",
        title=f"New what-if for {term}",
        intro="The same book is cleared again with the same draw. No money moves, and providers see nothing.",
        obstacle="" if closed else NOT_CLOSED,
        form=WhatIfForm,
        form_options={"real": real},
        button="Run the what-if",
        perform=start,
        back=reverse("ers:what_ifs", args=[term.pk]),
        crumbs=_crumbs(term),
    )


def _trace(name: str, points: list[Figures], **style: Any) -> dict[str, Any]:
    return {
        "name": name,
        "x": charts.numbers(point["spend_cap"] for point in points),
        "y": charts.numbers(point["awarded_mw"] for point in points),
        "mode": "markers",
        "hovertemplate": "%{y:,.3f} MW for a budget of $%{x:,.0f}<extra></extra>",
        **style,
    }


def _curve_figure(compared: Comparison, index: int) -> charts.Figure:
    real, points = compared.real[index], [point[index] for point in compared.curve]
    ring = {"size": 16, "symbol": "circle-open", "color": charts.ORANGE, "line": {"width": 3}}
    return charts.figure(
        f"MW against budget: {real['period']}",
        [
            _trace("At other budgets", points, mode="lines+markers"),
            _trace("Real", [real], marker={"size": 12, "symbol": "diamond", "color": charts.GREEN}),
            _trace("This what-if", [compared.what_if[index]], marker=ring),
        ],
        x="Budget (spend cap)",
        y="MW" if "hours" in real else "MW, averaged over the term's hours",
        xaxis={"tickprefix": "$", "rangemode": "tozero"},
        yaxis={"rangemode": "tozero"},
    )


@for_overseers
def what_if_detail(request: Request, pk: int) -> HttpResponse:
    asked = Clearing.objects.filter(state=Clearing.State.WHAT_IF).select_related("term", "run")
    what_if = get_object_or_404(asked, pk=pk)
    compared = what_ifs.comparison(what_if)
    pairs = list(zip(compared.real, compared.what_if, strict=True))
    codes = [real["period"] for real in compared.real]
    shown = codes.index(code) if (code := request.GET.get("period")) in codes else -1
    by_ramp = ["real_price_10", "price_10", "real_price_30", "price_30"]
    return pages.page(
        request,
        "ers/what_if.html",
        title=f"What-if for {what_if.term}",
        crumbs=_crumbs(what_if.term),
        clearing=what_if,
        real_clearing=compared.real_clearing,
        real_pricing=PRICINGS[compared.real_pricing] if compared.real_pricing != what_if.pricing else "",
        real_total=compared.real[-1],
        total=compared.what_if[-1],
        comparison=ComparisonTable(
            [{"real": real, "what_if": own} for real, own in pairs],
            exclude=by_ramp
            if what_if.pricing == compared.real_pricing == "single"
            else ["real_price", "price"],
        ),
        changes=ChangeTable(
            [
                {"period": real["period"], "parameter": label, "real": real[name], "what_if": own[name]}
                for real, own in pairs[:-1]
                for name, label in CHANGEABLE.items()
                if real[name] != own[name]
            ]
        ),
        codes=[codes[-1], *codes[:-1]],
        shown=codes[shown],
        figure=_curve_figure(compared, shown),
        curve=CurveTable([point[shown] for point in compared.curve]),
    )
