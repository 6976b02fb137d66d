"""Reads one workbook from standard input, and pickles its sheets to standard output.

This runs as its own process. calamine lays a sheet out as a full grid, so one far-away cell in a tiny file
makes it ask for gigabytes, and when Rust is refused memory it aborts: nothing can catch that in-process.
"""

import contextlib
import io
import pickle
import re
import sys
import zipfile

TOO_BIG = 3
ENCRYPTED = 4

_ERROR_TYPE = re.compile(rb'(<c [^<>]*?\bt=)"e"')
_UNCALCULATED = re.compile(
    rb'<c (r="\w+")(?![^<>]*t="str")[^<>]*><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)


def _limit_memory(size: int) -> None:
    # Not every system has these limits, and a lower one may be in force already.
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (size, size))


def _member(book: zipfile.ZipFile, name: str) -> bytes:
    """No more than the declared size, which has passed the limits. `book.read` would unpack a gigabyte."""
    with book.open(name) as stream:
        return stream.read(book.getinfo(name).file_size + 1)


def _with_errors_as_text(content: bytes) -> bytes:
    """calamine gives `#N/A` and uncalculated formulas as blanks, and a blank can mean "no limit"."""
    if not content.startswith(b"PK"):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        changed = {}
        for name in book.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                old = new = _member(book, name)
                if b't="e"' in old:
                    new = _ERROR_TYPE.sub(rb'\1"str"', new)
                if b"<f" in old:
                    new = _UNCALCULATED.sub(rb'<c \1 t="str"><v>#UNCALCULATED</v></c>', new)
                if new != old:
                    changed[name] = new
        if not changed:
            return content
        out = io.BytesIO()
        with zipfile.ZipFile(out, "w") as copy:
            for name in book.namelist():
                copy.writestr(name, changed.get(name) or _member(book, name))
    return out.getvalue()


def _xls_errors(content: bytes) -> dict[str, dict[tuple[int, int], str]]:
    """Each sheet's error cells in an old workbook, which cannot be rewritten as an xlsx is."""
    if content.startswith(b"PK"):
        return {}
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, logfile=sys.stderr, ragged_rows=True, ignore_workbook_corruption=True
    )
    return {
        sheet.name: {
            (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
        for sheet in book.sheets()
    }


def main(memory: int, cells_left: int) -> int:
    import python_calamine as calamine

    _limit_memory(memory)
    sheets = []
    try:
        content = _with_errors_as_text(sys.stdin.buffer.read())
        book = calamine.load_workbook(io.BytesIO(content))
        errors = _xls_errors(content)
        for index, about in enumerate(book.sheets_metadata):
            if about.typ != calamine.SheetTypeEnum.WorkSheet:
                continue
            sheet = book.get_sheet_by_index(index)
            if sheet.end is None:
                continue
            cells_left -= (sheet.end[0] + 1) * (sheet.end[1] + 1)
            if cells_left < 0:
                return TOO_BIG
            hidden = about.visible != calamine.SheetVisibleEnum.Visible
            rows = sheet.to_python(skip_empty_area=False)
            for (row, column), text in errors.get(about.name, {}).items():
                rows[row][column] = text
            sheets.append((about.name, hidden, pickle.dumps(rows)))
    except calamine.PasswordError:
        return ENCRYPTED
    except MemoryError:
        return TOO_BIG
    pickle.dump((sheets, cells_left), sys.stdout.buffer)
    return 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), int(sys.argv[2])))
