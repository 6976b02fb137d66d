from django.contrib import admin
from django.urls import include, path

from ercotas.core.views.home import home

urlpatterns = [
    path("", home, {"sources": []}, name="home"),
    path("", include("ercotas.core.urls")),
    path("data/", include("ercotas.marketdata.urls")),
    path("", include("procurement.urls")),
    path("ers/", include("procurement.ers.urls")),
    path("admin/", admin.site.urls),
]
