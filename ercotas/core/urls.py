from django.contrib.auth import views as auth
from django.urls import path

from ercotas.core.access import for_everyone
from ercotas.core.views import accounts, history, home, notices, passwords, runs

urlpatterns = [
    path("healthz", home.healthz, name="healthz"),
    path("login/", accounts.LoginView.as_view(), name="login"),
    path("logout/", auth.LogoutView.as_view(next_page="login"), name="logout"),
    path("password/", for_everyone(passwords.ChangeView.as_view()), name="password_change"),
    path("password/reset/<uidb64>/<token>/", passwords.ResetView.as_view(), name="password_reset_confirm"),
    path("first-admin/", accounts.create_first_admin, name="first_admin"),
    path("runs/", runs.run_list, name="runs"),
    path("runs/<int:pk>/", runs.run_detail, name="run"),
    path("history/", history.history, name="history"),
    path("notices/", notices.notice_list, name="notices"),
    path("notices/<int:pk>/", notices.open_notice, name="notice"),
    path("mail/", notices.failed_mail, name="failed_mail"),
]
