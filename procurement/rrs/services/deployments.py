"""Deployments: recorded, corrected, and judged on their telemetry."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from ercotas.core import audit, clock, locks, runs, wording
from ercotas.core.errors import Refusal
from ercotas.core.market_time import HOUR, MARKET_ZONE, day_hours, day_start
from ercotas.core.models import Upload, User
from ercotas.core.previews import fingerprint
from ercotas.core.tabular import Source
from procurement.models import Provider
from procurement.rrs.models import Deployment, Hour
from procurement.rrs.rules.performance import Reading, judge
from procurement.rrs.watch_files import read_telemetry

LOCK = "deployments"
LONGEST = timedelta(hours=25)
MARGIN = timedelta(minutes=10)  # of telemetry kept on each side; armed load peaks before the instruction


def record(
    *,
    user: User,
    provider: Provider,
    instructed_at: datetime,
    ended_at: datetime,
    requested_mw: Decimal,
    declared_mw: Decimal,
    ending: str = Deployment.Ending.RECALL,
    load_limit_mw: Decimal | None = None,
    longest_gap_seconds: int = 60,
    correcting: Deployment | None = None,
    reason: str = "",
) -> Deployment:
    """Record a deployment, or correct one and judge it again."""
    instructed_at, ended_at = instructed_at.astimezone(UTC), ended_at.astimezone(UTC)
    if not instructed_at < ended_at <= instructed_at + LONGEST:
        raise Refusal("The end must come after the instruction, and within 25 hours of it.")
    with audit.acting(user, f"Correct a deployment: {reason}" if correcting else "Record a deployment"):
        locks.lock_until_commit(LOCK)
        if instructed_at > clock.now():
            raise Refusal("The instruction's time is in the future.")
        deployment = Deployment.objects.get(pk=correcting.pk) if correcting else Deployment()
        if Deployment.objects.exclude(pk=deployment.pk).filter(
            provider=provider, instructed_at=instructed_at
        ):
            raise Refusal(f"{provider} already has a deployment at {wording.moment(instructed_at)}.")
        deployment.provider, deployment.ending = provider, ending
        deployment.instructed_at, deployment.ended_at = instructed_at, ended_at
        deployment.requested_mw, deployment.declared_mw = requested_mw, declared_mw
        deployment.load_limit_mw = _load_limit(instructed_at) if load_limit_mw is None else load_limit_mw
        deployment.longest_gap_seconds = longest_gap_seconds
        _judge_and_save(deployment)
    return deployment


def _load_limit(at: datetime) -> Decimal:
    day = at.astimezone(MARKET_ZONE).date()
    label = day_hours(day)[(at - day_start(day)) // HOUR].label
    hours = Hour.objects.filter(day__is_study=False, day__date=day, label=label)
    if hour := hours.first():
        return hour.load_limit_mw
    raise Refusal("No operating day covers that time, so type its load limit.")


def readings(deployment: Deployment, upload: Upload) -> list[Reading]:
    return _around(deployment, read_telemetry(upload.source()))


def _around(deployment: Deployment, found: Sequence[Reading]) -> list[Reading]:
    first, last = deployment.instructed_at - MARGIN, deployment.ended_at + MARGIN
    return [reading for reading in found if first <= reading.at <= last]


def check_telemetry(*, user: User, deployment: Deployment, source: Source) -> Upload:
    """Keep a file for its preview, unless it has problems or is of another time."""
    found = read_telemetry(source)
    if not _around(deployment, found):
        raise Refusal(
            f"The readings run from {wording.moment(found[0].at)} to {wording.moment(found[-1].at)}, but the "
            f"instruction came at {wording.moment(deployment.instructed_at)}. "
            "Times without a UTC offset are read as Central time."
        )
    with audit.acting(user, "Upload telemetry"):
        return runs.store_upload(source=source, user=user)


def basis(deployment: Deployment) -> list[object]:
    """What a preview rests on, beside its file."""
    return [deployment.instruction(), deployment.telemetry_id]


def save_telemetry(*, user: User, deployment: Deployment, upload: Upload, previewed: str = "") -> Deployment:
    with audit.acting(user, f"Judge a deployment on {upload.name} (upload {upload.pk})"):
        locks.lock_until_commit(LOCK)
        deployment = Deployment.objects.get(pk=deployment.pk)
        if deployment.telemetry_id == upload.pk:
            return deployment
        if previewed and previewed != fingerprint(basis(deployment)):
            raise Refusal("The deployment has changed since the preview. Look again, then save.")
        deployment.telemetry = upload
        _judge_and_save(deployment)
    return deployment


def _judge_and_save(deployment: Deployment) -> None:
    if deployment.telemetry:
        found = judge(deployment.instruction(), readings(deployment, deployment.telemetry))
        deployment.verdict = found.verdict.value
        deployment.has_gaps, deployment.is_over_armed = bool(found.gaps), bool(found.over_armed)
    deployment.save()
