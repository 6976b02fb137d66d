"""The draw that orders equal prices. Anyone can repeat it with `sha256sum`."""

from collections.abc import Callable
from hashlib import sha256


def sha256_hex(content: str | bytes) -> str:
    return sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def make_seed(secret: str, book_hash: str) -> str:
    """The secret is fixed before any offer and hidden until the book is, so neither side can steer this."""
    return sha256_hex(f"{secret}|{book_hash}")


def draw(seed: str, *scope: str) -> Callable[[str], str]:
    """Gives each code its key, the hash of `seed|scope|code`. The lowest key goes first.

    Codes count trimmed and in upper case; the seed counts as given.
    """
    prefix = "|".join([seed, *(part.strip().upper() for part in scope), ""])
    return lambda code: sha256((prefix + code.strip().upper()).encode()).hexdigest()
