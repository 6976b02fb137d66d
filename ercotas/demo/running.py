"""The demo loads in one transaction, so it carries its runs out itself rather than wait for a worker."""

from ercotas.core import runs
from ercotas.core.errors import Refusal
from ercotas.core.models import Run


def finish(run: Run) -> Run:
    run = runs.execute(run.pk)
    if run.state != Run.State.DONE:
        raise Refusal(f"The demo could not finish “{run.title}”: {run.summary} {' '.join(run.problems[:3])}")
    return run
