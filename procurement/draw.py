"""The draw that orders equal prices. Anyone can repeat it with `sha256sum`."""

from collections.abc import Iterable
from hashlib import sha256


def sha256_hex(content: str | bytes) -> str:
    return sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def make_seed(secret: str, book_hash: str) -> str:
    """The secret is fixed before any offer and hidden until the book is, so neither side can steer this."""
    return sha256_hex(f"{secret}|{book_hash}")


def draw_key(seed: str, *parts: str) -> str:
    """The lowest key goes first. Codes count trimmed and in upper case; the seed counts as given."""
    return sha256_hex("|".join([seed, *[part.strip().upper() for part in parts]]))


def draw_keys(seed: str, scope: str, codes: Iterable[str]) -> list[bytes]:
    """`draw_key(seed, scope, code)` for many codes, as bytes, which sort in the same order."""
    prefix = f"{seed}|{scope.strip().upper()}|"
    return [sha256((prefix + code.strip().upper()).encode()).digest() for code in codes]
