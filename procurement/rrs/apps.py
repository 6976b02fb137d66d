from django.apps import AppConfig


class RrsConfig(AppConfig):
    name = "procurement.rrs"
    verbose_name = "Responsive Reserve"
