"""The two ways in which the product says no. Anything else that is raised is a crash."""

from collections.abc import Iterable
from dataclasses import dataclass


class Refusal(Exception):
    """A step that the rules do not allow. Its message is written for the user."""


@dataclass(frozen=True)
class Problem:
    """One fault in a file or form, and where it is. Rows count from 1, as in a spreadsheet."""

    message: str
    row: int | None = None
    column: str = ""
    value: str = ""
    file: str = ""

    def __str__(self) -> str:
        place = [
            self.file,
            f"row {self.row}" if self.row is not None else "",
            f"column {self.column}" if self.column else "",
            f"value {self.value[:60]!r}" if self.value else "",
        ]
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.message}" if where else self.message


class BadInput(Refusal):
    """Every problem found in an input, so that the user can mend them all at once."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)
