from typing import Any

from django.contrib import admin
from django.contrib.admin import apps
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, resolve_url
from django.utils.http import urlencode


class AdminSite(admin.AdminSite):
    site_title = "ercotas"
    index_title = "Set-up"
    enable_nav_sidebar = False

    def login(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        """Everyone logs in at the product's one login page."""
        if request.user.is_authenticated:
            if not request.user.is_staff:
                raise PermissionDenied
            return redirect("admin:index")
        return redirect(f"{resolve_url('login')}?{urlencode({'next': request.GET.get('next', '/')})}")


class AdminConfig(apps.AdminConfig):
    default_site = "ercotas.core.admin_site.AdminSite"
