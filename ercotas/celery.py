"""The Celery app. Import it where a task is queued, not from the package: file commands must start fast."""

import os

from celery import Celery
from kombu.transport import TRANSPORT_ALIASES

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ercotas.settings")
TRANSPORT_ALIASES["database"] = "ercotas.broker:Transport"

app = Celery("ercotas")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()  # the current app is per thread, and the web server has many
