"""Hanwha's (once Samsung's) SSA files: sections of settings, and a row for each placement."""

import re

from planning.formats.cad.columns import PLACEMENTS
from planning.formats.cad.placement_files.placement_table import TableReader
from planning.formats.cad.source import Format, Source
from planning.formats.model import ImportSettings
from planning.formats.packages.bodies import body_of
from planning.formats.tables.aligned import split_words
from planning.formats.tables.delimited import Line
from planning.formats.tables.table import Table

SSA = Format("hanwha-ssa")
PLACEMENTS_SECTION = re.compile(r"^[ \t]*\[PLACEMENTS\][ \t]*$", re.M | re.I)
HEADER = ["ref", "x", "y", "rotation", "skip", "value", "package", "description"]


def is_ssa(text: str) -> bool:
    return bool(PLACEMENTS_SECTION.search(text, 0, 100_000))


def read_ssa(text: str, name: str, settings: ImportSettings) -> Source:
    section, stated, rows = "", {}, []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("["):
            section = line.upper()
        elif section == "[PLACEMENTS]" and line:
            rows.append((number, [word.text for word in split_words(line)]))
        elif "=" in line:
            key, _, value = line.partition("=")
            stated[key.strip().lower()] = value.strip().upper()
    # Writers disagree on which of a row's three names is the package.
    names = [[*cells[-3:]] if len(cells) >= 8 else ["", "", ""] for _, cells in rows]
    known = [sum(body_of(row[at]) is not None for row in names) for at in range(3)]
    order = (2, 0, 1) if known[0] > known[2] and any(row[2] for row in names) else (0, 2, 1)
    lines = [
        Line(number, [*cells[:3], *cells[4:5], cells[11] if len(cells) >= 15 else "", *(row[at] for at in order)])
        for (number, cells), row in zip(rows, names, strict=True)
    ]
    unit = stated.get("unit system", "").replace("MILIM", "MILLIM")
    table = Table([f"units {unit}"], HEADER, PLACEMENTS.match(HEADER), lines)
    source = TableReader(table, name, settings).read(SSA)
    if re.match(r"(?!1 ?, ?1\b)\d", stated.get("array", "")):
        source.warnings.append("the file's array was not read; give the board a `panel`")
    if (corner := stated.get("coordinate", "LOWER LEFT")) != "LOWER LEFT":
        source.warnings.append(
            f"the coordinates count from the {corner.lower()[:40]} corner, and were kept as they stand"
        )
    return source
