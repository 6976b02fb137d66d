"""The scheduler's steps, each of which succeeds or fails alone."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from ercotas.core.errors import Refusal

logger = logging.getLogger(__name__)


@contextmanager
def on_its_own(subject: object) -> Iterator[None]:
    """A step that fails is due again at the next tick, and must not hold up the other windows meanwhile."""
    try:
        yield
    except Refusal as overtaken:
        logger.info("Staff or another worker got to %s first: %s", subject, overtaken)
    except Exception:
        logger.exception("The scheduled step for %s failed, and will be tried again", subject)
