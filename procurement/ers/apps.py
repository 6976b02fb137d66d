from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate


def _install_rulebooks(plan: Any = None, **kwargs: Any) -> None:
    from procurement.ers.services.rulebooks import install_rulebooks

    if not any(backwards for _, backwards in plan or []):
        install_rulebooks()


class ErsConfig(AppConfig):
    name = "procurement.ers"
    verbose_name = "Emergency Response Service"

    def ready(self) -> None:
        post_migrate.connect(_install_rulebooks, sender=self)
