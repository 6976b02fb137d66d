"""The bytes that a user brought, and what to call them."""

from dataclasses import dataclass, field
from pathlib import Path

from ercotas.core.errors import BadInput, Problem
from ercotas.core.tabular import limits


def file_fault(name: str, message: str, row: int | None = None) -> BadInput:
    return BadInput([Problem(message, row=row, file=name)])


def check_size(name: str, size: int) -> None:
    if size > limits.FILE_BYTES:
        raise file_fault(
            name, f"The file is over the limit of {limits.FILE_BYTES // limits.MB} MB. Split it."
        )


@dataclass(frozen=True)
class Source:
    name: str
    content: bytes = field(repr=False)

    @classmethod
    def from_path(cls, path: str | Path) -> "Source":
        file = Path(path)
        try:
            check_size(file.name, file.stat().st_size)
            with file.open("rb") as stream:
                # A pipe reports no size, so the read is bounded too.
                content = stream.read(limits.FILE_BYTES + 1)
        except OSError as error:
            raise file_fault(str(path), f"The file cannot be read: {error.strerror}.") from error
        check_size(file.name, len(content))
        return cls(file.name, content)

    @classmethod
    def from_text(cls, text: str, name: str = "pasted text") -> "Source":
        return cls(name, text.encode(errors="replace"))
