from django.db import models


class Installation(models.Model):
    """The single row of facts about this database."""

    is_demo = models.BooleanField(default=False)
    worker_seen_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return "Demo installation" if self.is_demo else "Installation"

    @classmethod
    def current(cls) -> "Installation":
        return cls.objects.filter(pk=1).first() or cls(pk=1)

    @classmethod
    def record(cls, **facts: object) -> None:
        cls.objects.update_or_create(pk=1, defaults=facts)
