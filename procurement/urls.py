from django.urls import path

from ercotas.core.views.home import healthz

app_name = "procurement"
urlpatterns = [path("receipts/<int:pk>/", healthz, name="receipt")]
