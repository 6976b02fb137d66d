from django.contrib import admin
from django.http import HttpRequest

from ercotas.core.admin_base import SetUpAdmin
from ercotas.marketdata.models import SavedMapping


@admin.register(SavedMapping)
class SavedMappingAdmin(SetUpAdmin):
    list_display = ("name", "reads", "in_use")
    fields = ("name", "in_use", "for_header", "reads")
    readonly_fields = ("for_header", "reads")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def can_delete(self, obj: SavedMapping) -> bool:
        return True

    def note(self, obj: SavedMapping) -> str:
        return "To change how the columns are read, untick In use and upload such a file again."

    def for_header(self, obj: SavedMapping) -> str:
        return ", ".join(obj.header)

    def reads(self, obj: SavedMapping) -> str:
        return str(obj.mapping())
