from django.urls import path

from procurement.ers.views import terms

app_name = "ers"
urlpatterns = [
    path("terms/<int:pk>/", terms.term_detail, name="term"),
    path("clearings/<int:pk>/", terms.term_detail, name="clearing"),
]
