"""Registrations of load resources: checked, previewed, then saved."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from ercotas.core import audit, locks, runs
from ercotas.core.errors import Refusal
from ercotas.core.models import Upload, User
from ercotas.core.previews import fingerprint
from ercotas.core.tabular import Source
from procurement.models import Resource
from procurement.rrs.models import Registration
from procurement.rrs.rules.registration import Entry
from procurement.rrs.watch_files import read_registrations

LOCK = "load registrations"


class Change(NamedTuple):
    resource: str
    qse: str
    effective_date: date
    old_mw: Decimal | None
    mw: Decimal

    @property
    def outcome(self) -> str:
        return "New" if self.old_mw is None else "Same" if self.old_mw == self.mw else "Changed"


def entries() -> list[Entry]:
    rows = Registration.objects.values_list("effective_date", "resource__code", "provider__code", "mw")
    return [Entry(*row) for row in rows]


def changes(source: Source) -> list[Change]:
    stored = {(each.resource, each.effective_date): each for each in entries()}
    found = []
    for new in read_registrations(source, dict(Resource.objects.values_list("code", "provider__code"))):
        old = stored.get((new.resource, new.effective_date))
        found.append(
            Change(new.resource, (old or new).qse, new.effective_date, old.mw if old else None, new.mw)
        )
    return found


def check(*, user: User, source: Source) -> Upload:
    """Keep a file that reads without fault, for its preview."""
    changes(source)
    with audit.acting(user, "Upload load registrations"):
        return runs.store_upload(source=source, user=user)


def save(*, user: User, upload: Upload, previewed: str = "") -> None:
    with audit.acting(user, f"Load registrations from {upload.name} (upload {upload.pk})"):
        locks.lock_until_commit(LOCK)
        found = changes(upload.source())
        wanted = [change for change in found if change.outcome != "Same"]
        if wanted and previewed and previewed != fingerprint(found):
            raise Refusal("Some of these figures have changed since the preview. Look again, then save.")
        resources = Resource.objects.in_bulk({change.resource for change in wanted}, field_name="code")
        Registration.objects.bulk_create(
            [
                Registration(
                    resource=resources[each.resource],
                    provider_id=resources[each.resource].provider_id,
                    effective_date=each.effective_date,
                    mw=each.mw,
                )
                for each in wanted
            ],
            update_conflicts=True,
            unique_fields=["resource", "effective_date"],
            update_fields=["mw"],
        )
