"""Rows of totals or units, which spreadsheets keep beside their data.

They are named, never skipped: Total can be a provider's name, and a row that says kW changes every figure.
"""

import re
from collections.abc import Iterable

from ercotas.core.tabular import cells
from ercotas.core.tabular.notation import looks_numeric

_TOTAL = re.compile(r"(?:grand |sub-?)?(?:totals?|sum|average):?", re.IGNORECASE)
_UNIT = re.compile(r"[(\[]?(?:[kmg]wh?|%|h|hours|m/s|-|(?:\$|usd)(?:/.+)?)[)\]]?", re.IGNORECASE)


def explain(line: Iterable[object], *, is_first: bool) -> str | None:
    """What to tell the user about a row that could not be read, if it is one of these."""
    texts = [text for text in map(cells.text, line) if text]
    if texts and _TOTAL.fullmatch(texts[0]) and all(map(looks_numeric, texts[1:])):
        return "This looks like a row of totals. Delete it."
    if is_first and any(map(_UNIT.fullmatch, texts)) and not any(re.search(r"\d", text) for text in texts):
        return (
            "This looks like a row of units. Check that power is in MW and money in dollars, and delete it."
        )
    return None
