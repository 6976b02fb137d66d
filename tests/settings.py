import atexit
import os
import shutil
import tempfile

from ercotas.cli import collect_garbage_less_often

collect_garbage_less_often()

# Whatever the shell names, tests never reach a developer's own data or services.
for _name in ("DATABASE_URL", "CELERY_BROKER_URL", "EMAIL_URL", "SITE_URL", "SECRET_KEY", "ERCOTAS_DEMO"):
    os.environ.pop(_name, None)
os.environ["ERCOTAS_HOME"] = tempfile.mkdtemp(prefix="ercotas-test-")
os.chmod(os.environ["ERCOTAS_HOME"], 0o711)  # noqa: PTH101
atexit.register(shutil.rmtree, os.environ["ERCOTAS_HOME"], ignore_errors=True)

from ercotas.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
EMAIL_BACKEND = "django.core.mail.backends.locmem.EmailBackend"
CELERY_BROKER_URL = "memory://"
WHITENOISE_AUTOREFRESH = True  # or every test client would list all the static files
