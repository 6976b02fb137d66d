"""Rate limits. The counts are in the database, so that they hold across web processes."""

import math
from datetime import timedelta

from django.db import connection

from ercotas.api.models import RequestCount
from ercotas.core import clock

MINUTE = timedelta(minutes=1)
_COUNT = """
    INSERT INTO api_requestcount AS seen (caller, resets_at, count) VALUES (%(caller)s, %(later)s, 1)
    ON CONFLICT (caller) DO UPDATE SET
        count = CASE WHEN seen.resets_at <= %(now)s THEN 1 ELSE seen.count + 1 END,
        resets_at = CASE WHEN seen.resets_at <= %(now)s THEN %(later)s ELSE seen.resets_at END
    RETURNING count, resets_at
"""


def count_request(*, caller: str, allowed: int, per: timedelta = MINUTE) -> int:
    """The seconds for which the caller must wait, or 0 if this request is within its limit."""
    now = clock.now()
    with connection.cursor() as cursor:
        cursor.execute(_COUNT, {"caller": caller, "now": now, "later": now + per})
        count, resets_at = cursor.fetchone()
    if count == 1:
        RequestCount.objects.filter(resets_at__lt=now - MINUTE).delete()
    return math.ceil((resets_at - now).total_seconds()) if count > allowed else 0
