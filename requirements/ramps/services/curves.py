"""Power curves: checked, previewed, then saved."""

from ercotas.core import audit, clock, locks, runs
from ercotas.core.errors import Refusal
from ercotas.core.models import Upload, User
from ercotas.core.tabular import Source
from requirements.ramps.files import read_curve
from requirements.ramps.models import PowerCurve


def check_file(*, user: User, source: Source) -> Upload:
    """Keep a file for its preview, unless it has problems."""
    read_curve(source)
    with audit.acting(user, "Upload a power curve"):
        return runs.store_upload(source=source, user=user)


def save_curve(
    *, user: User, upload: Upload, name: str, cut_in: float | None = None, cut_out: float | None = None
) -> PowerCurve:
    curve = read_curve(upload.source(), cut_in, cut_out)
    with audit.acting(user, "Save a power curve"):
        locks.lock_until_commit("power curves")
        if PowerCurve.objects.filter(name__iexact=name).exists():
            raise Refusal(f"A power curve is already called {name}. Choose another name.")
        return PowerCurve.objects.create(
            name=name,
            points=curve.points,
            cut_in=curve.cut_in,
            cut_out=curve.cut_out,
            upload=upload,
            created_by=user,
            created_at=clock.now(),
        )
