from django.contrib.auth import views as auth
from django.urls import path, reverse_lazy

from ercotas.core.access import for_everyone
from ercotas.core.views import accounts, history, home, notices, runs

change_password = auth.PasswordChangeView.as_view(
    template_name="core/step.html",
    success_url=reverse_lazy("home"),
    extra_context={"button": "Change password", "back_url": "/"},
)

urlpatterns = [
    path("healthz", home.healthz, name="healthz"),
    path("login/", accounts.LoginView.as_view(), name="login"),
    path("logout/", auth.LogoutView.as_view(next_page="login"), name="logout"),
    path("password/", for_everyone(change_password), name="password_change"),
    path("first-admin/", accounts.create_first_admin, name="first_admin"),
    path("runs/", runs.run_list, name="runs"),
    path("runs/<int:pk>/", runs.run_detail, name="run"),
    path("history/", history.history, name="history"),
    path("notices/", notices.notice_list, name="notices"),
    path("notices/<int:pk>/", notices.open_notice, name="notice"),
    path("mail/", notices.failed_mail, name="failed_mail"),
]
