"""Lines of cells between separators.

Python's csv module is not used, because CAD tools leave inch marks bare inside quoted cells. It splits such a cell
at its commas, or swallows the rows that follow.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from planning.formats.upload import MAX_COLUMNS

SEPARATORS = ",;\t!|"


class Line(NamedTuple):
    number: int
    cells: list[str]


@cache
def _cell_pattern(separator: str) -> re.Pattern[str]:
    mark = re.escape(separator)
    proper = r'(?:[^"\n]++|"")*+'
    with_inch_marks = r'[^"\n]*+(?:"[^"\n]*+){1,4}?'
    over_lines = r'(?:[^"]++|"")*+'
    return re.compile(rf'(?: *+"({proper}|{with_inch_marks}|{over_lines})" *+|([^{mark}\n]*+))({mark}|\n|\Z)')


@cache
def _simple_line(separator: str) -> re.Pattern[str]:
    """Most lines have quotes only round whole cells, whose spaces are single and which hold no separator."""
    cell = rf'(?:"(?:[^"\s{re.escape(separator)}]++ ?+)*+"|[^"{re.escape(separator)}]*+)'
    return re.compile(rf"{cell}(?:{re.escape(separator)}{cell})*+\n?")


def split_lines(text: str, separator: str) -> Iterator[Line]:
    """Every line that is not blank, numbered from 1. Cells past the most that a table may have are left out."""
    pattern, simple, start, number = _cell_pattern(separator), _simple_line(separator), 0, 1
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        line = text[start:end]
        if '"' in line and not simple.fullmatch(line):
            cells = []
            for found in pattern.finditer(text, start):
                inside, bare, after = found.groups()
                cells.append(bare.strip() if inside is None else " ".join(inside.replace('""', '"').split()))
                if after != separator:
                    end = found.end()
                    break
        else:
            cells = [cell.strip() for cell in line.replace('"', "").split(separator, MAX_COLUMNS)]
        if any(cells):
            yield Line(number, cells[:MAX_COLUMNS])
        number += text.count("\n", start, end)
        start = end
