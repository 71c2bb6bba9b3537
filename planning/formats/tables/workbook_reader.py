"""A script: a workbook on stdin, the text of its sheets as JSON on stdout.

The native reader lays out every cell up to the farthest one in use, and aborts its process when it cannot. So it
runs apart from the caller, with limited memory.
"""

import contextlib
import io
import json
import sys

from python_calamine import CalamineWorkbook

MAX_MEMORY = 2**30


def shown(cell: object) -> str:
    # Fifteen digits are what a spreadsheet shows; they turn -18.100000000000001 into -18.1 and 603.0 into 603.
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def trimmed(row: list[str]) -> list[str]:
    while row and not row[-1]:
        row.pop()
    return row


def main() -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = {}
    for name in workbook.sheet_names:
        rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
        sheets[name] = [trimmed([shown(cell) for cell in row]) for row in rows]
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    main()
