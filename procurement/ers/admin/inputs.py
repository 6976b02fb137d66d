from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from ercotas.core.admin_base import SetUpAdmin
from ercotas.core.money import megawatts
from procurement.ers.models import Allowance, Assessment, Period, Term
from procurement.ers.services.locking import lock_year, term_step
from procurement.services.providers import tell_providers

_UNTIL_CLOSED = (Term.State.SET_UP, Term.State.ANNOUNCED, Term.State.OPEN)


@admin.register(Assessment)
class AssessmentAdmin(SetUpAdmin):
    list_display = ["release_date", "season", "final", "reserves_mw"]
    list_filter = ["season", "final"]

    def can_delete(self, obj: Assessment) -> bool:
        return True

    def note(self, obj: Assessment) -> str:
        return "A term keeps its capacity requirement until you work it out again."


@admin.register(Allowance)
class AllowanceAdmin(SetUpAdmin):
    list_display = ["period", "provider", "mw"]
    list_filter = ["period__term", "provider"]
    list_select_related = ["period__term", "provider"]
    ordering = ["-period__term__start_date", "provider__code", "period_id"]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["period", "provider"] if obj else []

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return ["period", "provider", "mw"]

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name == "period":
            periods = Period.objects.filter(
                enabled=True, term__state__in=_UNTIL_CLOSED, term__year__closed_at=None
            )
            kwargs["queryset"] = periods.select_related("term").order_by("term__start_date", "id")
        return super().formfield_for_foreignkey(db_field, request, **kwargs)

    def lock(self, obj: Allowance) -> None:
        lock_year(obj.period.term.year_id)

    def why_read_only(self, obj: Allowance) -> str:
        term = obj.period.term
        if term.year.closed_at or term.state not in _UNTIL_CLOSED:
            return f"{term} takes no more offers, so its allowances can no longer change."
        return ""

    def note(self, obj: Allowance) -> str:
        return "An allowance is checked when offers are sent. Lowering it leaves earlier offers standing."

    def can_delete(self, obj: Allowance) -> bool:
        return not self.why_read_only(obj)

    def save_model(self, request: Any, obj: Allowance, form: Any, change: bool) -> None:
        with term_step(obj.period.term, request.user, "Grant a self-provision allowance", *_UNTIL_CLOSED):
            super().save_model(request, obj, form, change)
            if form.has_changed():
                _tell_provider(obj, f"You may now self-provide {megawatts(obj.mw)} in {obj.period.code}.")

    def delete_model(self, request: HttpRequest, obj: Allowance) -> None:
        _tell_provider(obj, f"Your allowance in {obj.period.code} has been removed.")
        super().delete_model(request, obj)


def _tell_provider(allowance: Allowance, news: str) -> None:
    term = allowance.period.term
    if term.announced_at:  # until then providers cannot see the term
        tell_providers(
            subject=f"Self-provision allowance changed: ERS {term}",
            body=f"{news} Offers that you have already sent still stand.",
            url=term.get_absolute_url(),
            only=[allowance.provider],
        )
