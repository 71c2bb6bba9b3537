"""Checks and stores what clients put into the library."""

from typing import Any

from app.errors import invalid
from app.handlers.body import read_json, read_object
from app.handlers.resolver import Resolver
from app.store import Store
from app.store.library import Condition, Entry, Resource, Stored, board_entry, line_entry, machine_entry, part_entry
from planning.core.check import parse
from planning.core.model import Model
from planning.factory.board import Board
from planning.factory.line import Line
from planning.factory.machine import ChipShooter, Gantry, Machine
from planning.factory.part import Part, Parts


class PartsSaved(Model):
    """What became of a list of parts."""

    created: int
    replaced: int


class _PartList(Model):
    parts: Parts


def put(store: Store, resource: Resource, id: str, body: bytes, condition: Condition) -> tuple[Stored, bool]:
    """Also gives whether the object is new."""
    given = read_object(body)
    if given.setdefault("id", id) != id:
        raise invalid("id", f"the body's id differs from {id!r} in the address")
    entry = _entry(store, resource, given)
    return Stored(entry.body, entry.etag), store.library.put(entry, condition)


def put_parts(store: Store, body: bytes) -> PartsSaved:
    if not isinstance(given := read_json(body), list):
        raise invalid("", "the body must be a JSON list of parts")
    parts = parse(_PartList, {"parts": given}, "").parts
    created = store.library.put_parts(parts)
    return PartsSaved(created=created, replaced=len(parts) - created)


def _entry(store: Store, resource: Resource, given: dict[str, Any]) -> Entry:
    match resource:
        case "parts":
            return part_entry(parse(Part, given, ""))
        case "boards":
            return board_entry(parse(Board, given, ""))
        case "machines":
            return machine_entry(_machine(given))
        case "lines":
            by_id = Resolver(store).line(given)
            return line_entry(parse(Line, given, ""), by_id)


def _machine(given: dict[str, Any]) -> Machine:
    match given.get("type"):
        case "gantry":
            return parse(Gantry, given, "")
        case "chip_shooter":
            return parse(ChipShooter, given, "")
    raise invalid("type", "`type` must be gantry or chip_shooter")
