"""Tables with one object to a row: a part library, or a production plan's orders."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import UTC, date, datetime, time, tzinfo
from typing import Any, NamedTuple, TypeVar
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from planning.core.check import MAX_FAULTS, parse
from planning.core.errors import InvalidInput
from planning.core.model import Model
from planning.factory import Part
from planning.factory.limits import MAX_PARTS
from planning.formats.model import OrderSettings, TableSettings
from planning.formats.parts.marks import says_no, says_yes
from planning.formats.parts.packages import UNKNOWN, body_of, is_through_hole, with_leading_zero
from planning.formats.tables.delimited import Line
from planning.formats.tables.headers import PLACEMENTS, Vocabulary, header_unit
from planning.formats.tables.numerals import MILLIMETRES, decimal_mark, read_length, read_number
from planning.formats.tables.table import Table, first_table, open_document
from planning.formats.upload import Unreadable, Upload, listing, quoted

M = TypeVar("M", bound=Model)
Record = dict[str, Any]

PARTS = Vocabulary(
    "part library",
    {
        "id": "id partid part partno pn internalpartno ipn mpn manufacturerpartno lcsc lcscpartno sku name",
        "value": "value val comment",
        "package": PLACEMENTS.headers["package"],
        "feeder_width": "feederwidth tapewidth tape feeder",
        "size": "size bodysize",
        "nozzles": "nozzles nozzle",
        "layer": "layer",
        "max_feeders": "maxfeeders",
        "manual": "manual byhand handplaced",
    },
    required=("id",),
    any_of=("value", "package", "feeder_width", "size", "nozzles", "layer", "max_feeders", "manual"),
)
ORDERS = Vocabulary(
    "table of orders",
    {
        "id": "id order orderid orderno workorder job jobno lot",
        "board": "board boardid product assembly pcb",
        "quantity": "quantity qty boards count amount",
        "due": "due duedate duetime dueat deadline",
        "late_cost_per_hour": "latecostperhour latecost",
        "lines": "lines line",
        "split": "split",
    },
    required=("board", "quantity"),
)


class _Sheet(NamedTuple):
    table: Table
    warnings: list[str]

    def mark(self, *names: str) -> str:
        return decimal_mark(self.table.getter(name)(row.cells) for name in names for row in self.table.rows)


def read_parts(upload: Upload, settings: TableSettings) -> tuple[list[Part], list[str]]:
    """The parts and the warnings. A size or a tape width that is left out comes from the package."""
    try:
        sheet = _open(upload, settings, PARTS)
        mark, unknown = sheet.mark("size", "feeder_width"), []

        def length(name: str) -> Callable[[str], float]:
            stated = header_unit(sheet.table.heading(name)) or "mm"
            return lambda cell: (read := read_length(cell, mark))[0] * MILLIMETRES[read[1] or stated]

        def complete(record: Record, _: Line) -> Record:
            package = record.get("package", "")
            body, manual = body_of(package), record.get("manual", is_through_hole(package))
            if not body and not manual and package and not {"size", "feeder_width"} <= record.keys():
                unknown.append(record.get("id"))
                body = UNKNOWN
            return {"manual": manual} | ({"size": body.size, "feeder_width": body.tape} if body else {}) | record

        readers = {"package": with_leading_zero, "size": length("size"), "feeder_width": length("feeder_width")}
        others = {"nozzles": _names, "layer": _whole, "max_feeders": _whole, "manual": _yes_or_no}
        parts = _objects(sheet.table, Part, {**readers, **others}, complete, MAX_PARTS)
    except Unreadable as error:
        raise error.about(upload, "file") from None
    if unknown:
        sheet.warnings.append(f"unknown packages were given a cautious size and tape width: {listing(unknown)}")
    return parts, sheet.warnings


def read_orders(upload: Upload, settings: OrderSettings, model: type[M], most: int) -> tuple[list[M], list[str]]:
    """The orders and the warnings. `model` is an order that names its board by id."""
    try:
        sheet, zone = _open(upload, settings, ORDERS), _zone(settings.timezone)
        mark, zoneless = sheet.mark("late_cost_per_hour"), []

        def due(cell: str) -> datetime:
            moment = _moment(cell)
            if not moment.tzinfo:
                zoneless.append(cell)
            return moment.replace(tzinfo=moment.tzinfo or zone)

        def complete(record: Record, line: Line) -> Record:
            return {"id": f"row {line.number}"} | record

        def cost(cell: str) -> float:
            return _bare_number(cell, mark)

        readers = {"quantity": _whole, "due": due, "late_cost_per_hour": cost, "lines": _names, "split": _yes_or_no}
        orders = _objects(sheet.table, model, readers, complete, most)
    except Unreadable as error:
        raise error.about(upload, "file") from None
    if zoneless and not settings.timezone:
        sheet.warnings.append("due times without an offset were read as UTC; `timezone` overrules this")
    return orders, sheet.warnings


def _open(upload: Upload, settings: TableSettings, vocabulary: Vocabulary) -> _Sheet:
    document = open_document(upload, settings.encoding)
    table = first_table(document, replace(vocabulary, chosen=settings.columns))
    used = {columns[0] for columns in table.columns.values()}
    for columns in table.columns.values():
        del columns[1:]
    if unused := [header for index, header in enumerate(table.header) if header and index not in used]:
        document.warnings.append(f"these columns were not read, as `columns` does not name them: {listing(unused)}")
    return _Sheet(table, document.warnings)


def _objects(
    table: Table,
    model: type[M],
    readers: Mapping[str, Callable[[str], object]],
    complete: Callable[[Record, Line], Record],
    most: int,
) -> list[M]:
    """Every row, or none: each faulty one is named by its line."""
    if not 0 < len(table.rows) <= most:
        raise Unreadable(f"the table has {len(table.rows):,} rows; it may have from 1 to {most:,}")
    objects, faults = [], []
    lines_by_id: dict[str, int] = {}
    for line in table.rows:
        try:
            record = complete(_record(table, line, readers), line)
            objects.append(parse(model, record, ""))
            if (first := lines_by_id.setdefault(record["id"], line.number)) != line.number:
                raise ValueError(f"the id {quoted(record['id'])} is on line {first} too")
        except ValueError as error:
            faults.append(f"line {line.number}: {error}")
        except InvalidInput as error:
            faults += [f"line {line.number}: {fault.path}: {fault.message}" for fault in error.faults]
    if faults:
        raise Unreadable(*faults[:MAX_FAULTS])
    return objects


def _record(table: Table, line: Line, readers: Mapping[str, Callable[[str], object]]) -> Record:
    if table.header and any(line.cells[len(table.header) :]):
        raise ValueError("it has more cells than the header; is a separator left unquoted?")
    record = {}
    for name, (column,) in table.columns.items():
        if column < len(line.cells) and line.cells[column]:
            try:
                record[name] = readers.get(name, str)(line.cells[column])
            except ValueError as error:
                raise ValueError(f"{name} {error}") from None
    return record


def _names(cell: str) -> list[str]:
    return [name.strip() for name in re.split(r"[,;|]", cell) if name.strip()]


def _yes_or_no(cell: str) -> bool:
    if says_yes(cell) == says_no(cell):
        raise ValueError(f"{quoted(cell)} is neither yes nor no")
    return says_yes(cell)


def _bare_number(cell: str, mark: str) -> float:
    number, word = read_number(cell, mark)
    if word:
        raise ValueError(f"{quoted(cell)} is not a number")
    return number


def _whole(cell: str) -> int:
    # No count has three decimals, so 1,000 and 1.000 are both a thousand.
    grouped = re.fullmatch(r"[1-9]\d{0,2}([., '])\d{3}(\1\d{3})*", cell)
    number = _bare_number(cell.replace(grouped[1], "") if grouped else cell, ".")
    if not number.is_integer():
        raise ValueError(f"{quoted(cell)} is not a whole number")
    return int(number)


def _zone(name: str | None) -> tzinfo:
    try:
        return ZoneInfo(name) if name else UTC
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise Unreadable(f"{quoted(name or '')} is not a time zone such as Europe/Berlin", setting="timezone") from None


def _moment(cell: str) -> datetime:
    """A date alone means the end of that day."""
    text = re.sub(r"^(\d\d?)\.(\d\d?)\.(\d{4})", lambda day: f"{day[3]}-{day[2]:0>2}-{day[1]:0>2}", cell)
    try:
        if len(text) <= len("2027-01-31"):
            return datetime.combine(date.fromisoformat(text), time(23, 59, 59))
        return datetime.fromisoformat(text)
    except ValueError:
        example = "2027-01-31, 31.01.2027 or 2027-01-31T14:00+01:00"
        raise ValueError(
            f"{quoted(cell)} is not a date such as {example}; with slashes, day and month are unclear"
        ) from None
