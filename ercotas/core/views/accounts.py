from typing import Any

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.contrib.auth.forms import BaseUserCreationForm
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.crypto import constant_time_compare

from ercotas.core import first_admin, locks, pages
from ercotas.core.models import Role, User


class FirstAdminForm(BaseUserCreationForm):
    class Meta:
        model = User
        fields = ["username", "name", "email"]


class LoginView(auth_views.LoginView):
    redirect_authenticated_user = True
    extra_context = {"title": "Log in"}

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return super().get(request, *args, **kwargs) if User.objects.exists() else redirect("first_admin")


@transaction.atomic
def create_first_admin(request: HttpRequest) -> HttpResponse:
    locks.lock_until_commit("first admin")
    if User.objects.exists():
        raise Http404
    allowed = constant_time_compare(request.GET.get("token", ""), first_admin.token())
    form = FirstAdminForm(request.POST if request.method == "POST" else None, instance=User(role=Role.STAFF))
    if allowed and form.is_valid():
        login(request, form.save(), backend=settings.AUTHENTICATION_BACKENDS[-1])
        return redirect("home")
    return pages.page(
        request, "registration/first_admin.html", title="Create the first admin", form=form, allowed=allowed
    )
