"""Bills of materials, and how their references meet a placement file's."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from string import digits

from planning.factory.limits import MAX_PLACEMENTS
from planning.formats.cad.source import Component, component_reader
from planning.formats.model import ImportSettings
from planning.formats.parts.marks import says_not_fitted
from planning.formats.tables.headers import BOM
from planning.formats.tables.table import Table, first_table, open_document
from planning.formats.upload import Unreadable, Upload, listing

RANGE_MARK = re.compile(r" ?(?:\.{2,3}|[-–—~…]|(?<=\d):| (?:to|thru|through) ) ?", re.I)
RANGE = re.compile(r"(\D{1,20})(\d{1,9})-(?:\1)?(\d{1,9})")
SLASH = re.compile(r"(?<=\d)/(?=[A-Z]{1,4}\d)")
PANEL_COPIES = (
    re.compile(r"(?P<ref>.{0,40}\d)(?:[-_#.:@/]\w{1,10}| ?\(\d{1,4}\)|[A-Z])"),
    re.compile(r"\w{1,20}[-_.:/](?P<ref>[A-Z]{1,10}\d{1,9})"),
)


@dataclass
class Bom:
    components: dict[str, Component] = field(default_factory=dict)
    """By reference, in upper case."""
    warnings: list[str] = field(default_factory=list)


def read_bom(upload: Upload, settings: ImportSettings, placed: Collection[str]) -> Bom:
    """`placed` is the placements' references in upper case: `R1-2` is a range only if it is not one of them."""
    document = open_document(upload, settings.encoding)
    table = first_table(document, replace(BOM, chosen=settings.bom_columns))
    quantity_of, component_of = table.getter("quantity"), component_reader(table)
    known_columns = {0}.union(*(columns for name, columns in table.columns.items() if name != "note"))
    components: dict[str, Component] = {}
    none_wanted: dict[str, Component] = {}
    repeated, room, under_dnp_heading = [], 2 * MAX_PLACEMENTS, False
    for number, cells, ref_cell in _entries(table, placed):
        refs = []
        for ref in _references(ref_cell, placed):
            if (room := room - 1) < 0:
                raise Unreadable(f"line {number}: the BOM names more than {2 * MAX_PLACEMENTS:,} references")
            refs.append(ref)
        filled = [cells[column] for column in known_columns if column < len(cells) and cells[column]]
        if len(filled) == 1 and _is_heading(filled[0], refs, placed):
            under_dnp_heading = says_not_fitted(filled[0])
            continue
        component = component_of(cells)
        if under_dnp_heading or says_not_fitted(f"{ref_cell} {quantity_of(cells)}"):
            component = component._replace(fit=False)
        for ref in refs:
            if ref not in placed and not any(map(str.isdigit, ref)):
                continue
            if quantity_of(cells) in ("0", "0.0", "0,0", "0.00", "0,00"):
                # A second source is listed this way too, so any other row for the reference comes first.
                none_wanted[ref] = component._replace(fit=False)
            elif components.setdefault(ref, component) != component:
                repeated.append(ref)
                if not component.fit or says_not_fitted(f"{component.value} {component.description}"):
                    components[ref] = components[ref]._replace(fit=False)
    if not components and not none_wanted:
        raise Unreadable("the BOM has no rows with references")
    if repeated:
        document.warnings.append(f"the first row names the part of references that have several: {listing(repeated)}")
    return Bom(none_wanted | components, document.warnings)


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


def _references(cell: str, placed: Collection[str]) -> Iterator[str]:
    letters = ""
    for entry in re.split(r"[,;，、]", cell.upper()):
        entry = entry.strip()
        if entry in placed:
            letters = entry.rstrip(digits)
            yield entry
            continue
        if entry[:1].isdigit() and letters + entry.partition("-")[0] in placed:
            entry = letters + entry  # As in R1,2,5-7.
        entry = SLASH.sub(" ", entry)
        words = entry.split()
        if not all(word in placed for word in words):
            words = RANGE_MARK.sub("-", entry).split()
        for word in words:
            found = None if word in placed else RANGE.fullmatch(word)
            if found and int(found[2]) < int(found[3]):
                letters, low, high = found.groups()
                yield from (f"{letters}{n:0{len(low)}}" for n in range(int(low), int(high) + 1))
            else:
                yield word


def _is_heading(text: str, words: list[str], placed: Collection[str]) -> bool:
    """Tells `Do not fit these:` from `R1, R2` and `R2 (DNP)`, where it is all that a row holds."""
    if says_not_fitted(text):
        return not any(word in placed for word in words)
    return 2 * sum(word.isalpha() and word not in placed for word in words) >= len(words)


def bom_references(placed: Collection[str], listed: Collection[str]) -> dict[str, str]:
    """The BOM's reference for each placement that has one.

    `R1_2` or `Board_2-R1` is a panel's copy of `R1` only if no reference is plain, or most of the BOM comes again
    with that same affix. A connector's pins, or a second channel that is not fitted, are named alike.
    """
    joined = {ref: ref for ref in placed if ref in listed}
    copies: dict[tuple[str, str], dict[str, str]] = {}
    for ref in placed:
        for pattern in () if ref in joined else PANEL_COPIES:
            if (found := pattern.fullmatch(ref)) and found["ref"] in listed:
                affix = ref[: found.start("ref")], ref[found.end("ref") :]
                copies.setdefault(affix, {})[ref] = found["ref"]
                break
    on_board = set(joined).union(*(copy.values() for copy in copies.values()))
    all_are_copies = not joined
    for copy in copies.values():
        if all_are_copies or 2 * len(copy) > len(on_board):
            joined |= copy
    return joined
