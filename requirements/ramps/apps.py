from django.apps import AppConfig


class RampsConfig(AppConfig):
    name = "requirements.ramps"
    verbose_name = "Ramp studies"
