"""From an upload to its sheets. The kind of a file is told by its content, never by its name."""

import io
import zipfile
import zlib
from collections.abc import Iterator

from ercotas.core.tabular import limits
from ercotas.core.tabular.delimited import TextSheet
from ercotas.core.tabular.sheet import Sheet
from ercotas.core.tabular.source import Source, check_size, file_fault
from ercotas.core.tabular.workbook import read_workbook

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_XLS = b"\xd0\xcf\x11\xe0"
_DOCUMENTS = (b"%PDF-", b"\x89PNG", b"\xff\xd8\xff")
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml"}
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, OverflowError, RuntimeError, ValueError)


def open_sheets(source: Source) -> list[Sheet]:
    """Every CSV, worksheet and zip member that holds anything."""
    check_size(source.name, len(source.content))
    sheets = list(_Upload().open(source.name, source.content, depth=0))
    if not sheets:
        raise file_fault(source.name, "The file is empty, or holds no table.")
    return sheets


def _is_clutter(member: zipfile.ZipInfo) -> bool:
    """Folders, and what macOS, Windows and Excel leave in them."""
    base = member.filename.rpartition("/")[2]
    return not base or base.startswith((".", "~$", "Thumbs.db")) or member.filename.startswith("__MACOSX/")


class _Upload:
    """What is left of the limits, which all the files inside one upload share."""

    def __init__(self) -> None:
        self.bytes_left = limits.UNPACKED_BYTES
        self.members_left = limits.ZIP_MEMBERS
        self.workbooks_left = limits.WORKBOOKS
        self.cells_left = limits.WORKBOOK_CELLS

    def open(self, name: str, content: bytes, depth: int) -> Iterator[Sheet]:
        if content.startswith(_ZIP):
            try:
                yield from self._zip(name, content, depth)
            except _ZIP_ERRORS as error:
                raise file_fault(
                    name, "The zip or workbook is damaged or cut short. Send it again."
                ) from error
        elif content.startswith(_XLS):
            yield from self._workbook(name, content)
        elif not (depth and content.startswith(_DOCUMENTS)):
            sheet = TextSheet(name, content)
            if not sheet.text.isspace():
                yield sheet

    def _workbook(self, name: str, content: bytes) -> list[Sheet]:
        self.workbooks_left -= 1
        if self.workbooks_left < 0:
            raise file_fault(name, f"The zip is over the limit of {limits.WORKBOOKS} workbooks.")
        sheets, self.cells_left = read_workbook(name, content, self.cells_left)
        return sheets

    def _zip(self, name: str, content: bytes, depth: int) -> Iterator[Sheet]:
        # Counted before zipfile builds an object for each entry of the directory.
        self.members_left -= content.count(b"PK\x01\x02")
        if self.members_left < 0:
            raise file_fault(name, f"The zip is over the limit of {limits.ZIP_MEMBERS:,} files.")
        archive = zipfile.ZipFile(io.BytesIO(content))
        self.bytes_left -= sum(member.file_size for member in archive.infolist())
        if self.bytes_left < 0:
            limit = limits.UNPACKED_BYTES // limits.MB
            raise file_fault(name, f"Unpacked, the file is over the limit of {limit} MB. Split it.")
        parts = set(archive.namelist())
        if parts & _WORKBOOK_PARTS:
            yield from self._workbook(name, content)
        elif "[Content_Types].xml" not in parts:  # Word and PowerPoint files are zips too.
            if depth >= limits.ZIP_DEPTH:
                raise file_fault(name, f"Zips are nested past the limit of {limits.ZIP_DEPTH} deep.")
            for member in archive.infolist():
                if not _is_clutter(member):
                    inner = f"{name}/{member.filename}"
                    yield from self.open(inner, _unpack(inner, archive, member), depth + 1)


def _unpack(name: str, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.flag_bits & 1:
        raise file_fault(name, "The zip has a password. Send it without one.")
    # zipfile bounds the output of these two methods only.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise file_fault(name, "The zip uses an unusual compression. Zip it again with the default, Deflate.")
    check_size(name, member.file_size)
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)
