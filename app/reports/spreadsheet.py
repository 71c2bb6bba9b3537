"""Tables as CSV that a spreadsheet opens correctly and never runs."""

import csv
import io
import re

from planning.core.kind import Cell, Table

# Where the list separator is a semicolon, a spreadsheet ignores our quotes and starts a cell after each semicolon or
# line break, so those places are guarded like the start of the text. Text that already has apostrophes there gets
# one more, so that a reader can always take one off.
FORMULA_START = re.compile(r"""(?:^|(?<=[;\t\r\n]))(?=['" \xa0]*[=+\-@＝＋－＠])|^(?='*[\t\r\n])""")


def table_csv(table: Table) -> bytes:
    """RFC 4180, with the byte-order mark without which Excel misreads `µ`."""
    text = io.StringIO()
    csv.writer(text).writerows([_written(cell) for cell in row] for row in (table.columns, *table.rows))
    return text.getvalue().encode("utf-8-sig")


def _written(cell: Cell) -> str:
    match cell:
        case None:
            return ""
        case bool():
            return "true" if cell else "false"
        case int():
            return str(cell)
        case float():
            return f"{cell:z.6f}".rstrip("0").rstrip(".")
        case _:
            return FORMULA_START.sub("'", cell)
