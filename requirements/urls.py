from django.urls import path

from requirements.services.uploads import KINDS
from requirements.views import backtests, inputs, plans, steps, working

app_name = "requirements"
urlpatterns = [
    path("", plans.index, name="plans"),
    path("study/", steps.study, name="study"),
    path("plans/<int:pk>/", plans.detail, name="plan"),
    path("plans/<int:pk>/xlsx/", plans.workbook, name="workbook"),
    path("plans/<int:pk>/ercot/", plans.ercot_layout, name="ercot_layout"),
    *(
        path(
            f"plans/<int:pk>/{service.replace('_', '-')}/",
            working.service,
            {"service": service},
            name=service,
        )
        for service in working.TABLES
    ),
    path("plans/<int:pk>/data/", working.data, name="plan_data"),
    path("plans/<int:pk>/override/", steps.override, name="override"),
    path("plans/<int:pk>/publish/", steps.publish, name="publish"),
    path("plans/<int:pk>/repeat/", steps.repeat, name="repeat"),
    path("inputs/", inputs.index, name="inputs"),
    *(
        path(f"inputs/{kind.slug}/", inputs.upload, {"kind": kind}, name=f"upload-{kind.slug}")
        for kind in KINDS
    ),
    *(
        path(f"inputs/{kind.slug}/<int:pk>/", inputs.preview, {"kind": kind}, name=f"preview-{kind.slug}")
        for kind in KINDS
    ),
    path("backtests/", backtests.index, name="backtests"),
    path("backtests/new/", backtests.start, name="start_backtest"),
    path("backtests/<int:pk>/", backtests.detail, name="backtest"),
]
