from datetime import datetime

from django.conf import settings
from django.db import models
from django.urls import reverse


class NoticeQuerySet(models.QuerySet["Notice"]):
    def mail_due(self, now: datetime) -> "NoticeQuerySet":
        return self.filter(mail_state=Notice.Mail.WAITING, mail_due_at__lte=now)

    def mail_failing(self) -> "NoticeQuerySet":
        return self.filter(mail_state__in=[Notice.Mail.WAITING, Notice.Mail.FAILED]).exclude(mail_error="")


class Notice(models.Model):
    """A message to one user, and how far its mail has got."""

    class Mail(models.TextChoices):
        NONE = "none", "Not mailed"
        WAITING = "waiting"
        SENT = "sent"
        FAILED = "failed"

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="notices")
    subject = models.CharField(max_length=255)
    body = models.TextField()
    url = models.CharField(max_length=255)
    created_at = models.DateTimeField()
    read_at = models.DateTimeField(null=True)
    mail_state = models.CharField(max_length=10, choices=Mail, default=Mail.NONE, db_index=True)
    mail_attempts = models.PositiveSmallIntegerField(default=0)
    mail_due_at = models.DateTimeField(null=True)
    mail_error = models.CharField(max_length=255, blank=True)

    objects = NoticeQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.subject

    def get_absolute_url(self) -> str:
        return reverse("notice", args=[self.pk])
