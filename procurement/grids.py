"""What every market's entry grid shares."""

from typing import NamedTuple


class Mark(NamedTuple):
    """A fault as it is listed above the grid, and the id of the input that it links to."""

    place: str
    message: str
    target: str
