"""Whether any worker is alive, for the warning that staff see on every page."""

from datetime import datetime, timedelta

from django.utils import timezone

from ercotas.core import locks
from ercotas.core.models import Run

SILENCE = timedelta(seconds=60)

_serving_since: datetime | None = None


def start_serving() -> None:
    """Workers that start with the web server get the same time to answer as any other."""
    global _serving_since
    _serving_since = timezone.now()


def workers_are_silent(seen_at: datetime | None) -> bool:
    lately = timezone.now() - SILENCE
    expected_since = max(filter(None, [seen_at, _serving_since]), default=None)
    if expected_since is None or expected_since > lately:
        return False
    # Workers that are full of long runs have no room for the sweep, but those runs show them alive.
    return not (locks.any_held("run") or Run.objects.filter(finished_at__gt=lately).exists())
