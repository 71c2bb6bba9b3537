"""Placement files without a header, which are known by the shape of their rows."""

import re
from collections.abc import Callable, Sequence
from itertools import chain, islice

from planning.formats.cad.columns import PLACEMENTS
from planning.formats.cad.placement_files.dialects import (
    ALLEGRO,
    EAGLE,
    PROTEUS,
    PROTEUS_HEADER,
    XYRS,
    is_proteus,
    spell_out_types,
    with_stock_code,
)
from planning.formats.cad.sides import layer_named
from planning.formats.cad.source import Format
from planning.formats.packages.bodies import body_of
from planning.formats.packages.mounting import stated_mounting
from planning.formats.tables.delimited import Line
from planning.formats.tables.numerals import is_number
from planning.formats.tables.table import HEADER_WITHIN, Document, Table

XYRS_HEADER = "ref x y rotation side type xsize ysize value footprint populate mpn"


def headerless(document: Document) -> tuple[Format, Table] | None:
    for lines in document.splits():
        titles: list[str] = []
        head = list(islice(lines, HEADER_WITHIN))
        for index, line in enumerate(head):
            if shape := _shape(line.cells, titles):
                form, header, arrange = shape
                # A row with a bad number above the first good one is a row still, and is refused as one.
                start = next(at for at, above in enumerate(head) if at == index or _like_a_row(above.cells))
                found = list(chain(head[start:], lines))
                if form is EAGLE and not _fits_eagle([cells for _, cells in found if _starts_with_place(cells)]):
                    return None
                rows = [Line(number, arrange(cells)) for number, cells in found]
                table = Table(titles[:start], header.split(), PLACEMENTS.match(header.split()), rows)
                if form is XYRS:
                    spell_out_types(table)
                return form, table
            titles.append(" ".join(line.cells))
    return None


def _shape(cells: list[str], titles: list[str]) -> tuple[Format, str, Callable[[list[str]], list[str]]] | None:
    if is_proteus(cells):
        return PROTEUS, PROTEUS_HEADER, with_stock_code
    if not _starts_with_place(cells) or cells[0].startswith("#"):
        return None
    if any("UUNITS" in title.upper() for title in titles):
        return ALLEGRO, "ref x y rotation mirror package", _allegro
    if _is_xyrs(cells):
        return XYRS, XYRS_HEADER, list
    # Under a header that we do not know, the three numbers could be anything.
    if any(len(title.split()) >= 4 and not re.search(r"[\d:#%]", title) for title in titles[-1:]):
        return None
    return EAGLE, "ref x y rotation value package", _eagle


def _starts_with_place(cells: list[str]) -> bool:
    return len(cells) >= 4 and all(map(is_number, cells[1:4]))


def _like_a_row(cells: list[str]) -> bool:
    if len(cells) < 4 or cells[0].startswith("#"):
        return False
    return sum(map(is_number, cells[1:4])) >= 2 or bool(re.fullmatch(r"[A-Za-z$]{1,4}\d+", cells[0]))


def _is_xyrs(cells: list[str]) -> bool:
    if not 10 <= len(cells) <= 12 or not layer_named(cells[4]):
        return False
    is_type = cells[5] in ("1", "2", "") or bool(stated_mounting(cells[5]))
    return is_type and all(is_number(cell) or not cell for cell in cells[6:8])


def _fits_eagle(rows: Sequence[list[str]]) -> bool:
    """After the place come an angle, a value and a package, and no column of sides, heights or further figures."""
    rests = [[cell for cell in cells[4:] if cell] for cells in rows]
    angles = (re.match(r"[-+]?\d*", cells[3]) for cells in rows)
    if 2 * sum(map(bool, rests)) <= len(rows) or any(
        abs(int(found[0].strip("+-") or 0)) > 360 for found in angles if found
    ):
        return False
    if all(is_number(rest[-1]) and not body_of(rest[-1]) for rest in rests if rest):
        return False
    fewest = min(map(len, rests))
    for at in (*range(fewest), *range(-fewest, 0)):
        cells = [rest[at] for rest in rests]
        if all(map(layer_named, cells)) and (fewest > 2 or not any(map(str.isdigit, cells))):
            return False
        # A resistor's value may be a bare number, but then only its unit and its package follow.
        if fewest > 2 and at == 0 and all(map(is_number, cells)) and any(rest[1][0].isdigit() for rest in rests):
            return False
    # A package stands last. Where only an earlier word is one, the columns are in another order.
    return not all(len(rest) > 1 and body_of(rest[0]) and not body_of(rest[-1]) for rest in rests)


def _eagle(cells: list[str]) -> list[str]:
    """The value may be missing or hold spaces; the package is one word."""
    rest = [cell for cell in cells[4:] if cell]
    return [*cells[:4], " ".join(rest[:-1]), *rest[-1:]]


def _allegro(cells: list[str]) -> list[str]:
    """An `m` marks the bottom side, and nothing the top."""
    rest = [cell for cell in cells[4:] if cell]
    mirrored = bool(rest) and rest[0].lower() == "m"
    return [*cells[:4], "m" if mirrored else "", *rest[mirrored:][:1]]
