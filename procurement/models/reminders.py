from django.db import models

from procurement.models.windows import Window


class Reminder(models.Model):
    """Providers have been reminded of this deadline. An extension is a new deadline."""

    window = models.ForeignKey(Window, models.CASCADE, related_name="+", db_index=False)
    closes_at = models.DateTimeField("deadline")

    class Meta:
        constraints = [models.UniqueConstraint("window", "closes_at", name="one_reminder_per_deadline")]

    def __str__(self) -> str:
        return f"Reminder for {self.window}"
