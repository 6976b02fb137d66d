from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate


def _install_methods(plan: Any = None, **kwargs: Any) -> None:
    from requirements.services.methods import install_methods

    if not any(backwards for _, backwards in plan or []):
        install_methods()


class RequirementsConfig(AppConfig):
    name = "requirements"
    verbose_name = "Monthly requirements"

    def ready(self) -> None:
        post_migrate.connect(_install_methods, sender=self)
