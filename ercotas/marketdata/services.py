"""Importing series: directly, or checked on the worker, previewed and then saved."""

from collections.abc import Sequence

from django.db.models import QuerySet
from django.urls import reverse

from ercotas.core import audit, clock, locks, runs, wording
from ercotas.core.errors import Refusal
from ercotas.core.models import Run, Upload, User
from ercotas.core.tabular import Source
from ercotas.marketdata import store
from ercotas.marketdata.layouts import Reading, read_series
from ercotas.marketdata.models import DataImport, ImportedFile
from ercotas.marketdata.report import Report, compare

IMPORT_LOCK = "market data import"


def import_sources(*, sources: Sequence[Source], user: User | None, timezone: str = "") -> DataImport:
    """Read files and save them at once, without a preview. Raises BadInput, having saved nothing."""
    reading = read_series(sources, timezone or None)
    with audit.acting(user, "Import market data"):
        uploads = [runs.store_upload(source=source, user=user) for source in sources]
        return _save(reading, uploads, user=user, timezone=timezone)


def start_check(*, sources: Sequence[Source], user: User, timezone: str = "") -> Run:
    """Queue the run that reads the files and previews what they would change."""
    with audit.acting(user, "Upload market data"):
        uploads = [runs.store_upload(source=source, user=user) for source in sources]
        return runs.start_run(
            title=f"Check {_named(uploads)}",
            handler=check_files,
            inputs={"uploads": [upload.pk for upload in uploads], "timezone": timezone},
            user=user,
            back_url=reverse("marketdata:upload", query={"after": uploads[-1].pk, "timezone": timezone}),
        )


def start_save(*, preview: Run, user: User) -> Run:
    """Queue the run that saves what a preview showed. Confirming twice gives the same run."""
    with audit.acting(user, "Confirm market data"):
        locks.lock_until_commit("market data preview", preview.pk)
        saves = _runs_of(save_files).filter(inputs__preview=preview.pk)
        return saves.filter(state__in=[*Run.UNFINISHED, Run.State.DONE]).first() or runs.start_run(
            title=f"Import {_named(list(uploads_of(preview).defer('content')))}",
            handler=save_files,
            inputs={"preview": preview.pk},
            user=user,
            back_url=reverse("marketdata:upload"),
        )


def previews() -> QuerySet[Run]:
    return _runs_of(check_files).filter(state=Run.State.DONE)


def uploads_of(preview: Run) -> QuerySet[Upload]:
    return Upload.objects.filter(pk__in=preview.inputs["uploads"]).order_by("pk")


def check_files(run: Run, progress: runs.Progress) -> runs.Outcome:
    reading = _read(list(uploads_of(run)), run.inputs["timezone"], progress)
    progress(70, "Comparing with the stored values.")
    report = compare(reading, version=store.latest_version())
    url = reverse("marketdata:preview", args=[run.pk])
    return runs.Outcome(f"Checked: {_counts(report)}.", url, report)


def save_files(run: Run, progress: runs.Progress) -> runs.Outcome:
    preview = previews().get(pk=run.inputs["preview"])
    uploads, timezone = list(uploads_of(preview)), preview.inputs["timezone"]
    reading = _read(uploads, timezone, progress)
    progress(70, "Saving.")
    saved = _save(reading, uploads, user=run.created_by, timezone=timezone, preview=preview)
    return runs.Outcome(f"Saved {_counts(saved.report)}.", saved.get_absolute_url())


def _read(uploads: Sequence[Upload], timezone: str, progress: runs.Progress) -> Reading:
    progress(10, f"Reading {_named(uploads)}.")
    return read_series((upload.source() for upload in uploads), timezone or None)


def _save(
    reading: Reading,
    uploads: Sequence[Upload],
    *,
    user: User | None,
    timezone: str,
    preview: Run | None = None,
) -> DataImport:
    # Held to the commit, so that no version appears before an earlier one, and each builds on the last.
    locks.lock_until_commit(IMPORT_LOCK)
    if preview and store.changed_since(preview.result["version"], reading.series):
        raise Refusal(
            "Another import has changed some of these values since the preview. "
            "Upload the files again to see what they would change now."
        )
    report = compare(reading, version=store.latest_version())
    saved = DataImport.objects.create(
        version=report["version"] + 1,
        created_by=user,
        created_at=clock.now(),
        preview=preview,
        timezone=timezone,
        new_count=report["new"],
        corrected_count=report["corrected"],
        report=report,
    )
    ImportedFile.objects.bulk_create(ImportedFile(data_import=saved, upload=upload) for upload in uploads)
    for series in reading.series:
        store.append(saved, series)
    return saved


def _runs_of(handler: runs.Handler) -> QuerySet[Run]:
    return Run.objects.filter(handler=f"{handler.__module__}.{handler.__name__}")


def _named(uploads: Sequence[Upload]) -> str:
    return uploads[0].name if len(uploads) == 1 else wording.count(len(uploads), "market data file")


def _counts(report: Report) -> str:
    return (
        f"{wording.count(report['new'], 'new value')} and {wording.count(report['corrected'], 'correction')}"
    )
