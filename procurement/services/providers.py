"""Who acts for a provider, and telling them things."""

from collections.abc import Iterable

from ercotas.core import notices
from ercotas.core.errors import Refusal
from ercotas.core.models import Role, User
from procurement.models import Provider


def provider_of(user: User) -> Provider | None:
    if user.role != Role.PROVIDER:
        return None
    return Provider.objects.filter(memberships__user=user).first()


def acting_provider(user: User) -> Provider:
    provider = provider_of(user)
    if provider is None:
        raise Refusal("Your login does not belong to a provider yet. Ask staff to link it to one.")
    if not provider.is_active:
        raise Refusal(f"{provider} is not active. Ask staff to activate it.")
    return provider


def tell_providers(*, subject: str, body: str, url: str, only: Iterable[Provider] | None = None) -> None:
    users = User.objects.filter(role=Role.PROVIDER, is_active=True, membership__provider__is_active=True)
    if only is not None:
        users = users.filter(membership__provider__in=only)
    notices.notify(users=users, subject=subject, body=body, url=url)
