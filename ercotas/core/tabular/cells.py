"""Parsers of one cell. Each takes a raw cell, and raises ValueError with a sentence for the user."""

import datetime as dt
import re
import unicodedata
from collections.abc import Callable
from decimal import Context, Decimal

from ercotas.core.tabular import dates

_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\ud800-\udfff]"
)
# Dashes and full-width forms. NFKC would go too far: it turns 5² into 52.
_TO_ASCII = dict.fromkeys(map(ord, "‐‑‒–—−"), "-") | {0xFEE0 + n: chr(n) for n in range(0x21, 0x7F)}
_PLAIN = re.compile(r"[0-9]{1,15}(?:\.[0-9]{1,6})?")
_SIGNED = re.compile(r"(?P<sign>[-+]?)\$? ?(?P<digits>[\d.][\d.,'’ ]*?)(?P<power>[eE][-+]?\d{1,3})? ?\$?")
_DIGITS = re.compile(r"(?:\d+|[1-9]\d{0,2}([,'’ ])\d{3}(?:\1\d{3})*)(?:\.\d*)?|\.\d+")
_GROUPING = str.maketrans("", "", ",'’ ")
_BOOLEANS = dict.fromkeys(("YES", "Y", "TRUE", "T", "1", "1.0"), True) | dict.fromkeys(
    ("NO", "N", "FALSE", "F", "0", "0.0"), False
)
_LARGEST = 10**15
_MOST_PLACES = 40


def text(cell: object) -> str:
    """The cell as a spreadsheet would show it, trimmed. The other parsers start from this."""
    if isinstance(cell, str):
        if cell.isascii() and cell.isprintable():
            return cell.strip()
        return unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).replace("\xa0", " ").strip()
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return f"{_without_noise(Decimal(f'{cell:.15g}')):f}"
    if isinstance(cell, dt.timedelta):  # How a workbook holds 24:00.
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    if isinstance(cell, dt.time):
        return cell.isoformat("seconds" if cell.second else "minutes")
    if isinstance(cell, dt.datetime) and cell.microsecond and cell.year < dt.MAXYEAR:
        # Stamps made by adding 1/24 down a column drift by milliseconds.
        return str((cell + dt.timedelta(seconds=0.5)).replace(microsecond=0))
    return str(cell)


def code(cell: object) -> str:
    return " ".join(text(cell).translate(_TO_ASCII).upper().split())


def _without_noise(value: Decimal) -> Decimal:
    """0.30000000000000004 is 0.3, and 0.0999999999999943 is 0.1. A third keeps all its digits."""
    _, digits, exponent = value.as_tuple()
    if len(digits) < 14 or not isinstance(exponent, int) or exponent > -7:
        return value
    rounded = value.normalize(Context(prec=12))
    return Decimal(f"{rounded:f}") if len(rounded.as_tuple().digits) <= 9 else value


def decimal(cell: object) -> Decimal:
    """`$1,234.50`, `(5.00)`, `.1` or `1.5E+3`, exactly."""
    if isinstance(cell, str) and _PLAIN.fullmatch(cell):
        return Decimal(cell)
    written = code(cell)
    if bracketed := re.fullmatch(r"(\$?) ?\( ?(.*?) ?\)", written):
        written = f"-{bracketed[1]}{bracketed[2]}"
    written = re.sub(r"^\$ ?-", "-$", written)
    match = _SIGNED.fullmatch(written) if len(written) <= 80 else None
    if not match or not _DIGITS.fullmatch(match["digits"]):
        if match and "," in written:
            raise ValueError("The comma is out of place. Write the number as 1234.50 or 1,234.50.")
        raise ValueError("This is not a number.")
    value = Decimal(match["sign"] + match["digits"].translate(_GROUPING) + (match["power"] or ""))
    if value.copy_abs() >= _LARGEST:
        raise ValueError("This number is too large.")
    if int(value.as_tuple().exponent) < -_MOST_PLACES:
        raise ValueError("This number has too many decimal places.")
    return _without_noise(Decimal(f"{value if value else value.copy_abs():f}"))


def integer(cell: object) -> int:
    top, bottom = decimal(cell).as_integer_ratio()
    if bottom != 1:
        raise ValueError("This must be a whole number.")
    return top


def number(
    *, places: int | None = None, minimum: Decimal | int | None = None, maximum: Decimal | int | None = None
) -> Callable[[object], Decimal]:
    """A decimal within bounds. One with too many places is refused, never rounded."""

    def parse(cell: object) -> Decimal:
        value = decimal(cell)
        if places is not None and 10**places % value.as_integer_ratio()[1]:
            if not places:
                raise ValueError("This must be a whole number.")
            raise ValueError(f"This must be in steps of {Decimal(1).scaleb(-places):f}.")
        if minimum is not None and value < minimum:
            raise ValueError(
                f"This must be at least {minimum:,}." if minimum else "This must not be negative."
            )
        if maximum is not None and value > maximum:
            raise ValueError(f"This must be at most {maximum:,}.")
        return value

    return parse


def boolean(cell: object) -> bool:
    if (value := _BOOLEANS.get(code(cell))) is None:
        raise ValueError("This must be yes or no.")
    return value


def choice(*codes: str) -> Callable[[object], str]:
    """One of `codes`, returned as spelt there. Case, spaces, hyphens and underscores do not matter."""

    def fold(cell: object) -> str:
        return re.sub(r"(?<=[A-Z])[-_ ]+(?=\w)", "", code(cell))

    known = {fold(each): each for each in codes}

    def parse(cell: object) -> str:
        if (found := known.get(fold(cell))) is None:
            raise ValueError(f"This must be one of {', '.join(codes)}.")
        return found

    return parse


def timestamp(cell: object) -> dt.datetime:
    """Aware only if the cell has an offset. `24:00` is midnight at the end of its day."""
    return dates.parse(text(cell).translate(_TO_ASCII))


def date(cell: object) -> dt.date:
    stamp = timestamp(cell)
    if stamp.time() != dt.time() or re.search("[ Tt]24:", text(cell)):
        raise ValueError("This must be a date without a time of day.")
    return stamp.date()
