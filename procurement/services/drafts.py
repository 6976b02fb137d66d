"""Publishing a market's draft."""

from ercotas.core import clock, wording
from ercotas.core.errors import Refusal
from ercotas.core.models import User
from procurement.models.drafts import BaseDraft


def mark_published(
    *, user: User, draft: BaseDraft, inputs_hash: str, replacing: BaseDraft | None = None
) -> None:
    """Call this under the market's lock, with the hash of the inputs as they now stand."""
    draft.refresh_from_db(fields=["state", "published_at"])
    if draft.published_at:
        raise Refusal(f"These results were published on {wording.moment(draft.published_at)}.")
    if draft.state == BaseDraft.State.WHAT_IF:
        raise Refusal("A what-if cannot be published.")
    if draft.state != BaseDraft.State.DRAFT:
        raise Refusal("This draft has been replaced. Review the latest draft instead.")
    if draft.inputs_hash != inputs_hash:
        raise Refusal("The inputs have changed since this draft was made. Make a new one.")
    if replacing:
        replacing.state = BaseDraft.State.SUPERSEDED
        replacing.save(update_fields=["state"])
    draft.state, draft.published_at, draft.published_by = BaseDraft.State.PUBLISHED, clock.now(), user
    draft.save(update_fields=["state", "published_at", "published_by"])
