from django.urls import path

from ercotas.marketdata import views

app_name = "marketdata"
urlpatterns = [
    path("", views.index, name="index"),
    path("upload/", views.upload, name="upload"),
    path("previews/<int:pk>/", views.preview, name="preview"),
    path("previews/<int:pk>/confirm/", views.confirm, name="confirm"),
    path("imports/<int:pk>/", views.import_detail, name="import"),
]
