from typing import Any

from django.contrib import admin
from django.db.models import ForeignKey, Max

from ercotas.core import locks, wording
from ercotas.core.admin_base import SetUpAdmin
from ercotas.core.errors import Refusal
from ercotas.core.forms import LongSelect
from procurement.rrs.models import BidFloor, Day, Registration
from procurement.rrs.services import registrations
from procurement.rrs.services.days import CALENDAR_LOCK


@admin.register(BidFloor)
class BidFloorAdmin(SetUpAdmin):
    list_display = ["effective_date", "price", "reason"]

    def lock(self, obj: BidFloor) -> None:
        locks.lock_until_commit(CALENDAR_LOCK)

    def why_read_only(self, obj: BidFloor) -> str:
        last = Day.objects.market().aggregate(last=Max("date"))["last"]
        if last and obj.effective_date <= last:
            return f"Days up to {wording.day(last)} already have their floor. Add a floor that starts later."
        return ""

    def can_delete(self, obj: BidFloor) -> bool:
        return not self.why_read_only(obj)

    def save_model(self, request: Any, obj: BidFloor, form: Any, change: bool) -> None:
        self.lock(obj)
        if reason := self.why_read_only(obj):
            raise Refusal(reason)
        super().save_model(request, obj, form, change)


@admin.register(Registration)
class RegistrationAdmin(SetUpAdmin):
    list_display = ["resource", "provider", "effective_date", "mw"]
    list_filter = ["provider"]
    search_fields = ["resource__code"]
    fields = ["resource", "effective_date", "mw"]
    formfield_overrides = {ForeignKey: {"widget": LongSelect}}

    def lock(self, obj: Registration) -> None:
        locks.lock_until_commit(registrations.LOCK)

    def can_delete(self, obj: Registration) -> bool:
        return True

    def save_model(self, request: Any, obj: Registration, form: Any, change: bool) -> None:
        if not change or "resource" in form.changed_data:
            obj.provider = obj.resource.provider
        super().save_model(request, obj, form, change)
