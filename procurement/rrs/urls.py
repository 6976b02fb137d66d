from django.urls import include, path

from procurement.rrs.views import days, results

app_name = "rrs"
urlpatterns = [
    path("days/", days.day_list, name="days"),
    path("days/<int:pk>/", days.day_detail, name="day"),
    path("clearings/<int:pk>/", results.clearing_detail, name="clearing"),
    path("hours/<int:pk>/", results.hour_detail, name="hour"),
    path("watch/", include("procurement.rrs.views.watch.urls")),
]
