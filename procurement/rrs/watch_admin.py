"""Set-up pages for market watch."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from ercotas.core import locks
from ercotas.core.admin_base import SetUpAdmin
from procurement.rrs.models import Registration
from procurement.rrs.services import registrations


@admin.register(Registration)
class RegistrationAdmin(SetUpAdmin):
    list_display = ["resource", "provider", "effective_date", "mw"]
    list_filter = ["provider"]
    search_fields = ["resource__code"]
    fields = ["resource", "effective_date", "mw"]

    def lock(self, obj: Registration) -> None:
        locks.lock_until_commit(registrations.LOCK)

    def can_delete(self, obj: Registration) -> bool:
        return True

    def save_model(self, request: HttpRequest, obj: Registration, form: Any, change: bool) -> None:
        if "resource" in form.changed_data:
            obj.provider = obj.resource.provider
        super().save_model(request, obj, form, change)
