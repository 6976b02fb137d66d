"""Publishing a market's draft."""

from ercotas.core import clock, wording
from ercotas.core.errors import Refusal
from ercotas.core.models import User
from procurement.models.drafts import Draft


def mark_published(*, user: User, draft: Draft, inputs_changed: bool) -> None:
    """Call this under the market's lock, having compared the inputs under it too."""
    draft.refresh_from_db(fields=["state", "published_at"])
    if draft.published_at:
        raise Refusal(f"These results were published on {wording.moment(draft.published_at)}.")
    if draft.state != Draft.State.DRAFT:
        raise Refusal("This draft has been replaced. Review the latest draft instead.")
    if inputs_changed:
        raise Refusal("The inputs have changed since this draft was made. Run the clearing again.")
    draft.state, draft.published_at, draft.published_by = Draft.State.PUBLISHED, clock.now(), user
    draft.save(update_fields=["state", "published_at", "published_by"])
