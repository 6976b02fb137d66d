"""Recording a default, its adjustment market, and uplifting an unpaid amount."""

from decimal import Decimal
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from ercotas.core.access import Request, for_overseers, for_staff
from ercotas.core.errors import Refusal
from ercotas.core.forms import MoneyField, ReasonField
from ercotas.core.money import dollars
from ercotas.core.pages import page, step
from procurement.models import Provider
from procurement.rrs.models import Adjustment, Day, Default, DefaultCharge, Replacement
from procurement.rrs.models.adjustments import KIND_CHOICES
from procurement.rrs.services import adjustments, statements, uplifts
from procurement.rrs.views import money_tables as tables
from procurement.rrs.views.statements import SIGNS, crumbs, published_day
from procurement.views.refusals import refused


class DefaultForm(forms.Form):
    provider = forms.ModelChoiceField(Provider.objects.all(), label="QSE")
    kind = forms.ChoiceField(choices=KIND_CHOICES)
    first = forms.TypedChoiceField(label="First hour ending", coerce=int)
    last = forms.TypedChoiceField(label="Last hour ending", coerce=int, required=False, empty_value=None)
    mw = forms.DecimalField(
        label="MW not supplied in each hour", min_value=Decimal(0), max_digits=9, decimal_places=3
    )
    reason = ReasonField()

    def __init__(self, *args: Any, day: Day, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._hours = list(day.hours.all())
        for name, blank in (("first", "---------"), ("last", "The same hour")):
            field: Any = self.fields[name]
            field.choices = [("", blank), *((index, hour.label) for index, hour in enumerate(self._hours))]

    def clean(self) -> dict[str, Any]:
        first, last = self.cleaned_data.pop("first", 0), self.cleaned_data.pop("last", None)
        last = first if last is None else last
        if last < first:
            self.add_error("last", "The last hour cannot come before the first.")
        return {**self.cleaned_data, "hours": self._hours[first : last + 1]}


class NegativeBidForm(forms.Form):
    accept_negative = forms.BooleanField(label="Publish, although the replacements pay")


class UpliftForm(forms.Form):
    provider = forms.ModelChoiceField(Provider.objects.none(), label="QSE that has not paid")
    amount = MoneyField(label="Amount not paid", min_value=Decimal("0.01"))
    reason = ReasonField()
    postings = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, day: Day, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        debts = {code: -net for code, net in uplifts.balances(day).items() if net < 0}
        field: Any = self.fields["provider"]
        field.queryset = Provider.objects.filter(code__in=debts)
        field.label_from_instance = lambda provider: f"{provider}, which owes {dollars(debts[provider.code])}"
        field.error_messages["invalid_choice"] = "That QSE owes nothing for this day."


def _within(day: Day) -> dict[str, Any]:
    return {"back": statements.day_url(day), "crumbs": crumbs(day)}


@for_staff
def record_default(request: Request, pk: int) -> HttpResponse:
    day = published_day(pk)
    return step(
        request,
        title="Record a default",
        intro="MW that a QSE was awarded or self-arranged, and will not supply. No money moves yet.",
        button="Record",
        form=DefaultForm,
        form_options={"day": day},
        perform=partial(adjustments.record_default, user=request.user, day=day),
        done="The default was recorded.",
        **_within(day),
    )


@for_staff
def withdraw_default(request: Request, pk: int) -> HttpResponse:
    default = get_object_or_404(Default, pk=pk)
    return step(
        request,
        title="Withdraw a default",
        intro=f"{default}. Any draft adjustment market is discarded with it.",
        button="Withdraw",
        obstacle="This default's adjustment market is published, so it stands." if default.adjustment else "",
        perform=partial(adjustments.withdraw_default, user=request.user, default=default),
        done="The default was withdrawn.",
        **_within(default.hour.day),
    )


@for_staff
def run_adjustment(request: Request, pk: int) -> HttpResponse:
    day = published_day(pk)
    return step(
        request,
        title="Run the adjustment market",
        intro=(
            "It replaces the open defaults from the cheapest bids still active, and gives a draft to review."
        ),
        button="Run",
        obstacle=adjustments.obstacle(day),
        perform=partial(adjustments.start_adjustment, user=request.user, day=day),
        **_within(day),
    )


def _warnings(adjustment: Adjustment) -> dict[str, Any]:
    return {
        "warning": adjustments.negative_bid_warning(adjustment),
        "short": adjustment.hours.filter(shortfall_mw__gt=0).select_related("hour"),
    }


@for_overseers
def adjustment_detail(request: Request, pk: int) -> HttpResponse:
    adjustment = get_object_or_404(Adjustment, pk=pk)
    replacements, charges = (
        model.objects.filter(market__adjustment=adjustment).select_related("market__hour", "provider")
        for model in (Replacement, DefaultCharge)
    )
    return page(
        request,
        "rrs/adjustment.html",
        title=str(adjustment),
        intro=f"Replacements are paid as bid, and defaulters keep their day-ahead payment. {SIGNS}",
        crumbs=crumbs(adjustment.day),
        adjustment=adjustment,
        hours=tables.AdjustedHourTable(adjustment.hours.select_related("hour")),
        replacements=tables.ReplacementTable(
            replacements, empty_text="No bid that could be taken was still active."
        ),
        charges=tables.DefaultChargeTable(charges),
        **_warnings(adjustment),
    )


@for_staff
def publish_adjustment(request: Request, pk: int) -> HttpResponse:
    adjustment = get_object_or_404(Adjustment, pk=pk)
    warnings = _warnings(adjustment)
    return step(
        request,
        title=f"Publish adjustment market {adjustment.pk}",
        intro=(
            "Its payments and charges go on the statements, and those QSEs are told. This cannot be undone."
        ),
        template="rrs/adjustment_publish.html",
        button="Publish",
        form=NegativeBidForm if warnings["warning"] else forms.Form,
        obstacle=""
        if adjustment.state == Adjustment.State.DRAFT
        else f"This market is already {adjustment.state}.",
        perform=partial(adjustments.publish_adjustment, user=request.user, adjustment=adjustment),
        done="The adjustment market was published.",
        **warnings,
        **_within(adjustment.day),
    )


@for_staff
def uplift(request: Request, pk: int) -> HttpResponse:
    """Preview, then post. The preview adds `postings` to what was typed."""
    day = published_day(pk)
    back_url = statements.day_url(day)
    form = UpliftForm(request.POST or None, day=day)
    show = partial(
        page, request, title="Uplift an unpaid amount", form=form, back_url=back_url, crumbs=crumbs(day)
    )
    faults = {}
    try:
        if form.is_valid():
            typed = form.cleaned_data
            if "confirm" in request.POST:
                uplifts.post_uplift(user=request.user, day=day, **typed)
                messages.success(request, "The uplift is on the statements.")
                return redirect(back_url)
            preview = uplifts.preview_uplift(day=day, provider=typed["provider"], amount=typed["amount"])
            return show("rrs/uplift_preview.html", typed=typed, preview=preview)
    except Refusal as error:
        faults = refused(error)
    intro = "It is collected from the other QSEs by load ratio share, and passed to those who are owed."
    return show("core/step.html", button="Preview", intro=intro, **faults)
