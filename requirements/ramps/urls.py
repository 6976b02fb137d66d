from django.urls import path

from requirements.ramps.views import curves, studies

app_name = "ramps"
urlpatterns = [
    path("", studies.index, name="index"),
    path("studies/new/", studies.create, name="create"),
    path("studies/<int:pk>/", studies.detail, name="study"),
    path("studies/<int:pk>/repeat/", studies.repeat, name="repeat"),
    path("curves/upload/", curves.upload, name="curve_upload"),
    path("curves/preview/<int:pk>/", curves.preview, name="curve_preview"),
    path("curves/<int:pk>/", curves.detail, name="curve"),
]
