"""What every set-up page shares: one audited transaction, and refusals shown on the form."""

import hashlib
from collections.abc import Iterable
from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.utils import unquote
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.forms import BaseInlineFormSet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from ercotas.core import audit
from ercotas.core.errors import Refusal

STALE = (
    "Nothing was saved, because this changed after you opened the page. "
    "Reload to see the change, or save again to use what is below."
)
CLASH = "Nothing was saved, because a name, code or date here is already in use. Change one at a time."


class SetUpAdmin(admin.ModelAdmin):
    """A Refusal raised while saving undoes the save, and shows the form again with what was typed."""

    actions = None
    change_form_template = "admin/set_up_form.html"
    show_facets = admin.ShowFacets.NEVER

    def lock(self, obj: Any) -> None:
        """Take whatever lock guards `obj`. It is read again afterwards."""

    def why_read_only(self, obj: Any) -> str:
        return ""

    def note(self, obj: Any) -> str:
        """What a user should know before editing `obj`."""
        return ""

    def watched(self, obj: Any) -> Iterable[QuerySet[Any]]:
        """The rows that a form must not overwrite, if they changed while it was open."""
        return [self.model._default_manager.filter(pk=obj.pk)]

    def return_url(self, obj: Any) -> str:
        return ""

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_change_permission(request, obj) and not (obj and self.why_read_only(obj))

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return obj is not None and super().has_delete_permission(request, obj) and self.can_delete(obj)

    def can_delete(self, obj: Any) -> bool:
        return False

    def _version(self, obj: Any) -> str:
        rows = [
            list(
                rows.order_by("pk").values_list(
                    *(field.attname for field in rows.model._meta.fields if field.name != "last_login")
                )
            )
            for rows in self.watched(obj)
        ]
        return hashlib.sha256(repr(rows).encode()).hexdigest()

    def _locked_object(self, request: HttpRequest, object_id: str | None) -> Any:
        obj = self.get_object(request, unquote(object_id)) if object_id else None
        if obj is None or request.method != "POST":
            return obj
        self.lock(obj)
        return self.get_object(request, str(obj.pk))

    def changeform_view(
        self, request: Any, object_id: str | None = None, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        with audit.acting(request.user, f"{'Edit' if object_id else 'Add'} {self.opts.verbose_name}"):
            context = dict(extra_context or {})
            if obj := self._locked_object(request, object_id):
                reason, version = self.why_read_only(obj), self._version(obj)
                if reason and request.method == "POST" and request.user.can_manage:
                    messages.error(request, f"Nothing was saved. {reason}")
                    return redirect(request.path)
                context |= {"version": version, "note": reason or self.note(obj)}
                if request.POST.get("_version", version) != version:
                    request.refusal = STALE
            try:
                with transaction.atomic():
                    return super().changeform_view(request, object_id, form_url, context)
            except Refusal as refusal:
                request.refusal = str(refusal)
            except IntegrityError:  # two rows swapping a unique value, or two users adding the same one
                request.refusal = CLASH
            return super().changeform_view(request, object_id, form_url, context)

    def delete_view(self, request: Any, object_id: str, extra_context: Any = None) -> HttpResponse:
        with audit.acting(request.user, f"Delete {self.opts.verbose_name}"):
            self._locked_object(request, object_id)
            return super().delete_view(request, object_id, extra_context)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        name = str(self.opts.verbose_name_plural)
        return super().changelist_view(
            request, {"title": name[0].upper() + name[1:], **(extra_context or {})}
        )

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form: Any = super().get_form(request, obj, change=change, **kwargs)
        if not (refusal := getattr(request, "refusal", "")):
            return form

        class Refused(form):
            def clean(self) -> None:
                super().clean()
                raise ValidationError(refusal)

        return Refused

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field: Any = super().formfield_for_dbfield(db_field, request, **kwargs)
        if db_field.is_relation and field:
            field.widget = getattr(field.widget, "widget", field.widget)  # without the row of pop-up icons
        return field

    def response_post_save_change(self, request: HttpRequest, obj: Any) -> Any:
        url = self.return_url(obj)
        return redirect(url) if url else super().response_post_save_change(request, obj)


class PartlyFixedRows(BaseInlineFormSet):
    """An inline in which some fields of saved rows can no longer change."""

    def fixed_fields(self, row: Any) -> Iterable[str]:
        return ()

    def add_fields(self, form: Any, index: int | None) -> None:
        super().add_fields(form, index)
        for name in self.fixed_fields(form.instance) if form.instance.pk else ():
            if name in form.fields:
                form.fields[name].disabled = True
