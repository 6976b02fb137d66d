"""Keeps typed text from running as a formula when a CSV export is opened in a spreadsheet."""

import re

# Text that already starts with apostrophes gets one more, so that taking one off is always right.
_RISKY = re.compile(r"'*(?:\s*[-=+@＝＋－＠]|[\t\r\n])")
_NEGATIVE = re.compile(r"-[0-9]+(?:\.[0-9]+)?")


def guard(text: str) -> str:
    return f"'{text}" if _RISKY.match(text) and not _NEGATIVE.fullmatch(text) else text


def unguard(text: str) -> str:
    if text.startswith("'") and _RISKY.match(text):
        return text[1:]
    return text
