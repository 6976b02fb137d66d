from django.contrib import admin
from django.urls import include, path

from ercotas.api.limits import count_request
from ercotas.core.views.home import home
from ercotas.core.views.notices import mail_todos
from ercotas.core.views.passwords import ask_for_reset
from procurement.ers import next_steps as ers_steps
from procurement.rrs import money_steps
from procurement.rrs import next_steps as rrs_steps
from requirements import next_steps as requirement_steps

urlpatterns = [
    path(
        "",
        home,
        {
            "sources": [
                ers_steps.todos,
                rrs_steps.todos,
                money_steps.todos,
                requirement_steps.todos,
                mail_todos,
            ]
        },
        name="home",
    ),
    path("password/reset/", ask_for_reset, {"count_request": count_request}, name="password_reset"),
    path("", include("ercotas.core.urls")),
    path("data/", include("ercotas.marketdata.urls")),
    path("", include("procurement.urls")),
    path("ers/", include("procurement.ers.urls")),
    path("rrs/", include("procurement.rrs.urls")),
    path("requirements/", include("requirements.urls")),
    path("ramps/", include("requirements.ramps.urls")),
    path("api/", include("ercotas.api.urls")),
    path("admin/", admin.site.urls),
]
