from django.apps import AppConfig


class CoreConfig(AppConfig):
    name = "ercotas.core"
    verbose_name = "People"
