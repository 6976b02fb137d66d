"""Importing series: directly, or checked on the worker, previewed and then saved."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from datetime import datetime

from django.db.models import QuerySet
from django.urls import reverse

from ercotas.core import audit, clock, locks, runs, wording
from ercotas.core.errors import BadInput, Refusal
from ercotas.core.models import Run, Upload, User
from ercotas.core.tabular import Source
from ercotas.marketdata import store
from ercotas.marketdata.layouts import Reading, read_series
from ercotas.marketdata.layouts.mapping import ColumnMapping, sample
from ercotas.marketdata.layouts.reading import UNRECOGNISED, unrecognised
from ercotas.marketdata.models import DataImport, Exclusion, ImportedFile, SavedMapping
from ercotas.marketdata.report import Report, compare

IMPORT_LOCK = "market data import"
SAMPLE_ROWS = 6
MOST_MAPPED_COLUMNS = 300


def import_sources(*, sources: Sequence[Source], user: User | None, timezone: str = "") -> DataImport:
    """Read files and save them at once, without a preview. Raises BadInput, having saved nothing."""
    reading = read_series(sources, timezone or None, saved=_saved_mappings())
    with audit.acting(user, "Import market data"):
        uploads = [runs.store_upload(source=source, user=user) for source in sources]
        return _save(reading, uploads, user=user, timezone=timezone)


def start_check(*, sources: Sequence[Source], user: User, timezone: str = "") -> Run:
    """Queue the run that reads the files and previews what they would change."""
    with audit.acting(user, "Upload market data"):
        uploads = [runs.store_upload(source=source, user=user) for source in sources]
        back = reverse("marketdata:upload", query={"after": uploads[-1].pk, "timezone": timezone})
        return _start_check(uploads, timezone, _saved_mappings(), user=user, back=back)


def start_mapped_check(*, unmapped: Run, mapping: ColumnMapping, user: User) -> Run:
    """Check a run's files again with one more mapping. One with a name is kept once its import is saved."""
    with audit.acting(user, "Map market data"):
        uploads = list(uploads_of(unmapped).defer("content"))
        back = reverse("marketdata:map", args=[unmapped.pk])
        mappings = [*_mappings_of(unmapped), mapping]
        return _start_check(uploads, unmapped.inputs["timezone"], mappings, user=user, back=back)


def _start_check(
    uploads: Sequence[Upload], timezone: str, mappings: Sequence[ColumnMapping], *, user: User, back: str
) -> Run:
    inputs = {"uploads": [upload.pk for upload in uploads], "timezone": timezone}
    return runs.start_run(
        title=f"Check {_named(uploads)}",
        handler=check_files,
        inputs=inputs | {"mappings": [asdict(mapping) for mapping in mappings]},
        user=user,
        back_url=back,
    )


def _saved_mappings() -> list[ColumnMapping]:
    return [row.mapping() for row in SavedMapping.objects.filter(in_use=True).order_by("-pk")]


def _mappings_of(run: Run) -> list[ColumnMapping]:
    return [ColumnMapping(**fields) for fields in run.inputs.get("mappings", [])]


def _keep_mappings(mappings: Sequence[ColumnMapping]) -> None:
    for mapping in mappings:
        columns = asdict(mapping)
        name, header = columns.pop("name"), columns.pop("header")
        if name:
            SavedMapping.objects.get_or_create(name=name, defaults={"header": header, "columns": columns})


def exclude(*, name: str, start: datetime, end: datetime, reason: str, user: User | None) -> Exclusion:
    """Leave [start, end) of a series out of later studies."""
    if start >= end:
        raise Refusal("The stretch must end after it starts.")
    with audit.acting(user, "Exclude market data"):
        locks.lock_until_commit(IMPORT_LOCK)
        if any(one.start <= start and end <= one.end for one in store.exclusions([name], start, end)):
            raise Refusal("This stretch is excluded already.")
        return Exclusion.objects.create(
            name=name, start=start, end=end, reason=reason, created_by=user, created_at=clock.now()
        )


def lift(*, exclusion: Exclusion, reason: str, user: User) -> None:
    with audit.acting(user, "Lift an exclusion"):
        in_force = Exclusion.objects.filter(pk=exclusion.pk, lifted_at=None)
        if not in_force.update(lifted_by=user, lifted_at=clock.now(), lifted_reason=reason):
            raise Refusal("This exclusion has been lifted already.")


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
    return _runs_of(check_files).filter(state=Run.State.DONE, result__has_key="series")


def awaiting_a_mapping() -> QuerySet[Run]:
    return _runs_of(check_files).filter(state=Run.State.DONE, result__has_key="header")


def uploads_of(preview: Run) -> QuerySet[Upload]:
    return Upload.objects.filter(pk__in=preview.inputs["uploads"]).order_by("pk")


def check_files(run: Run, progress: runs.Progress) -> runs.Outcome:
    uploads = list(uploads_of(run))
    try:
        reading = _read(uploads, run, progress)
    except BadInput as error:
        if any(problem.message == UNRECOGNISED for problem in error.problems):
            for upload in uploads:
                if outcome := _ask_for_mapping(run, upload):
                    return outcome
        raise
    progress(70, "Comparing with the stored values.")
    report = compare(reading, version=store.latest_version())
    url = reverse("marketdata:preview", args=[run.pk])
    return runs.Outcome(f"Checked: {_counts(report)}.", url, report)


def _ask_for_mapping(run: Run, upload: Upload) -> runs.Outcome | None:
    sheet = unrecognised(upload.source(), _mappings_of(run))
    header, rows = sample(sheet, rows=SAMPLE_ROWS) if sheet else ([], [])
    if sheet is None or not rows or not 2 <= len(header) <= MOST_MAPPED_COLUMNS:
        return None
    return runs.Outcome(
        f"The layout of {sheet.name} is not known. Map its columns.",
        reverse("marketdata:map", args=[run.pk]),
        {"file": sheet.name, "header": header, "rows": rows},
    )


def save_files(run: Run, progress: runs.Progress) -> runs.Outcome:
    preview = previews().get(pk=run.inputs["preview"])
    uploads, timezone = list(uploads_of(preview)), preview.inputs["timezone"]
    reading = _read(uploads, preview, progress)
    progress(70, "Saving.")
    saved = _save(reading, uploads, user=run.created_by, timezone=timezone, preview=preview)
    _keep_mappings(_mappings_of(preview))
    return runs.Outcome(f"Saved {_counts(saved.report)}.", saved.get_absolute_url())


def _read(uploads: Sequence[Upload], check: Run, progress: runs.Progress) -> Reading:
    def sources() -> Iterator[Source]:
        for done, upload in enumerate(uploads):
            progress(10 + 60 * done // len(uploads), f"Reading {upload.name}.")
            yield upload.source()

    return read_series(sources(), check.inputs["timezone"] or None, saved=_mappings_of(check))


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
