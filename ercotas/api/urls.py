from django.urls import include, path, re_path

from ercotas.api import views

app_name = "api"
_v1 = [
    path("", views.reference),
    path("docs", views.reference, name="reference"),
    re_path(r"^(?P<route>[\s\S]+)\Z", views.call, name="call"),
]
urlpatterns = [
    path("tokens/", views.token_list, name="tokens"),
    path("tokens/add/", views.token_add, name="token_add"),
    path("tokens/<int:pk>/revoke/", views.token_revoke, name="revoke"),
    path("v1/", include((_v1, "v1"))),
]
