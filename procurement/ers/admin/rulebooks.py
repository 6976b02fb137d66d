from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from ercotas.core import clock, locks
from ercotas.core.admin_base import SetUpAdmin
from ercotas.core.errors import Refusal
from ercotas.core.money import dollars
from procurement.ers.admin.parameters import PERIOD_FIELDS, YEAR_FIELDSETS, PeriodRows, SeasonsAsCheckboxes
from procurement.ers.models import Rulebook, RulebookPeriod, RulebookTerm, Term
from procurement.ers.rules.rulebooks import RULEBOOKS, term_dates
from procurement.ers.services.years import check_terms

NOTE = "Each budget year keeps its own copy of its rulebook, so a change here reaches only years made later."


def _check_calendar(rulebook: Rulebook) -> None:
    """Lay the terms out over this year, as making a budget year would."""
    start = date(clock.today().year, rulebook.first_month, 1)
    terms = []
    for pattern in RulebookTerm.objects.filter(rulebook=rulebook):
        first, last = term_dates(start, pattern.first_month, pattern.months)
        terms.append(Term(name=pattern.name, start_date=first, last_date=last))
    if not terms:
        raise Refusal("A rulebook needs at least one term.")
    if len({term.name for term in terms}) < len(terms):
        raise Refusal("Give each term a name of its own.")
    check_terms(start, start.replace(year=start.year + 1) - timedelta(days=1), terms)


class PatternAdmin(SetUpAdmin):
    def lock(self, obj: Any) -> None:
        locks.lock_until_commit("new budget year")  # so that no year copies half of a change

    def note(self, obj: Any) -> str:
        return NOTE


class TermInline(admin.TabularInline):
    model = RulebookTerm
    fields = ["name", "first_month", "months", "deployment_hours", "time_periods"]
    readonly_fields = ["time_periods"]
    verbose_name, verbose_name_plural = "term", "terms"
    extra = 0
    classes = ["plain-rows"]

    @admin.display(description="periods and seasons")
    def time_periods(self, term: RulebookTerm) -> str:
        if term.pk is None:
            return "Save first"
        url = reverse("admin:ers_rulebookterm_change", args=[term.pk])
        return format_html('<a href="{}">{}</a>', url, ", ".join(each.code for each in term.periods.all()))


@admin.register(Rulebook)
class RulebookAdmin(PatternAdmin):
    list_display = ["code", "name", "yearly_budget", "pricing", "carry"]
    fieldsets = [(None, {"fields": ["code", "name", "first_month", "mlk_day"]}), *YEAR_FIELDSETS]
    inlines = [TermInline]

    @admin.display(description="budget", ordering="budget")
    def yearly_budget(self, rulebook: Rulebook) -> str:
        return dollars(rulebook.budget)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["code"] if obj else []

    def can_delete(self, obj: Rulebook) -> bool:
        return obj.code not in RULEBOOKS  # the next start would put it back

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        listed, counts, _, protected = super().get_deleted_objects(objs, request)
        return listed, counts, set(), protected  # its terms go with it

    def watched(self, obj: Rulebook) -> Iterable[QuerySet[Any]]:
        return [*super().watched(obj), obj.terms.all()]

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        _check_calendar(form.instance)
        for term in form.instance.terms.filter(periods=None):
            term.periods.create(code="ALL", days=RulebookPeriod.Days.OTHER)


class PeriodInline(admin.TabularInline):
    model = RulebookPeriod
    formset = PeriodRows
    fields = [*PERIOD_FIELDS, "risk_factor", "on_peak", "cap_rule"]
    verbose_name, verbose_name_plural = "time period", "time periods"
    extra = 0
    classes = ["plain-rows"]


@admin.register(RulebookTerm)
class RulebookTermAdmin(SeasonsAsCheckboxes, PatternAdmin):
    list_display = ["name", "rulebook", "first_month", "months"]
    fields = ["rulebook", "name", "first_month", "months", "deployment_hours", "seasons"]
    readonly_fields = ["rulebook"]
    inlines = [PeriodInline]

    def has_module_permission(self, request: HttpRequest) -> bool:
        return False  # reached from its rulebook

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def watched(self, obj: RulebookTerm) -> Iterable[QuerySet[Any]]:
        return [*super().watched(obj), obj.periods.all()]

    def return_url(self, obj: RulebookTerm) -> str:
        return reverse("admin:ers_rulebook_change", args=[obj.rulebook_id])

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        _check_calendar(form.instance.rulebook)
