"""What the home page tells a user to do next."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime

from ercotas.core.models import User


@dataclass(frozen=True)
class Todo:
    area: str
    title: str
    detail: str
    url: str
    button: str
    due_at: datetime | None = None


TodoSource = Callable[[User], Iterable[Todo]]
