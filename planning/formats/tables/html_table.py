"""Tables in a web page, as Allegro saves its reports and Eagle its BOMs."""

import html
import re
from itertools import islice

from planning.formats.upload import MAX_COLUMNS, MAX_LINES

ROW = re.compile(r"<tr\b[^<>]*+>", re.I)
CELL = re.compile(r"<t[dh]\b[^<>]*+>", re.I)
END = re.compile(r"</(?:t[dhr]|table)>", re.I)
TAG = re.compile(r"<[^<>]*+>")
# Python refuses to read a number of thousands of digits.
ENTITY = re.compile(r"&#?\w{1,10};")


def is_html(text: str) -> bool:
    return text[:1000].lstrip().startswith("<") and bool(ROW.search(text[:100_000]))


def read_rows(text: str) -> list[list[str]]:
    """Past the limit of lines, one more is given, so that the table is refused and not cut short."""
    rows = ROW.split(text, MAX_LINES + 1)[1:]
    return [[_shown(cell) for cell in islice(CELL.split(row, MAX_COLUMNS + 1), 1, MAX_COLUMNS + 1)] for row in rows]


def _shown(cell: str) -> str:
    text = TAG.sub(" ", END.split(cell, 1)[0])
    return ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
