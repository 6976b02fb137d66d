"""An empty installation lets whoever can read the server's console create the first staff user."""

from django.urls import reverse
from django.utils.crypto import salted_hmac

from ercotas.core.models import User


def token() -> str:
    return salted_hmac("first admin", "", algorithm="sha256").hexdigest()[:32]


def setup_path() -> str | None:
    return None if User.objects.exists() else f"{reverse('first_admin')}?token={token()}"
