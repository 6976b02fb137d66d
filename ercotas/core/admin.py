"""Users and lock-outs. Roles decide everything, so there are no groups or permissions to edit."""

from typing import Any

import axes.admin  # noqa: F401  (registers the pages that are replaced below)
from axes.models import AccessAttempt, AccessFailureLog, AccessLog
from django.apps import apps
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from ercotas.core import wording
from ercotas.core.admin_base import SetUpAdmin
from ercotas.core.models import User

admin.site.unregister([Group, AccessAttempt, AccessFailureLog, AccessLog])
# Name the one page that is kept for what it does, not for its library.
apps.get_app_config("axes").verbose_name = "Lock-outs"
AccessAttempt._meta.verbose_name_plural = "failed logins"


class UserAdmin(SetUpAdmin, auth_admin.UserAdmin):
    """Registered by `procurement`, which adds each user's provider."""

    add_form_template = SetUpAdmin.change_form_template
    list_filter = ["role", "is_active"]
    search_fields = ["username", "name", "email"]
    filter_horizontal = []

    def _is_self(self, request: HttpRequest, user: User | None) -> bool:
        return user is not None and user.pk == request.user.pk

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        own = ["role", "is_active"] if self._is_self(request, obj) else []
        return ["password_state", "last_seen", *own]

    def get_fieldsets(self, request: Any, obj: Any = None) -> Any:
        access: dict[str, Any] = {"fields": ["role", "provider", "is_active"]}
        if self._is_self(request, obj):
            access = {"fields": ["role", "is_active"], "description": "Only other staff can change these."}
        login = ["last_seen"] if obj else ["password1", "password2"]
        if obj and request.user.can_manage:
            login.append("password_state")
        return [
            (None, {"fields": ["username", "name", "email"]}),
            ("Access", access),
            ("Login", {"fields": login}),
        ]

    @admin.display(description="password")
    def password_state(self, user: User) -> str:
        url = reverse("admin:auth_user_password_change", args=[user.pk])
        label = "Set a new password" if user.has_usable_password() else "None yet: set one"
        return format_html('<a href="{}">{}</a>', url, label)

    @admin.display(description="last login", ordering="last_login")
    def last_seen(self, user: User) -> str:
        return wording.moment(user.last_login) if user.last_login else "Never"


@admin.register(AccessAttempt)
class FailedLoginAdmin(admin.ModelAdmin):
    list_display = ["username", "failures_since_start", "attempt_time", "ip_address"]
    list_display_links = None
    search_fields = ["username"]
    actions = ["unlock"]

    def get_actions(self, request: HttpRequest) -> Any:
        return {name: action for name, action in super().get_actions(request).items() if name == "unlock"}

    @admin.action(description="Unlock the selected users", permissions=["delete"])
    def unlock(self, request: HttpRequest, attempts: Any) -> None:
        names = sorted({name or "" for name in attempts.values_list("username", flat=True)})
        AccessAttempt.objects.filter(username__in=names).delete()
        self.message_user(request, f"Unlocked {', '.join(names)}.")

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return self.list_display

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return super().changelist_view(request, {"title": "Failed logins"})

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
