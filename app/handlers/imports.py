"""Reads uploaded files into the library."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from pydantic_core import from_json

from app.errors import invalid
from app.store import Store
from app.store.entries import board_entry, part_entry
from planning import formats
from planning.core.check import parse
from planning.core.model import Id, Model
from planning.factory.part import Part
from planning.formats import ImportSettings, OrderSettings, TableSettings, Upload
from planning.formats.upload import listing
from planning.kinds.production_plan.model import MAX_ORDERS, Order

S = TypeVar("S", bound=TableSettings)

PAGE = 20_000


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
    warnings: list[str]


class ImportedOrder(Order):
    """An order for a stored board."""

    board: Id  # type: ignore[assignment]


class ImportedOrders(Model):
    """Orders, as a `production_plan` problem takes them."""

    orders: list[ImportedOrder]
    warnings: list[str]


def import_board(
    store: Store, files: Sequence[Upload], bom: Upload | None, fields: Mapping[str, Any], dry_run: bool
) -> SavedBoard:
    imported = formats.import_board(files, bom, _settings(ImportSettings, fields), _library(store))
    if dry_run:
        return SavedBoard(imported.model_dump_json())
    entry = board_entry(imported.board)
    # The store decides again what is lacking, under its lock: another request may have added or removed a part since.
    is_new = store.library.put(entry, lacking=imported.parts)
    if not is_new:
        imported.warnings.append(f"the stored board {entry.id!r} was replaced")
    return SavedBoard(imported.model_dump_json(), entry.etag, is_new)


def import_parts(store: Store, file: Upload, fields: Mapping[str, Any], dry_run: bool) -> str:
    """The JSON of an `ImportedParts`."""
    parts, warnings = formats.read_parts(file, _settings(TableSettings, fields))
    if dry_run:
        created = len(parts) - len(store.library.find("parts", (part.id for part in parts)))
    else:
        created = store.library.put_all([part_entry(part) for part in parts])
    answer = ImportedParts(parts=parts, created=created, replaced=len(parts) - created, warnings=warnings)
    return answer.model_dump_json()


def import_orders(store: Store, file: Upload, fields: Mapping[str, Any]) -> str:
    """The JSON of an `ImportedOrders`."""
    orders, warnings = formats.read_orders(file, _settings(OrderSettings, fields), ImportedOrder, MAX_ORDERS)
    stored = store.library.find("boards", (order.board for order in orders))
    if missing := [order.board for order in orders if order.board not in stored]:
        warnings.append(f"these boards are not stored yet: {listing(missing)}")
    return ImportedOrders(orders=orders, warnings=warnings).model_dump_json()


def _settings(model: type[S], fields: Mapping[str, Any]) -> S:
    given = dict(fields)
    for name in {"columns", "bom_columns"} & given.keys():
        try:
            given[name] = from_json(given[name].encode(errors="replace"))
        except ValueError:
            raise invalid(name, f'`{name}` must be a JSON object such as {{"ref": "Part", "x": 3}}') from None
    return parse(model, given, "")


def _library(store: Store) -> Iterator[Part]:
    after = ""
    while page := store.library.page("parts", after, PAGE):
        yield from (Part.model_validate_json(body) for _, body in page)
        after = page[-1][0]
