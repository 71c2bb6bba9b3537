"""A part library or a stock list, and what it does to the stored parts."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from planning.core.check import parse
from planning.factory import Part
from planning.factory.guesses import settled
from planning.factory.limits import MAX_PARTS
from planning.formats.erp.columns import PARTS
from planning.formats.erp.records import CODE_AND_NAME, GROUP, Record, Sheet, bare_number, names, whole, yes_or_no
from planning.formats.model import TableSettings
from planning.formats.packages.bodies import UNKNOWN, body_of
from planning.formats.packages.mounting import is_through_hole
from planning.formats.packages.spellings import with_leading_zero
from planning.formats.parts.component import ROUNDED, is_part_number
from planning.formats.parts.new_parts import body_guesses
from planning.formats.tables.delimited import Line
from planning.formats.tables.headers import header_unit
from planning.formats.tables.numerals import MILLIMETRES, decimal_mark, read_length
from planning.formats.tables.table import SUBTOTAL, is_total
from planning.formats.upload import MAX_CELL, Unreadable, Upload, listing, quoted

NUMBER_COLUMNS = {"mpn": "mpn", "manufacturerpartno": "mpn", "lcsc": "lcsc", "lcscpartno": "lcsc"}
HOUSE_NUMBER = re.compile(r"\w*ipn|intern\w+|defaultcode")
LESSER_NAME = re.compile("|".join((*NUMBER_COLUMNS, "sku", "product", r"\w*name")))
NO_PACKAGE = "no package or tape width was given, so the narrowest tape was taken"


class _Row(NamedTuple):
    line: int
    fields: Record
    """Those of a part that the file fills."""
    attributes: dict[str, str]


@dataclass
class PartList:
    upload: Upload
    sheet: Sheet
    rows: dict[str, _Row]
    """By id."""

    def onto(self, stored: Mapping[str, Part], merge: bool) -> tuple[list[Part], list[str]]:
        """The parts as they will be, and the warnings. A size or a tape that is left out comes from the package."""
        parts = []
        for name, row in self.rows.items():
            with self.sheet.at(row.line):
                parts.append(_merged(row, stored[name]) if merge and name in stored else _whole_part(row))
        try:
            self.sheet.require_no_faults()
        except Unreadable as error:
            raise error.about(self.upload, "file") from None
        warnings = [*self.sheet.warnings, *(() if merge else self._resets(parts, stored))]
        if guessed := [part.id for part in parts if part.guessed and not (merge and part.id in stored)]:
            warnings.append(f"unknown packages were given a guessed size or tape width: {listing(guessed)}")
        return parts, warnings

    def _resets(self, parts: list[Part], stored: Mapping[str, Part]) -> Iterator[str]:
        lost: dict[str, list[str]] = {}
        for part in (part for part in parts if part.id in stored):
            for name, old in stored[part.id].model_dump(exclude_defaults=True, exclude={"guessed"}).items():
                if name not in self.rows[part.id].fields and old != getattr(part, name):
                    lost.setdefault(name, []).append(part.id)
        for name, ids in lost.items():
            yield f"the file does not give `{name}`, so it is reset for {listing(ids)}; `merge` would keep it"


def read_parts(upload: Upload, settings: TableSettings) -> PartList:
    try:
        sheet = Sheet(upload, settings, PARTS)
        return PartList(upload, sheet, _rows(sheet))
    except Unreadable as error:
        raise error.about(upload, "file") from None


def _rows(sheet: Sheet) -> dict[str, _Row]:
    """Faulty rows are noted in the sheet."""
    attribute_columns = _choose_columns(sheet)
    readers, id_of = _readers(sheet), sheet.table.getter("id")
    rows: dict[str, _Row] = {}
    passed = []
    for line in sheet.table.rows:
        if _is_no_part(sheet, line, id_of(line.cells)):
            passed.append(line.number)
            continue
        with sheet.at(line.number):
            fields = sheet.record(line, readers)
            cells = ((name, line.cells[c]) for name, c in attribute_columns.items() if c < len(line.cells))
            attributes = {
                name: cell[:MAX_CELL] for name, cell in cells if name == "description" or is_part_number(cell)
            }
            row = _Row(line.number, fields, {name: cell for name, cell in attributes.items() if cell})
            if "id" not in fields:
                raise ValueError("it has no id")
            if (first := rows.setdefault(fields["id"], row)) is not row:
                _add_reel(first, row, "stock" in sheet.table.columns)
    if len(rows) > MAX_PARTS:
        raise Unreadable(f"the table has {len(rows):,} parts; the limit is {MAX_PARTS:,}")
    if passed:
        sheet.warnings.append(f"lines that hold sums, headings or no part were passed over: {listing(passed)}")
    if negative := [name for name, row in rows.items() if row.fields.get("stock", 0) < 0]:
        sheet.warnings.append(f"a stock below zero was taken as none: {listing(negative)}")
    for row in rows.values():
        if "stock" in row.fields:
            row.fields["stock"] = max(0, math.floor(row.fields["stock"]))
    return rows


def _choose_columns(sheet: Sheet) -> dict[str, int]:
    """Leaves the columns that give the id, the surest first. Returns those that are kept as attributes."""
    columns = sheet.table.columns
    words = {column: sheet.word(column) for column in columns["id"]}
    house = [column for column, word in words.items() if HOUSE_NUMBER.fullmatch(word)]
    if house or {"part", "partname"} <= set(words.values()):
        sheet.drop_keys("id", ("id", "partid", "part"))
        if "partipn" in words.values():  # beside it, `Part` holds the name
            words = {column: "partname" if word == "part" else word for column, word in words.items()}
        columns["id"].sort(key=lambda column: bool(LESSER_NAME.fullmatch(words[column])))
    first, *others = columns["id"]
    if words[first] in ("no", "item") and others and not LESSER_NAME.fullmatch(words[others[0]]):
        first, *others = others if _counts_lines(sheet.table.cells(first)) else columns["id"]
    if words[first] == "id" and others and _names_the_reels_part(sheet, others[0]):
        first, *others = others
    # A house number is optional in some systems, where a part without one goes by its name.
    columns["id"] = [first, *(c for c in others if first in house and words[c].endswith("name"))]
    for column in (column for column in others if words[column] in NUMBER_COLUMNS):
        columns[NUMBER_COLUMNS[words[column]]] = [column]
    sheet.warn_of_unread_columns()
    return {name: columns[name][0] for name in ("mpn", "lcsc", "description") if name in columns}


def _counts_lines(cells: list[str]) -> bool:
    numbers = [cell.lstrip("0") for cell in cells]
    return any(numbers == [str(step * n) for n in range(1, len(cells) + 1)] for step in (1, 10))


def _names_the_reels_part(sheet: Sheet, column: int) -> bool:
    """In a stock list, `ID` may be the reel's or the bin's, with the part in this column."""
    cells = sheet.table.cells(column)
    is_stock_list = sheet.table.columns.keys() <= {"id", "stock", "description"}
    return is_stock_list and (sheet.word(column) == "itemcode" or len(set(cells)) < len(cells))


def _readers(sheet: Sheet) -> dict[str, Callable[[str], object]]:
    mark = decimal_mark(sheet.cells("size", "feeder_width", "speed", "attrition"))
    is_product = sheet.word(sheet.table.columns["id"][0]) in ("product", "produkt")

    def part_id(cell: str) -> str:
        if ROUNDED.fullmatch(cell):
            raise ValueError(f"{quoted(cell)} is what a spreadsheet has left of a long number; export it as text")
        return found[1] if is_product and (found := CODE_AND_NAME.fullmatch(cell)) else cell

    def length(name: str) -> Callable[[str], float]:
        stated = header_unit(sheet.table.heading(name)) or "mm"
        return lambda cell: (read := read_length(cell, mark))[0] * MILLIMETRES[read[1] or stated]

    def share(name: str) -> Callable[[str], float]:
        heading = sheet.table.heading(name)
        return lambda cell: bare_number(cell.rstrip("% "), mark) / (100 if "%" in cell + heading else 1)

    return {
        "id": part_id,
        "value": str,
        "package": with_leading_zero,
        "nozzles": names,
        "supply": str.lower,
        "stock": sheet.amounts("stock"),
        **{name: length(name) for name in ("size", "feeder_width")},
        **{name: share(name) for name in ("speed", "attrition")},
        **{name: whole(sheet.amounts(name)) for name in ("layer", "max_feeders", "leader", "per_reel")},
        **dict.fromkeys(("manual", "vision", "single_reel"), yes_or_no),
    }


def _is_no_part(sheet: Sheet, line: Line, name: str) -> bool:
    """A sum, a group's heading, or a row that only continues a part's own list."""
    columns, filled = sheet.table.columns, {at for at, cell in enumerate(line.cells) if cell}
    said = {field for field, of_field in columns.items() if filled.intersection(of_field)} - {"id"}
    if not name:
        return said <= {"stock"} and (not said or len(filled) <= 2 or any(map(is_total, line.cells)))
    if is_total(name):
        is_numbered = any(map(str.isdigit, name)) and not SUBTOTAL.search(name)
        return not (is_numbered or said & {"value", "package", "description"})
    return said <= {"stock"} and bool(GROUP.fullmatch(name)) and len(sheet.table.header) > len(filled)


def _add_reel(first: _Row, row: _Row, is_stock_list: bool) -> None:
    """A stock list may have a row for each reel or bin, which must agree on all else."""
    repeated = f"the id {quoted(row.fields['id'])} is on line {first.line} too"
    if not is_stock_list:
        raise ValueError(repeated)
    for name, value in row.fields.items():
        if name == "stock":
            first.fields[name] = first.fields.get(name, 0) + value
        elif first.fields.setdefault(name, value) != value:
            raise ValueError(f"{repeated}, with another {name}")


def _from_package(fields: Record) -> Record:
    """What the package says of the fields that the file leaves out."""
    package = fields.get("package", "")
    body, manual = body_of(package), fields.get("manual", is_through_hole(package))
    guessed = {} if manual else body_guesses(body) if package else {"feeder_width": NO_PACKAGE}
    body = body or (UNKNOWN if package and not manual else None)
    derived = {"size": body.size, "feeder_width": body.tape} if body else {}
    return derived | {"manual": manual, "guessed": {mark: why for mark, why in guessed.items() if mark not in fields}}


def _whole_part(row: _Row) -> Part:
    return parse(Part, _from_package(row.fields) | row.fields | {"attributes": row.attributes}, "")


def _merged(row: _Row, stored: Part) -> Part:
    """A blank cell changes nothing. A new package changes only a size and a tape width that were guesses."""
    numbers = {name: cell for name, cell in row.attributes.items() if name != "description"}
    fields = stored.model_dump() | {"attributes": stored.attributes | numbers}
    if row.fields.get("package", stored.package) != stored.package:
        derived = _from_package(row.fields)
        for mark in {"size", "feeder_width"} & stored.guessed.keys() & derived.keys():
            fields[mark] = derived[mark]
            del fields["guessed"][mark]
            fields["guessed"] |= {name: why for name, why in derived["guessed"].items() if name == mark}
    return settled(parse(Part, fields | row.fields, ""), None, row.fields)
