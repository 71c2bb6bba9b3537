"""Orders, as an ERP or a spreadsheet lists them."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime, time, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from planning.core.check import parse
from planning.core.model import Model
from planning.formats.erp.columns import ORDERS
from planning.formats.erp.records import CODE_AND_NAME, GROUP, Record, Sheet, bare_number, names, whole, yes_or_no
from planning.formats.erp.status import status_of
from planning.formats.model import OrderSettings
from planning.formats.parts.marks import says_no, says_yes
from planning.formats.tables.dates import END_OF_DAY, NO_DATE, order_of, read_moment
from planning.formats.tables.delimited import Line
from planning.formats.tables.numerals import decimal_mark
from planning.formats.tables.table import is_total
from planning.formats.upload import Unreadable, Upload, listing, quoted

ABOUT_DATES = re.compile(r"date|datum|termin|start|creat|due|日期", re.I)


@dataclass
class ListedOrder:
    fields: Record
    """Those of an order that the file gives. `quantity` is what is still to build."""
    full_quantity: int | None
    """None if the file says only what remains."""
    product: str
    """As the file names it."""


@dataclass
class OrderList:
    open: list[ListedOrder]
    closed: list[str]
    """The ids of those that are done or cancelled."""
    warnings: list[str]
    without_id: list[int] = field(default_factory=list)
    """The lines of orders that were named after their rows."""


def read_orders(
    upload: Upload,
    settings: OrderSettings,
    model: type[Model],
    most: int,
    stored_boards: Callable[[Iterable[str]], Collection[str]] = lambda _: (),
) -> OrderList:
    """`model` is an order that names its board by id. `stored_boards` gives those of some ids that are stored."""
    try:
        return _Reader(Sheet(upload, settings, ORDERS), settings, stored_boards).read(model, most)
    except Unreadable as error:
        raise error.about(upload, "file") from None


class _Reader:
    def __init__(
        self, sheet: Sheet, settings: OrderSettings, stored_boards: Callable[[Iterable[str]], Collection[str]]
    ) -> None:
        self.sheet, self.settings, self.zone = sheet, settings, _zone(settings.timezone)
        self.has_local_times = False
        table = sheet.table
        self.products = self._choose_columns()
        self.is_inventree = {"reference", "part", "partname"} <= set(map(sheet.word, range(len(table.header))))
        self.id, self.board, self.due = map(table.getter, ("id", "board", "due"))
        self.amount = sheet.amounts("quantity", "done", "remaining")
        self.lines = list(self._order_lines())
        self.stored = set(stored_boards({name for line in self.lines for name in self._board_names(line)}))
        mark = decimal_mark(sheet.cells("late_cost_per_hour"))
        self.counts = {"quantity": whole(self.amount), "remaining": whole(self.amount), "done": self._done}
        self.readers: dict[str, Callable[[str], object]] = {
            "due": self._dates("due", END_OF_DAY),
            "release": self._dates("release", time()),
            "late_cost_per_hour": lambda cell: bare_number(cell, mark),
            "lines": names,
            "split": yes_or_no,
        }

    def read(self, model: type[Model], most: int) -> OrderList:
        sheet, found = self.sheet, OrderList([], [], self.sheet.warnings)
        doubtful: dict[str, list[str]] = {}
        lines_by_id: dict[str, int] = {}
        for line, name in zip(self.lines, self._ids(), strict=True):
            with sheet.at(line.number):
                if (first := lines_by_id.setdefault(name, line.number)) != line.number:
                    raise ValueError(f"the id {quoted(name)} is on line {first} too")
                statuses = {status_of(cell, word): cell for cell, word in self._statuses(line)}
                board = self._board_of(line)
                if "closed" in statuses or not (order := self._open_order(line, name, board)):
                    found.closed.append(name)
                    continue
                if board is None:
                    continue
                if not self.id(line.cells):
                    found.without_id.append(line.number)
                parse(model, order.fields, "")
                found.open.append(order)
                if "doubtful" in statuses:
                    doubtful.setdefault(statuses["doubtful"], []).append(name)
        sheet.require_no_faults()
        if len(found.open) > most:
            raise Unreadable(f"the table has {len(found.open):,} open orders; the limit is {most:,}")
        if found.closed:
            found.warnings.append(f"done or cancelled, and so left out: {listing(found.closed)}")
        for status, ids in list(doubtful.items())[:10]:
            found.warnings.append(f"taken as open, though their status is {quoted(status)}: {listing(ids)}")
        if self.has_local_times and not self.settings.timezone:
            found.warnings.append("due times without an offset were read as UTC; `timezone` overrules this")
        return found

    def _choose_columns(self) -> list[int]:
        """Leaves one column for the id and one for the board. Returns all that name the product."""
        sheet, columns = self.sheet, self.sheet.table.columns
        sheet.drop_keys("board", ("part", "productid"))
        # Where some products lack a number, their names are the column to go by.
        products = list(columns["board"])
        filled = max(len(sheet.table.cells(column)) for column in products)
        columns["board"] = [
            next(c for c in products if "ipn" not in sheet.word(c) or len(sheet.table.cells(c)) == filled)
        ]
        if "id" in columns:
            if not sheet.word(columns["board"][0]).startswith("board"):
                sheet.drop_keys("id", ("id",))
            del columns["id"][1:]
        sheet.warn_of_unread_columns()
        return products

    def _order_lines(self) -> Iterator[Line]:
        """Without the headings of groups, sums, and the rows that only continue an order's own list."""
        quantity_of = self.sheet.table.getter("quantity" if "quantity" in self.sheet.table.columns else "remaining")
        passed, run = [], list[Line]()
        for line in self.sheet.table.rows:
            name, board, quantity = self.id(line.cells), self.board(line.cells), quantity_of(line.cells)
            name = name.strip("*")  # SAP's mark for a sum.
            if not (name or board or quantity):
                continue
            is_label = any(is_total(cell) or GROUP.fullmatch(cell) for cell in line.cells if cell)
            if board and not (is_total(board) and not name):
                is_named = name and (not is_total(name) or any(map(str.isdigit, name)))
                is_bare = "id" in self.sheet.table.columns and not is_named and not self.due(line.cells)
                is_sum = is_bare and (is_label or self._is_sum(line, run, quantity_of))
            else:
                is_sum = is_label or not name or (not quantity and sum(map(bool, line.cells)) == 1)
                is_sum = is_sum and (is_label or not self.due(line.cells))
            if is_sum:
                passed.append(line.number)
                run = []
            else:
                run.append(line)
                yield line
        if passed:
            self.sheet.warnings.append(f"lines that hold sums or headings were passed over: {listing(passed)}")

    def _is_sum(self, line: Line, run: list[Line], quantity_of: Callable[[list[str]], str]) -> bool:
        """Whether its quantity is that of the orders for the same board just above it."""
        above = [other for other in run[-1000:] if self.board(other.cells) == self.board(line.cells)]
        try:
            total = sum(self.amount(quantity_of(other.cells)) for other in above if self.id(other.cells))
            return bool(total) and total == self.amount(quantity_of(line.cells))
        except ValueError:
            return False

    def _ids(self) -> list[str]:
        """An order with several lines is an order for each."""
        ids = [self.id(line.cells) or f"row {line.number}" for line in self.lines]
        counts, number_of = Counter(ids), self.sheet.table.getter("line_number")
        ends = [number_of(line.cells) or self.board(line.cells) for line in self.lines]
        kinds = Counter(name for name, _ in set(zip(ids, ends, strict=True)))
        if several := [name for name, count in counts.items() if kinds[name] == count > 1]:
            self.sheet.warnings.append(f"orders with several lines became one order for each: {listing(several)}")
        return [
            f"{name}/{end}" if kinds[name] == counts[name] > 1 else name for name, end in zip(ids, ends, strict=True)
        ]

    def _statuses(self, line: Line) -> list[tuple[str, str]]:
        columns = (column for column in self.sheet.table.columns.get("status", ()) if column < len(line.cells))
        words = ((column, self.sheet.word(column)) for column in columns if line.cells[column])
        return [(line.cells[c], "buildstatus" if self.is_inventree and word == "status" else word) for c, word in words]

    def _board_names(self, line: Line) -> Iterator[str]:
        for cell in (self.board(line.cells), *(line.cells[c] for c in self.products if c < len(line.cells))):
            found = CODE_AND_NAME.fullmatch(cell)
            yield from filter(None, (cell, *(found.groups() if found else ())))

    def _board_of(self, line: Line) -> str | None:
        """The user's choice, or else whichever of the product's number and name is a stored board's id."""
        choices = list(self._board_names(line))
        if chosen := next((name for name in choices if name in self.settings.boards), None):
            return self.settings.boards[chosen]
        return next((name for name in choices if name in self.stored), self.board(line.cells))

    def _open_order(self, line: Line, name: str, board: str | None) -> ListedOrder | None:
        counts = self.sheet.record(line, self.counts)
        full, left = counts.get("quantity"), counts.get("remaining")
        if left is None and full is not None:
            left = full - min(full, counts.get("done", 0))
        if left is not None and left <= 0 and (full is None or full > 0):
            return None
        given = {"id": name, "board": board or None, "quantity": left} | self.sheet.record(line, self.readers)
        fields = {key: value for key, value in given.items() if value is not None}
        return ListedOrder(fields, max(full, left) if full and left else None, self.board(line.cells))

    def _done(self, cell: str) -> float:
        """A count, or a tick for all of it."""
        if not cell.isdigit() and says_yes(cell) != says_no(cell):
            return float("inf") if says_yes(cell) else 0
        return max(0, whole(self.amount)(cell))

    def _dates(self, name: str, clock: time) -> Callable[[str], datetime | None]:
        table = self.sheet.table
        dated = (column for column, header in enumerate(table.header) if ABOUT_DATES.search(header))
        others = (cell for column in dated for cell in table.cells(column))
        cells = [cell for cell in self.sheet.cells(name) if not NO_DATE.fullmatch(cell)]
        order, holds_for_dots = order_of(cells, self.settings.date_order, table.heading(name) or name, others)

        def read(cell: str) -> datetime | None:
            if NO_DATE.fullmatch(cell):
                return None
            moment = read_moment(cell, order, holds_for_dots, clock)
            self.has_local_times |= not moment.tzinfo
            return moment.replace(tzinfo=moment.tzinfo or self.zone)

        return read


def _zone(name: str | None) -> tzinfo:
    try:
        return ZoneInfo(name) if name else UTC
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise Unreadable(f"{quoted(name or '')} is not a time zone such as Europe/Berlin", setting="timezone") from None
