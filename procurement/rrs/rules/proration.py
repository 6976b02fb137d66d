"""Sharing whole lots among bids at one price."""

from collections.abc import Sequence


def _half_up(top: int, bottom: int) -> int:
    return (2 * top + bottom) // (2 * bottom)


def between_kinds(gen: int, load: int, *, need: int, room: int) -> tuple[int, int]:
    """The lots that generation and load get at one price level."""
    if gen + min(load, room) <= need:
        return gen, min(load, room)
    # Each exact share is under a whole number of lots offered, so rounding cannot take it past them.
    to_load = min(room, _half_up(need * load, gen + load))
    return need - to_load, to_load


def step_one(offered: Sequence[int], amount: int) -> list[int]:
    total = sum(offered)
    return [_half_up(lots * amount, total) for lots in offered]


def step_two(offered: Sequence[int], shares: Sequence[int], amount: int) -> list[int]:
    """The lot given to (1) or struck from (-1) each bid. The bids come in the order of the draw.

    One pass is enough: rounding moves a bid by at most half a lot, and each bid so moved can move back.
    """
    gap = amount - sum(shares)
    step = 1 if gap > 0 else -1
    changes = []
    for lots, share in zip(offered, shares, strict=True):
        change = step if gap and 0 <= share + step <= lots else 0
        changes.append(change)
        gap -= change
    return changes
