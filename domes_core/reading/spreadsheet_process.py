"""A script that reads a spreadsheet from its input and writes the sheets as JSON. `sheets.py` starts it.

calamine takes memory for the whole rectangle around a sheet's cells, and ends the process if there is not enough. So
it gets a process of its own, which imports nothing of DOMES and starts quickly.
"""

import contextlib
import datetime
import io
import json
import sys


def _text(cell: object) -> str:
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"
    return str(cell)


def main(memory_bytes: int, cells_left: int) -> None:
    from python_calamine import CalamineWorkbook

    if sys.platform != "win32":
        import resource

        for kind, most in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, memory_bytes)):
            with contextlib.suppress(ValueError, OSError):  # The system has a lower limit, or none of this kind.
                resource.setrlimit(kind, (most, most))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = {}
    for name in (about.name for about in book.sheets_metadata if str(about.typ).endswith("WorkSheet")):
        sheet = book.get_sheet_by_name(name)
        rows, columns = (last + 1 for last in sheet.end or (-1, -1))
        cells = sheet.to_python(skip_empty_area=False) if rows * columns <= cells_left else None
        cells_left -= rows * columns if cells else 0
        sheets[name] = (sheet.height, rows, columns, cells)
    sys.stdout.write(json.dumps(sheets, default=_text))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
