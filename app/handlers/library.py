"""Checks and stores what clients put into the library."""

from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from typing import Any

from pydantic_core import from_json

from app.errors import invalid
from app.handlers.body import merge_patch, read_json, read_object
from app.handlers.resolver import Resolver
from app.store import Store
from app.store.condition import ALWAYS, Condition
from app.store.entries import (
    Entry,
    Resource,
    StoredOrder,
    board_entry,
    line_entry,
    machine_entry,
    order_entry,
    part_entry,
    reels,
)
from app.store.library import Change, Stored, missing
from planning.core.check import MAX_FAULTS, parse
from planning.core.errors import Fault, InvalidInput
from planning.core.model import Model
from planning.factory import Board, ChipShooter, Gantry, Line, Machine, Part, Parts
from planning.factory.guesses import settled
from planning.kinds.placement.check import overlapping_feeders
from planning.kinds.production_plan.model import Order

Json = dict[str, Any]


class PartsSaved(Model):
    """What became of a list of parts."""

    created: int
    replaced: int


class _PartList(Model):
    parts: Parts


def put(store: Store, resource: Resource, id: str, body: bytes, condition: Condition) -> tuple[Stored, bool]:
    """Also gives whether the object is new."""
    given = read_object(body)
    with store.library.change() as change:
        _, entry = _checked(store, change, resource, id, given)
        return Stored(entry.body, entry.etag), change.put([entry], condition) == 1


def patch(store: Store, resource: Resource, id: str, body: bytes, condition: Condition) -> Stored:
    changes = read_object(body)
    with store.library.change() as change:
        if (stored := change.find(resource, [id]).get(id)) is None:
            raise missing(resource, id)
        change.check(resource, [id], condition)
        patched, entry = _checked(store, change, resource, id, merge_patch(from_json(stored), changes), named=changes)
        _refuse(_unknown_fields(patched, changes))
        change.put([entry])
    return Stored(entry.body, entry.etag)


def put_parts(store: Store, body: bytes, condition: Condition = ALWAYS) -> PartsSaved:
    if not isinstance(given := read_json(body), list):
        raise invalid("", "the body must be a JSON list of parts")
    parts = parse(_PartList, {"parts": given}, "").parts
    before = store.library.parts(part.id for part in parts if part.guessed)
    created = store.library.put_all([part_entry(settled(part, before.get(part.id))) for part in parts], condition)
    return PartsSaved(created=created, replaced=len(parts) - created)


def _unknown_fields(patched: Model, changes: Json, prefix: str = "") -> Iterator[Fault]:
    """The models never see a misspelt field whose value is null."""
    for name, value in changes.items():
        if name not in type(patched).model_fields:
            yield Fault(path=prefix + name, message="there is no such field")
        elif isinstance(value, dict) and isinstance(inner := getattr(patched, name), Model):
            yield from _unknown_fields(inner, value, f"{prefix}{name}.")


def _checked(
    store: Store, change: Change, resource: Resource, id: str, given: Json, named: Collection[str] = ()
) -> tuple[Model, Entry]:
    if given.setdefault("id", id) != id:
        raise invalid("id", f"the body's id differs from {id!r} in the address")
    match resource:
        case "parts":
            part = settled(parse(Part, given, ""), change.parts([id]).get(id), named)
            return part, part_entry(part)
        case "boards":
            board = parse(Board, given, "")
            return board, board_entry(board)
        case "machines":
            machine = _machine(given)
            _refuse(overlapping_feeders(machine, change.parts(reels(machine)), ""))
            return machine, machine_entry(machine)
        case "lines":
            by_id = Resolver(store).line(given)
            line = parse(Line, given, "")
            for index, machine in enumerate(line.machines):
                if machine.id not in by_id:
                    _refuse(overlapping_feeders(machine, change.parts(reels(machine)), f"machines[{index}]"))
            return line, line_entry(line, by_id)
        case "orders":
            order = _order(change, given)
            return order, order_entry(order)


def _machine(given: Json) -> Machine:
    match given.get("type"):
        case "gantry":
            return parse(Gantry, given, "")
        case "chip_shooter":
            return parse(ChipShooter, given, "")
    raise invalid("type", "`type` must be gantry or chip_shooter")


def _order(change: Change, given: Json) -> StoredOrder:
    """It is checked as an `Order`, so that a fault's path names no member of a union."""
    if not isinstance(name := given.get("board"), str):
        order = parse(Order, given, "")
    elif (board := change.find("boards", [name]).get(name)) is not None:
        order = parse(Order, given | {"board": from_json(board)}, "")
    elif any(from_json(body)["board"] == name for body in change.find("orders", [given["id"]]).values()):
        # An import stored it ahead of its board, and it stays open to other corrections.
        order = parse(Order, given | {"board": {"id": name, "placements": []}}, "")
    else:
        raise invalid("board", f"there is no stored board {name[:300]!r}")
    if order.done.top > order.done.bottom:
        fitted = [placement for placement in order.board.placements if placement.fit]
        manual = {part.id for part in change.parts({placement.part for placement in fitted}).values() if part.manual}
        if len({placement.side for placement in fitted if placement.part not in manual}) == 2:
            raise invalid("done.top", "the bottom is built first, so no more tops than bottoms can be done")
    return StoredOrder(**dict(order) | {"board": name if isinstance(name, str) else order.board})


def _refuse(faults: Iterable[Fault]) -> None:
    if found := list(islice(faults, MAX_FAULTS)):
        raise InvalidInput(found)
