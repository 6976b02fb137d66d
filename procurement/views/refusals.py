from typing import Any

from ercotas.core.errors import BadInput, Refusal


def refused(error: Refusal) -> dict[str, Any]:
    """The context in which `core/problems.html` shows a refusal."""
    return {"problems": error.problems} if isinstance(error, BadInput) else {"refusal": str(error)}
