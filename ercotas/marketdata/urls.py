from django.urls import path

from ercotas.marketdata import series_views, views

app_name = "marketdata"
urlpatterns = [
    path("", views.index, name="index"),
    path("upload/", views.upload, name="upload"),
    path("previews/<int:pk>/", views.preview, name="preview"),
    path("previews/<int:pk>/confirm/", views.confirm, name="confirm"),
    path("previews/<int:pk>/map/", views.map_columns, name="map"),
    path("series/", series_views.series, name="series"),
    path("series/exclude/", series_views.exclude, name="exclude"),
    path("exclusions/<int:pk>/lift/", series_views.lift, name="lift"),
    path("imports/<int:pk>/", views.import_detail, name="import"),
]
