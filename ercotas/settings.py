"""Settings, from the environment (see docs/operations.md). Importing them starts nothing."""

from importlib.machinery import PathFinder
from pathlib import Path
from urllib.parse import unquote, urlsplit

import environ
import pghistory

from ercotas import home

env = environ.Env()

ERCOTAS_HOME = home.data_folder()
ERCOTAS_DEMO = env.bool("ERCOTAS_DEMO", False)
SECRET_KEY = env.str("SECRET_KEY", "") or home.secret_key(ERCOTAS_HOME)
DEBUG = env.bool("ERCOTAS_DEBUG", False)

# The address by which people reach the site. An https one means that a TLS proxy stands in front.
SITE_URL = env.str("SITE_URL", "http://127.0.0.1:8000").rstrip("/")
_site = urlsplit(SITE_URL)
ALLOWED_HOSTS = [_site.hostname, "127.0.0.1", "localhost", *env.list("ALLOWED_HOSTS", default=[])]
if _site.scheme == "https":
    CSRF_TRUSTED_ORIGINS = [f"https://{_site.netloc}"]
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

# Ours come first, so that their templates override the admin's.
INSTALLED_APPS = [
    "ercotas",
    "ercotas.core",
    "ercotas.marketdata",
    "requirements",
    "requirements.ramps",
    "procurement",
    "procurement.ers",
    "procurement.rrs",
    "ercotas.api",
    "ercotas.core.admin_site.AdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.humanize",
    "django.contrib.postgres",
    "pghistory",
    "pgtrigger",
    "django_tables2",
    "django_filters",
    "django_htmx",
    "axes",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "ercotas.core.middleware.content_security_policy",
    "ercotas.core.middleware.upload_limit",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "pghistory.middleware.HistoryMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "ercotas.urls"
WSGI_APPLICATION = "ercotas.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [(home.CHECKOUT or Path(__file__).parent) / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "ercotas.core.navigation.context",
            ],
            "builtins": ["ercotas.core.templatetags.ui"],
        },
    }
]
TIME_ZONE = "America/Chicago"
USE_I18N = False

# An offer grid posts several fields for each resource and period.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 200_000
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 2**20

# Static files are served from where they are installed, so there is no collectstatic step.
STATIC_URL = "/static/"
# Found without importing them, which would slow every start.
STATICFILES_DIRS = [
    (package, Path(spec.origin).parent / folder)
    for package, folder in [("plotly", "package_data"), ("ninja", "static/ninja")]
    if (spec := PathFinder.find_spec(package)) and spec.origin
]
WHITENOISE_USE_FINDERS = True

_database = env.db_url_config(env.str("DATABASE_URL", "") or home.embedded_url(ERCOTAS_HOME, "ercotas"))
_database["HOST"] = unquote(_database["HOST"])  # a socket's folder
_database.setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
DATABASES = {"default": {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True, **_database}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
PGHISTORY_APPEND_ONLY = True
PGHISTORY_CREATED_AT_FUNCTION = "clock_timestamp()"  # keeps the order of changes within one transaction
PGHISTORY_DEFAULT_TRACKERS = (pghistory.InsertEvent(), pghistory.UpdateEvent(), pghistory.DeleteEvent())
PGHISTORY_CONTEXT_FIELD = pghistory.ContextJSONField()

FILTERS_EMPTY_CHOICE_LABEL = "Any"

AUTH_USER_MODEL = "core.User"
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
_validators = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_validators}.UserAttributeSimilarityValidator"},
    {"NAME": f"{_validators}.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": f"{_validators}.CommonPasswordValidator"},
    {"NAME": f"{_validators}.NumericPasswordValidator"},
]
PASSWORD_RESET_TIMEOUT = 3600
# Lock the name, not the address: behind a proxy, everyone has the same one. axes.W006 asks otherwise.
AXES_LOCKOUT_PARAMETERS = ["username"]
SILENCED_SYSTEM_CHECKS = ["axes.W006"]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25  # hours
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "registration/locked.html"

API_REQUESTS_PER_MINUTE = env.int("API_REQUESTS_PER_MINUTE", 300)
API_FAILURES_PER_MINUTE = env.int("API_FAILURES_PER_MINUTE", 20)

if _mail_url := env.str("EMAIL_URL", ""):
    globals().update(env.email_url_config(_mail_url))
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = ERCOTAS_HOME / "mail"
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.str("DEFAULT_FROM_EMAIL", "ercotas@localhost")

CELERY_BROKER_URL = env.str("CELERY_BROKER_URL", "") or "database://"
CELERY_TASK_DEFAULT_QUEUE = env.str("CELERY_TASK_DEFAULT_QUEUE", "") or "celery"
CELERY_TASK_ACKS_LATE = True
CELERY_TASK_REJECT_ON_WORKER_LOST = True
CELERY_TASK_IGNORE_RESULT = True
# Publishing gives up at once, so that no page hangs on the broker: the sweep queues a lost run again.
CELERY_TASK_PUBLISH_RETRY_POLICY = {"max_retries": 1, "interval_start": 0}
CELERY_BROKER_CONNECTION_TIMEOUT = 2
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "max_retries": 0,
    "visibility_timeout": 300,
    "socket_connect_timeout": 2,
    "socket_timeout": 2,
    "confirm_publish": True,
}
# A worker, though, waits for its broker for ever.
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_REDIRECT_STDOUTS = False  # or a dying child's last words would depend on LOG_LEVEL
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"  # keeps no file, so it needs no disk
CELERY_BEAT_SCHEDULE = {
    # They expire so as not to pile up, but not so soon that a busy queue would never reach one in time.
    task: {"task": task, "schedule": seconds, "options": {"expires": max(seconds, 120)}}
    for task, seconds in [
        ("ercotas.core.tasks.sweep", 15),
        ("procurement.tasks.tick", 5),
        ("requirements.tasks.start_due_study", 300),
    ]
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": env.str("LOG_LEVEL", "WARNING").upper()},
    "loggers": {"django": {"handlers": [], "level": "NOTSET"}, "django.request": {"level": "ERROR"}},
}
