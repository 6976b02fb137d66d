"""One grid of raw cells, whatever kind of file it came from."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Any

from ercotas.core.tabular import limits
from ercotas.core.tabular.notation import Notation


class Sheet(ABC):
    """Cells of delimited text are strings. A workbook's may also be numbers, booleans, dates and times."""

    def __init__(self, name: str, *, hidden: bool = False) -> None:
        self.name = name
        self.hidden = hidden

    @abstractmethod
    def __iter__(self) -> Iterator[list[Any]]: ...

    def rows(self) -> list[list[Any]]:
        """Every row, blank ones too, so that index + 1 is the row number that the user sees."""
        return list(self)

    @cached_property
    def head(self) -> list[list[Any]]:
        return list(islice(self, limits.HEAD_ROWS))

    @property
    def text(self) -> str | None:
        """The decoded file with \\n line ends, or None for a worksheet."""
        return None

    @property
    def delimiter(self) -> str | None:
        return None

    @property
    def notation(self) -> Notation:
        return Notation()
