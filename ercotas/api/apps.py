from django.apps import AppConfig


class ApiConfig(AppConfig):
    name = "ercotas.api"
    verbose_name = "API"
