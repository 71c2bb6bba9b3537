"""Reads uploaded files into the library."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from pydantic_core import from_json

from app.errors import Conflict, invalid
from app.store import Store
from app.store.condition import ALWAYS, Condition
from app.store.entries import StoredOrder, board_entry, order_entry, part_entry
from app.store.library import Change
from planning import formats
from planning.core.check import parse
from planning.core.model import Id, Model
from planning.factory.part import Part
from planning.formats import ImportedBoard, ImportSettings, OrderSettings, TableSettings, Upload
from planning.formats.erp.order_list import ListedOrder, OrderList
from planning.formats.upload import listing
from planning.kinds.production_plan.model import MAX_ORDERS, Done, Order

S = TypeVar("S", bound=TableSettings)

PAGE = 20_000
ATTEMPTS = 5
JSON_FIELDS = {"columns": '{"ref": "Part", "x": 3}', "bom_columns": '{"ref": "Parts"}', "boards": '{"Lamp": "lamp-2"}'}


class Saving(NamedTuple):
    """Whether, and on what condition, an import changes the library."""

    dry_run: bool = False
    condition: Condition = ALWAYS


class SavedBoard(NamedTuple):
    answer: str
    """The JSON of an `ImportedBoard`."""
    etag: str | None = None
    is_new: bool = False


class ImportedParts(Model):
    """The parts of a table, and what became of them."""

    parts: list[Part]
    created: int
    replaced: int
    """How many were stored already, and were replaced or merged."""
    warnings: list[str]


class ImportedOrder(Order):
    """An order for a stored board."""

    board: Id  # type: ignore[assignment]


class ImportedOrders(Model):
    """Orders, as a `production_plan` problem takes them."""

    orders: list[ImportedOrder]
    """The open ones, each with the quantity still to build."""
    closed: list[str]
    """The ids of those that are done or cancelled."""
    products: dict[str, str]
    """For each open order, its product as the file names it."""
    warnings: list[str]


def import_board(
    store: Store, files: Sequence[Upload], bom: Upload | None, fields: Mapping[str, Any], saving: Saving
) -> SavedBoard:
    settings = _settings(ImportSettings, fields)
    # Reading takes too long to hold the lock for, so it is done again if the library moved on meanwhile.
    for _ in range(ATTEMPTS):
        imported = formats.import_board(files, bom, settings, _library(store))
        entry = board_entry(imported.board)
        with store.library.change(saving.dry_run) as change:
            if _was_overtaken(imported, change):
                continue
            is_new = change.put([entry], saving.condition, lacking=imported.parts) == 1
        if saving.dry_run:
            return SavedBoard(imported.model_dump_json())
        if not is_new:
            imported.warnings.append(f"the stored board {entry.id!r} was replaced")
        return SavedBoard(imported.model_dump_json(), entry.etag, is_new)
    raise Conflict("other requests keep adding parts under the ids that this board needs; send it again")


def import_parts(store: Store, file: Upload, fields: Mapping[str, Any], merge: bool, saving: Saving) -> str:
    """The JSON of an `ImportedParts`."""
    listed = formats.read_parts(file, _settings(TableSettings, fields))
    with store.library.change(saving.dry_run) as change:
        parts, warnings = listed.onto(change.parts(listed.rows), merge)
        created = change.put([part_entry(part) for part in parts], saving.condition)
    answer = ImportedParts(parts=parts, created=created, replaced=len(parts) - created, warnings=warnings)
    return answer.model_dump_json()


def import_orders(store: Store, file: Upload, fields: Mapping[str, Any], saving: Saving | None) -> str:
    """The JSON of an `ImportedOrders`. Without `saving`, nothing is stored."""
    settings = _settings(OrderSettings, fields)
    listed = formats.read_orders(file, settings, ImportedOrder, MAX_ORDERS, lambda ids: _boards(store, ids))
    if saving and listed.without_id:
        message = f"only orders with an id can be stored, and these lines have none: {listing(listed.without_id)}"
        raise invalid("columns", message)
    with store.library.change(not saving or saving.dry_run) as change:
        ids = [*(order.fields["id"] for order in listed.open), *listed.closed]
        stored = {name: StoredOrder.model_validate_json(body) for name, body in change.find("orders", ids).items()}
        missing = _match_boards(listed, stored, change)
        if saving:
            orders = [_brought_up_to_date(order, stored.get(order.fields["id"])) for order in listed.open]
            orders += [_closed(stored[name]) for name in listed.closed if name in stored]
            change.put([order_entry(order) for order in orders], saving.condition)
    if missing:
        listed.warnings.append(f"these boards are not stored yet; `boards` may name others: {listing(missing)}")
    answered = [ImportedOrder(**order.fields) for order in listed.open]
    products = {order.fields["id"]: order.product for order in listed.open}
    answer = ImportedOrders(orders=answered, closed=listed.closed, products=products, warnings=listed.warnings)
    return answer.model_dump_json()


def _was_overtaken(imported: ImportedBoard, change: Change) -> bool:
    """Whether another request has stored something else under the id of a part that this one makes."""
    taken = change.parts(imported.created)
    return any(taken.get(part.id, part) != part for part in imported.parts)


def _boards(store: Store, ids: Iterable[str]) -> set[str]:
    with store.library.change(dry_run=True) as change:
        return change.check("boards", list(ids))


def _match_boards(listed: OrderList, stored: Mapping[str, StoredOrder], change: Change) -> list[str]:
    """A product that is no stored board keeps the one that its order was given before. Returns those still unknown."""
    earlier = {name: order.board for name, order in stored.items() if isinstance(order.board, str)}
    known = change.check("boards", [*(order.fields["board"] for order in listed.open), *earlier.values()])
    missing, kept = [], []
    for fields in (order.fields for order in listed.open if order.fields["board"] not in known):
        if (before := earlier.get(fields["id"])) in known:
            kept.append(f"{fields['id']} ({before} for {fields['board']})")
            fields["board"] = before
        else:
            missing.append(fields["board"])
    if kept:
        listed.warnings.append(f"these stored orders keep their boards, as the products are none: {listing(kept)}")
    return missing


def _brought_up_to_date(order: ListedOrder, stored: StoredOrder | None) -> StoredOrder:
    """It has the full quantity, and `done` is raised but never lowered. What the file does not give stays."""
    left, before = order.fields["quantity"], stored.done if stored else Done()
    quantity = order.full_quantity or max(left, stored.quantity if stored else 0)
    done = Done(bottom=max(before.bottom, quantity - left), top=max(before.top, quantity - left))
    fields = (dict(stored) if stored else {}) | order.fields
    if stored and not isinstance(stored.board, str):
        fields["board"] = stored.board
    return parse(StoredOrder, fields | {"quantity": max(quantity, done.bottom, done.top), "done": done}, "")


def _closed(order: StoredOrder) -> StoredOrder:
    return order.model_copy(update={"done": Done(bottom=order.quantity, top=order.quantity)})


def _settings(model: type[S], fields: Mapping[str, Any]) -> S:
    given = dict(fields)
    for name in JSON_FIELDS.keys() & given.keys():
        try:
            given[name] = from_json(given[name].encode(errors="replace"))
        except ValueError:
            raise invalid(name, f"`{name}` must be a JSON object such as {JSON_FIELDS[name]}") from None
    return parse(model, given, "")


def _library(store: Store) -> Iterator[Part]:
    after = ""
    while page := store.library.page("parts", after, PAGE):
        yield from (Part.model_validate_json(body) for _, body in page)
        after = page[-1][0]
