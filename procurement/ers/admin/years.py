from collections.abc import Iterable
from datetime import date
from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.html import format_html

from ercotas.core import wording
from ercotas.core.admin_base import PartlyFixedRows, SetUpAdmin
from ercotas.core.money import dollars
from procurement.ers.admin.parameters import CLEARING_FIELDS, YEAR_FIELDSETS
from procurement.ers.models import BudgetYear, Holiday, Period, Term
from procurement.ers.services import years
from procurement.ers.services.locking import lock_year


def _announced(year: BudgetYear) -> QuerySet[Term]:
    return year.terms.exclude(state=Term.State.SET_UP)


class TermRows(PartlyFixedRows):
    def fixed_fields(self, row: Term) -> Iterable[str]:
        return [] if row.state == Term.State.SET_UP else ["name", "start_date", "last_date"]


class TermInline(admin.TabularInline):
    model = Term
    formset = TermRows
    fields = ["name", "start_date", "last_date", "state", "time_periods"]
    readonly_fields = ["state", "time_periods"]
    extra = max_num = 0
    can_delete = False
    classes = ["plain-rows"]

    def time_periods(self, term: Term) -> str:
        url = reverse("admin:ers_term_change", args=[term.pk])
        return format_html('<a href="{}">{}</a>', url, wording.count(len(term.bought_periods()), "period"))


class HolidayRows(PartlyFixedRows):
    @cached_property
    def announced(self) -> list[Term]:
        return list(_announced(self.instance))

    def announced_on(self, day: date) -> Term | None:
        return next((term for term in self.announced if term.start_date <= day <= term.last_date), None)

    def fixed_fields(self, row: Holiday) -> Iterable[str]:
        return ["date", "name", "DELETE"] if self.announced_on(row.date) else []

    def clean(self) -> None:
        super().clean()
        for form in self.forms:
            day = form.cleaned_data.get("date")
            if day is None or "date" not in form.changed_data or form.cleaned_data.get("DELETE"):
                continue
            if not self.instance.start_date <= day <= self.instance.last_date:
                form.add_error("date", f"This is outside the budget year {self.instance}.")
            elif term := self.announced_on(day):
                form.add_error("date", f"{term} has been announced, so its holidays are fixed.")


class HolidayInline(admin.TabularInline):
    model = Holiday
    formset = HolidayRows
    extra = 0
    classes = ["plain-rows"]


@admin.register(BudgetYear)
class BudgetYearAdmin(SetUpAdmin):
    list_display = ["name", "rulebook_code", "start_date", "last_date", "yearly_budget", "state"]
    list_filter = ["rulebook_code"]
    search_fields = ["name"]
    fieldsets = [(None, {"fields": ["name", "rulebook_code", "span"]}), *YEAR_FIELDSETS]
    inlines = [TermInline, HolidayInline]

    @admin.display(description="budget", ordering="budget")
    def yearly_budget(self, year: BudgetYear) -> str:
        return dollars(year.budget)

    @admin.display(description="renewal reserve")
    def yearly_reserve(self, year: BudgetYear) -> str:
        return dollars(year.renewal_reserve)

    @admin.display(description="dates")
    def span(self, year: BudgetYear) -> str:
        return f"{wording.day(year.start_date)} to {wording.day(year.last_date)}"

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        return redirect("ers:year_create")

    def get_view_on_site_url(self, obj: Any = None) -> str | None:
        return obj.get_absolute_url() if obj else None

    def return_url(self, obj: BudgetYear) -> str:
        return obj.get_absolute_url()

    def lock(self, obj: BudgetYear) -> None:
        lock_year(obj.pk)

    def watched(self, obj: BudgetYear) -> Iterable[QuerySet[Any]]:
        return [*super().watched(obj), obj.terms.all(), obj.holidays.all()]

    def why_read_only(self, obj: BudgetYear) -> str:
        return f"The budget year {obj} is closed, so it can no longer change." if obj.closed_at else ""

    def note(self, obj: BudgetYear) -> str:
        if _announced(obj).exists():
            return "The budget, the clearing rules, and announced terms with their holidays are now fixed."
        return "The budget has been allocated, so it is fixed." if obj.allocated_at else ""

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        general, money, *others = super().get_fieldsets(request, obj)
        if obj and obj.allocated_at:
            money = (money[0], {"fields": ["yearly_budget", "yearly_reserve", "carry"]})
        return [general, money, *others]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        fixed = ["rulebook_code", "span", "yearly_budget", "yearly_reserve"]
        if obj and _announced(obj).exists():
            fixed += CLEARING_FIELDS
        return fixed

    def can_delete(self, obj: BudgetYear) -> bool:
        return not (obj.allocated_at or obj.closed_at)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        listed, counts, _, protected = super().get_deleted_objects(objs, request)
        return listed, counts, set(), protected  # its terms go with it

    def save_related(self, request: Any, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        year = form.instance
        years.check_terms(year.start_date, year.last_date, year.terms.all())
        in_set_up = year.terms.filter(state=Term.State.SET_UP)
        if new_cap := "fixed_price_cap" in form.changed_data:
            cap = year.fixed_price_cap
            Period.objects.filter(term__in=in_set_up).update(cap_10=cap, cap_30=cap, cap_working={})
        if new_calendar := any(formset.has_changed() for formset in formsets):
            for term in in_set_up:
                years.recompute_hours(user=request.user, term=term)
        if new_cap or new_calendar or "weighting" in form.changed_data:
            remind_to_reallocate(request, year)


def remind_to_reallocate(request: HttpRequest, year: BudgetYear) -> None:
    if year.allocated_at:
        messages.warning(request, f"Spend caps stay as they are until you reallocate {year}.")
