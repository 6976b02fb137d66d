"""Providers, their users and their resources."""

from collections.abc import Iterable
from typing import Any, cast

from django import forms
from django.contrib import admin
from django.contrib.auth.forms import UserCreationForm
from django.db.models import Count, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html, format_html_join

from ercotas.core import audit
from ercotas.core.admin import UserAdmin
from ercotas.core.admin_base import PartlyFixedRows, SetUpAdmin
from ercotas.core.models import Role, User
from procurement.models import Membership, Provider, Resource, Submission, Window
from procurement.services.providers import tell_providers


class UserForm(forms.ModelForm):
    provider = forms.ModelChoiceField(
        Provider.objects.all(),
        required=False,
        help_text="Only for the provider role: whom this user acts for.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if membership := getattr(self.instance, "membership", None):
            self.initial["provider"] = membership.provider_id

    def clean(self) -> Any:
        super().clean()
        role, provider = self.cleaned_data.get("role"), self.cleaned_data.get("provider")
        if role == Role.PROVIDER and not provider:
            self.add_error("provider", "Choose the provider that this user acts for.")
        elif role != Role.PROVIDER and provider:
            self.add_error("provider", "Staff and auditors act for no provider. Leave this blank.")
        return self.cleaned_data


class NewUserForm(UserForm, UserCreationForm):
    pass


def _tell_of_login(request: HttpRequest, provider: Provider, deed: str) -> None:
    """Whoever controls a provider's login can read its sealed offers, so its users always hear of this."""
    tell_providers(
        subject=f"A login for {provider} was changed",
        body=(
            f"{request.user} {deed}, which can read your sealed offers. If you did not ask for this, tell "
            "the auditors."
        ),
        url=reverse("notices"),
        only=[provider],
    )


@admin.register(User)
class UserWithProviderAdmin(UserAdmin):
    form = UserForm
    add_form = NewUserForm
    list_display = ["username", "name", "role", "provider", "email", "is_active", "last_seen"]
    list_select_related = ["membership__provider"]

    @admin.display(ordering="membership__provider__code")
    def provider(self, user: User) -> Provider:
        return user.membership.provider

    def user_change_password(self, request: HttpRequest, id: str, form_url: str = "") -> Any:
        with audit.acting(cast(User, request.user), "Set a user's password"):
            response = super().user_change_password(request, id, form_url)
            saved = request.method == "POST" and response.status_code == 302
            if saved and (member := Membership.objects.filter(user=int(id)).first()):
                _tell_of_login(request, member.provider, f"set a new password for {member.user}")
        return response

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        if provider := form.cleaned_data.get("provider"):
            if {"provider", "email", "is_active"} & set(form.changed_data) or not change:
                _tell_of_login(request, provider, f"{'changed' if change else 'added'} the login {obj}")
            Membership.objects.update_or_create(user=obj, defaults={"provider": provider})
        else:
            Membership.objects.filter(user=obj).delete()


class ResourceRows(PartlyFixedRows):
    def fixed_fields(self, row: Resource) -> Iterable[str]:
        return ["code"]


class ResourceInline(admin.TabularInline):
    model = Resource
    formset = ResourceRows
    fields = ["code", "name", "is_active"]
    extra = 0
    max_num = 100_000
    can_delete = False
    classes = ["plain-rows"]


@admin.register(Provider)
class ProviderAdmin(SetUpAdmin):
    list_display = ["code", "name", "user_count", "resource_count", "is_active"]
    list_filter = ["is_active"]
    search_fields = ["code", "name"]
    inlines = [ResourceInline]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Provider]:
        counts = {
            "user_count": Count("memberships", distinct=True),
            "resource_count": Count("resources", distinct=True),
        }
        return super().get_queryset(request).annotate(**counts).order_by("code")

    def get_fields(self, request: Any, obj: Any = None) -> Any:
        users = ["users", "new_user"] if request.user.can_manage else ["users"]
        return ["code", "name", "is_active", *(users if obj else [])]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["code", "users", "new_user"] if obj else []

    def watched(self, obj: Provider) -> Iterable[QuerySet[Any]]:
        return [*super().watched(obj), obj.resources.all()]

    @admin.display(description="users", ordering="user_count")
    def user_count(self, provider: Any) -> int:
        return provider.user_count

    @admin.display(description="resources", ordering="resource_count")
    def resource_count(self, provider: Any) -> int:
        return provider.resource_count

    def users(self, provider: Provider) -> str:
        users = User.objects.filter(membership__provider=provider)
        links = ((reverse("admin:core_user_change", args=[user.pk]), user) for user in users)
        return format_html_join(", ", '<a href="{}">{}</a>', links) or "None yet"

    def new_user(self, provider: Provider) -> str:
        url = f"{reverse('admin:core_user_add')}?role={Role.PROVIDER}&provider={provider.pk}"
        return format_html('<a href="{}">Add a user for {}</a>', url, provider)


@admin.register(Resource)
class ResourceAdmin(SetUpAdmin):
    list_display = ["code", "name", "provider", "is_active"]
    list_filter = ["is_active", "provider"]
    search_fields = ["code", "name", "provider__code"]
    fields = ["code", "provider", "name", "is_active"]

    def note(self, obj: Resource) -> str:
        """Why it must stay with its provider. The answer never depends on offers that are still sealed."""
        if Submission.objects.filter(window__closed_at__isnull=False, offers__resource=obj).exists():
            return "This resource has been offered, so it cannot move to another provider or be deleted."
        if Window.objects.filter(opened_at__isnull=False, closed_at=None).exists():
            return "While an offer window is open, no resource can move to another provider or be deleted."
        return ""

    def can_delete(self, obj: Resource) -> bool:
        return not self.note(obj)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        if obj is None:
            return []
        return ["code", "provider"] if self.note(obj) else ["code"]
