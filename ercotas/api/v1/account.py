"""The caller, and the resources that it can offer."""

from datetime import datetime
from typing import Any

from ninja import Router, Schema

from ercotas.api.v1.auth import PROVIDERS
from ercotas.api.v1.errors import answers
from ercotas.api.v1.fields import paged
from ercotas.core import clock
from ercotas.core.access import Request
from procurement import models
from procurement.services.providers import provider_of

router = Router(tags=["Account"])


class Caller(Schema):
    username: str
    role: str
    provider: str | None
    now: datetime


class Resource(Schema):
    code: str
    name: str
    is_active: bool


@router.get("/me", response=answers(Caller))
def who_am_i(request: Request) -> Any:
    """The token's owner, and the time by the clock that judges deadlines."""
    user, provider = request.user, provider_of(request.user)
    code = provider.code if provider else None
    return {"username": user.username, "role": user.role, "provider": code, "now": clock.now()}


@router.get("/resources", response=answers(list[Resource]), auth=PROVIDERS)
@paged
def list_resources(request: Request) -> Any:
    return models.Resource.objects.filter(provider__memberships__user=request.user)
