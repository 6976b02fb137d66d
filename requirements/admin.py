from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from ercotas.core import locks
from ercotas.core.admin_base import SetUpAdmin
from requirements.models import InstalledWind, LargestUnit, Method
from requirements.models.methods import PARAMETERS
from requirements.services import methods, uploads


def _from(first: str, stop: str = "") -> Any:
    return {"fields": PARAMETERS[PARAMETERS.index(first) : PARAMETERS.index(stop) if stop else None]}


@admin.register(Method)
class MethodAdmin(SetUpAdmin):
    list_display = [
        "name",
        "is_default",
        "study_day",
        "regulation_percentile",
        "rrs_mw",
        "load_limit_percent",
    ]
    save_as = True
    fieldsets = [
        (None, {"fields": ["name", "is_default", "study_day"]}),
        ("Study periods", _from("combine", "regulation_percentile")),
        ("Regulation", _from("regulation_percentile", "non_spin_percentile")),
        ("Non-Spin", _from("non_spin_percentile", "rrs_mw")),
        ("Responsive Reserve", _from("rrs_mw")),
    ]

    def note(self, obj: Method) -> str:
        return "Published plans keep their own copy. After a change, a draft must be studied again."

    def can_delete(self, obj: Method) -> bool:
        return not obj.is_default and not obj.plans.exists()

    def save_model(self, request: HttpRequest, obj: Method, form: Any, change: bool) -> None:
        locks.lock_until_commit(uploads.INPUTS_LOCK)
        methods.save_method(method=obj)


class InputAdmin(SetUpAdmin):
    def note(self, obj: Any) -> str:
        return "Published plans keep their own copy. A draft that used this must be studied again."

    def can_delete(self, obj: Any) -> bool:
        return True

    def lock(self, obj: Any) -> None:
        locks.lock_until_commit(uploads.INPUTS_LOCK)


@admin.register(InstalledWind, LargestUnit)
class DatedInputAdmin(InputAdmin):
    list_display = ["from_date", "mw"]


@admin.register(*(kind.model for kind in uploads.KINDS))
class HourlyInputAdmin(InputAdmin):
    list_filter = ["hour_ending"]

    def get_list_display(self, request: HttpRequest) -> Any:
        return [field.name for field in self.opts.fields if not field.primary_key]
