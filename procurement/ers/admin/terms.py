from collections.abc import Iterable
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from ercotas.core.admin_base import SetUpAdmin
from ercotas.core.errors import Refusal
from procurement.ers.admin.parameters import PERIOD_FIELDS, PeriodRows, SeasonsAsCheckboxes
from procurement.ers.admin.years import remind_to_reallocate
from procurement.ers.models import Period, Term
from procurement.ers.services import years
from procurement.ers.services.locking import lock_year


class PeriodInline(admin.TabularInline):
    model = Period
    formset = PeriodRows
    readonly_fields = ["computed_hours"]
    verbose_name, verbose_name_plural = "time period", "time periods"
    extra = 0
    classes = ["plain-rows"]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        """Only the columns that this year's rules use."""
        weight = ["on_peak", "capacity_mw"] if obj.year.weighs_by_capacity else ["risk_factor"]
        caps = ["cap_rule", "cap_10", "cap_30"] if obj.year.fixed_price_cap is None else []
        return [*PERIOD_FIELDS, "computed_hours", "hours_override", *weight, *caps, "max_mw"]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        # Once it has an account in the ledger, a period is turned off instead.
        return super().has_delete_permission(request, obj) and not (obj and obj.year.allocated_at)


@admin.register(Term)
class TermAdmin(SeasonsAsCheckboxes, SetUpAdmin):
    list_display = ["name", "year", "start_date", "last_date", "state"]
    list_filter = ["state", "year"]
    ordering = ["-year__start_date", "year_id", "start_date"]
    search_fields = ["name"]
    readonly_fields = ["year", "state"]
    inlines = [PeriodInline]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        seasons = ["seasons"] if obj and obj.year.weighs_by_capacity else []
        return ["year", "state", "name", "start_date", "last_date", "deployment_hours", *seasons]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False  # a year's terms come from its rulebook

    def get_view_on_site_url(self, obj: Any = None) -> str | None:
        return obj.get_absolute_url() if obj else None

    def return_url(self, obj: Term) -> str:
        return obj.get_absolute_url()

    def lock(self, obj: Term) -> None:
        lock_year(obj.year_id)

    def watched(self, obj: Term) -> Iterable[QuerySet[Any]]:
        return [*super().watched(obj), obj.periods.all()]

    def why_read_only(self, obj: Term) -> str:
        if obj.year.closed_at:
            return f"The budget year {obj.year} is closed, so its terms can no longer change."
        if obj.state != Term.State.SET_UP:
            return f"{obj} has been announced, so it and its periods can no longer change."
        return ""

    def note(self, obj: Term) -> str:
        return (
            "Every hour must belong to exactly one period that is on. Hours are counted again when you save."
        )

    def save_model(self, request: HttpRequest, obj: Term, form: Any, change: bool) -> None:
        others = obj.year.terms.exclude(pk=obj.pk)
        years.check_terms(obj.year.start_date, obj.year.last_date, [obj, *others])
        if others.filter(name=obj.name).exists():
            raise Refusal(f"{obj.year} already has a term called {obj.name}.")
        super().save_model(request, obj, form, change)

    def save_related(self, request: Any, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        term = form.instance
        if (cap := term.year.fixed_price_cap) is not None:
            term.periods.filter(cap_10=None).update(cap_10=cap, cap_30=cap)
        years.recompute_hours(user=request.user, term=term)
        if {"start_date", "last_date"} & set(form.changed_data) or formsets[0].has_changed():
            remind_to_reallocate(request, term.year)
