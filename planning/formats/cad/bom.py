"""Bills of materials."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

from planning.factory.limits import MAX_PLACEMENTS
from planning.formats.cad.columns import BOM, SAMPLE, complete_columns
from planning.formats.cad.components import ComponentReader
from planning.formats.cad.references import references_in
from planning.formats.model import ImportSettings
from planning.formats.parts.component import Component
from planning.formats.parts.marks import says_not_fitted
from planning.formats.tables.delimited import Line
from planning.formats.tables.table import Document, Table, first_table, is_total, open_document
from planning.formats.upload import Unreadable, Upload, quoted

COUNT = re.compile(r"(\d{1,9}(?:\.\d{1,9})?) ?(?:x|pcs?|ea|st\w*|个)?\.?", re.I)


class Wanted(NamedTuple):
    """A line whose quantity is not its count of references."""

    refs: list[str]
    quantity: float


@dataclass
class Bom:
    components: dict[str, list[Component]] = field(default_factory=dict)
    """By reference, in upper case. A panel of different boards has several under one."""
    miscounted: list[Wanted] = field(default_factory=list)
    unused_columns: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_bom(upload: Upload, settings: ImportSettings, placed: Collection[str]) -> Bom:
    """`placed` is the placements' references in upper case: `R1-2` is a range only if it is not one of them."""
    document = open_document(upload, settings.encoding)
    table = _table(document, settings, placed)
    document.warnings += complete_columns(table, settings.bom_columns)
    quantity_of, reader = table.getter("quantity"), ComponentReader(table)
    known_columns = {0}.union(*(columns for name, columns in table.columns.items() if name != "note"))
    components: dict[str, list[Component]] = {}
    none_wanted: dict[str, list[Component]] = {}
    lines: dict[int, Wanted] = {}
    room, under_dnp_heading = 2 * MAX_PLACEMENTS, False
    for number, cells, ref_cell in _entries(table, placed):
        refs = list(islice(references_in(ref_cell, placed), room + 1))
        if (room := room - len(refs)) < 0:
            raise Unreadable(f"line {number}: the BOM names more than {2 * MAX_PLACEMENTS:,} references")
        filled = [cells[column] for column in known_columns if column < len(cells) and cells[column]]
        if len(filled) == 1 and _is_heading(filled[0], refs, placed):
            under_dnp_heading = says_not_fitted(filled[0])
            continue
        component, count = reader.read(cells), quantity_of(cells).replace(",", ".")
        quantity = float(found[1]) if (found := COUNT.fullmatch(count)) else None
        if under_dnp_heading or quantity == 0 or says_not_fitted(f"{ref_cell} {count}"):
            component = component._replace(fit=False)
        refs = [ref for ref in refs if ref in placed or (any(map(str.isdigit, ref)) and not is_total(ref_cell))]
        for ref in refs:
            # A second source has a quantity of 0 too, so any other row for the reference comes first.
            (none_wanted if quantity == 0 else components).setdefault(ref, []).append(component)
        if quantity and refs and component.fit is not False:
            lines.setdefault(id(cells), Wanted([], quantity)).refs.extend(refs)
    if not components and not none_wanted:
        raise Unreadable("the BOM has no rows with references")
    warnings = document.warnings + reader.warnings()
    return Bom(none_wanted | components, _miscounted(list(lines.values())), reader.unused_columns, warnings)


def _table(document: Document, settings: ImportSettings, placed: Collection[str]) -> Table:
    """Whatever its header, the column of references is the one that names the board's placements."""
    vocabulary = replace(BOM, chosen=settings.bom_columns)
    try:
        table = first_table(document, vocabulary)
    except Unreadable:
        if "ref" in settings.bom_columns or not (found := _by_references(document, settings.bom_columns, placed)):
            raise
        return found
    ref_of = table.getter("ref")
    if "ref" in settings.bom_columns or any(_names_placements(ref_of(row.cells), placed) for row in table.rows):
        return table
    return _by_references(document, settings.bom_columns, placed) or table


def _by_references(document: Document, chosen: Mapping[str, str | int], placed: Collection[str]) -> Table | None:
    best: tuple[tuple[int, int], int, list[Line], Iterator[Line]] | None = None
    for lines in document.splits():
        head = list(islice(lines, SAMPLE))
        hits = Counter(at for _, cells in head for at, cell in enumerate(cells) if _names_placements(cell, placed))
        for column, count in hits.most_common(1):
            first = next(n for n, (_, cells) in enumerate(head) if _names_placements(_cell(cells, column), placed))
            # The header is the last line above without a figure where the references stand.
            above = (n for n in range(first - 1, -1, -1) if _is_header(head[n].cells, column))
            if (start := next(above, None)) is None:
                continue
            width = len(head[start].cells)
            # The right separator gives the rows as many cells as the header.
            is_even = sum(len(line.cells) > width for line in head[start:]) < count / 2
            if is_even and (not best or (count, width) > best[0]):
                best = (count, width), column, head[start:], lines
    if not best:
        return None
    _, column, (header, *rows), rest = best
    document.warnings.append(f"the column {quoted(header.cells[column])} was taken for `ref`, by its cells")
    return Table(
        [], header.cells, replace(BOM, chosen={**chosen, "ref": column + 1}).match(header.cells), [*rows, *rest]
    )


def _cell(cells: Sequence[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _is_header(cells: Sequence[str], column: int) -> bool:
    return sum(map(bool, cells)) > 1 and bool(cell := _cell(cells, column)) and not any(map(str.isdigit, cell))


def _names_placements(cell: str, placed: Collection[str]) -> bool:
    refs = list(islice(references_in(cell, placed), 50)) if cell[:1].isalpha() else []
    return 2 * sum(ref in placed for ref in refs) > len(refs)


def _miscounted(lines: Sequence[Wanted]) -> list[Wanted]:
    """A BOM for a panel or a batch multiplies every line alike."""
    ratios = Counter(line.quantity / len(line.refs) for line in lines)
    usual = {1.0, *(ratio for ratio, count in ratios.items() if count > max(1, 2 * len(lines) / 3))}
    return [line for line in lines if line.quantity / len(line.refs) not in usual]


def _entries(table: Table, placed: Collection[str]) -> Iterator[tuple[int, list[str], str]]:
    """Each row's line, cells and references. OrCAD runs a long list on, after a comma, over rows that hold no more."""
    top_of, bottom_of = table.getter("ref"), table.getter("bottom_ref")
    after_refs = table.columns["ref"][0] + 1
    above: list[str] = []
    runs_on = False
    for number, cells in table.rows:
        if table.header and any(cells[len(table.header) :]) and "".join(cells[after_refs:][:1]).upper() in placed:
            raise Unreadable(f"line {number}: it has more cells than the header; is a list of references unquoted?")
        if not runs_on or sum(map(bool, cells)) > 1:
            above = cells
        yield number, above, f"{top_of(cells)},{bottom}" if (bottom := bottom_of(cells)) else top_of(cells)
        runs_on = top_of(cells).endswith(",")


def _is_heading(text: str, words: list[str], placed: Collection[str]) -> bool:
    """Tells `Do not fit these:` from `R1, R2` and `R2 (DNP)`, where it is all that a row holds."""
    if says_not_fitted(text):
        return not any(word in placed for word in words)
    return 2 * sum(word.isalpha() and word not in placed for word in words) >= len(words)
