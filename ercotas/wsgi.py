import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ercotas.settings")
application = get_wsgi_application()

from ercotas.core import liveness  # noqa: E402 (it needs the apps loaded)

liveness.start_serving()
