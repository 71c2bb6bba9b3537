"""The factory's parts, boards, machines, lines and orders."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from sqlalchemy import Column, ColumnElement, Connection, Table, delete, false, func, insert, select, update

from app.errors import Conflict, NotFound
from app.store.condition import ALWAYS, Condition
from app.store.database import Database, upsert
from app.store.entries import Entry, Resource, folded, part_entry, singular
from app.store.tables import files, resources, uses
from planning.factory.part import Part

BATCH = 500
NAMED_USERS = 5


class Stored(NamedTuple):
    body: str
    etag: str


class Filter(NamedTuple):
    """Which objects a list shows."""

    words: str = ""
    is_open: bool | None = None
    is_guessed: bool | None = None
    board: str | None = None
    """Only the parts that this board fits."""


EVERYTHING = Filter()


class Change:
    """The library within one transaction, in which nobody else writes to it."""

    def __init__(self, connection: Connection, dry_run: bool = False) -> None:
        self._connection, self._dry_run = connection, dry_run

    def find(self, resource: Resource, ids: Iterable[str]) -> dict[str, str]:
        """The JSON of those that exist."""
        return _lookup(self._connection, resources.c.body, resource, ids)

    def parts(self, ids: Iterable[str]) -> dict[str, Part]:
        return _parts(self.find("parts", ids))

    def files(self, resource: Resource, ids: Iterable[str]) -> dict[str, bytes]:
        return _lookup(self._connection, files.c.content, resource, ids)

    def check(self, resource: Resource, ids: Sequence[str], condition: Condition = ALWAYS) -> set[str]:
        """Requires the condition of each, and gives those that exist."""
        etags = _lookup(self._connection, resources.c.etag, resource, ids)
        for name in ids if condition != ALWAYS else ():
            condition.require(f"the {singular(resource)} {name!r}", etags.get(name))
        return set(etags)

    def put(self, entries: Sequence[Entry], condition: Condition = ALWAYS, lacking: Sequence[Part] = ()) -> int:
        """Stores entries, and those of the `lacking` parts that the library still lacks. Counts the new entries."""
        replaced = sum(len(self.check(resource, ids, condition)) for resource, ids in _by_resource(entries).items())
        if not self._dry_run:
            known = self.check("parts", [part.id for part in lacking])
            _save(self._connection, [*(part_entry(part) for part in lacking if part.id not in known), *entries])
        return len(entries) - replaced


class Library:
    """Writes run one at a time, which keeps `If-Match` and the check on removal free of races."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def get(self, resource: Resource, id: str) -> Stored:
        with self._database.read() as connection:
            query = select(resources.c.body, resources.c.etag).where(_among(resources, resource, [id]))
            if row := connection.execute(query).first():
                return Stored(*row)
        raise missing(resource, id)

    def find(self, resource: Resource, ids: Iterable[str]) -> dict[str, str]:
        """The JSON of those that exist."""
        with self._database.read() as connection:
            return _lookup(connection, resources.c.body, resource, ids)

    def parts(self, ids: Iterable[str]) -> dict[str, Part]:
        return _parts(self.find("parts", ids))

    def files(self, resource: Resource, ids: Iterable[str]) -> dict[str, bytes]:
        """For those that were imported with their files."""
        with self._database.read() as connection:
            return _lookup(connection, files.c.content, resource, ids)

    def page(self, resource: Resource, after: str, limit: int, only: Filter = EVERYTHING) -> list[tuple[str, str]]:
        """Ids with their JSON, in order of id."""
        query = select(resources.c.id, func.coalesce(resources.c.summary, resources.c.body))
        query = query.where(resources.c.resource == resource, resources.c.id > after, *_criteria(only))
        with self._database.read() as connection:
            return [(name, body) for name, body in connection.execute(query.order_by(resources.c.id).limit(limit))]

    @contextmanager
    def change(self, dry_run: bool = False) -> Iterator[Change]:
        """For reading, deciding and writing as one step. A dry run checks and counts, but stores nothing."""
        with self._database.read() if dry_run else self._database.write("library") as connection:
            yield Change(connection, dry_run)

    def put(self, entry: Entry, condition: Condition = ALWAYS, lacking: Sequence[Part] = ()) -> bool:
        """True if the entry is new."""
        return self.put_all([entry], condition, lacking) == 1

    def put_all(self, entries: Sequence[Entry], condition: Condition = ALWAYS, lacking: Sequence[Part] = ()) -> int:
        with self.change() as change:
            return change.put(entries, condition, lacking)

    def remove(self, resource: Resource, id: str, condition: Condition = ALWAYS) -> None:
        users = select(uses.c.resource, uses.c.id).where(uses.c.used_resource == resource, uses.c.used_id == id)
        with self._database.write("library") as connection:
            if (etag := _lookup(connection, resources.c.etag, resource, [id]).get(id)) is None:
                raise missing(resource, id)
            condition.require(f"the {singular(resource)} {id!r}", etag)
            if found := connection.execute(users.order_by(uses.c.resource, uses.c.id).limit(NAMED_USERS + 1)).all():
                names = ", ".join(f"{singular(user.resource)} {user.id!r}" for user in found[:NAMED_USERS])
                more = " and more" if len(found) > NAMED_USERS else ""
                raise Conflict(f"the {singular(resource)} {id!r} is used by {names}{more}")
            connection.execute(delete(resources).where(_among(resources, resource, [id])))


def missing(resource: Resource, id: str) -> NotFound:
    return NotFound(f"there is no {singular(resource)} {id!r}")


def _save(connection: Connection, entries: Sequence[Entry]) -> None:
    columns = "resource", "id", "etag", "summary", "body", "search", "is_guessed"
    _upsert(connection, resources, [{name: getattr(entry, name) for name in columns} for entry in entries])
    kept = [{"resource": e.resource, "id": e.id, "content": e.files} for e in entries if e.files is not None]
    _upsert(connection, files, kept)
    ids = _by_resource(entries)
    for resource in ids.keys() - {"parts"}:
        for batch in _batches(ids[resource]):
            connection.execute(delete(uses).where(_among(uses, resource, batch)))
    if used := [dict(zip(uses.c.keys(), (e.resource, e.id, *key), strict=True)) for e in entries for key in e.uses]:
        connection.execute(insert(uses), used)
    of_boards = select(uses.c.id).where(uses.c.resource == "orders", uses.c.used_resource == "boards")
    orders = ids.get("orders", [])
    for batch in _batches(ids.get("boards", [])):
        orders += connection.scalars(of_boards.where(uses.c.used_id.in_(batch)))
    _mark_open(connection, orders)


def _mark_open(connection: Connection, ids: Sequence[str]) -> None:
    """An order is closed once its last side is done: the top, unless its board has nothing there."""
    orders = [json.loads(body) for body in _lookup(connection, resources.c.body, "orders", ids).values()]
    named = (order["board"] for order in orders if isinstance(order["board"], str))
    summaries = _lookup(connection, resources.c.summary, "boards", named)

    def has_top(board: str | dict[str, Any]) -> bool:
        if isinstance(board, str):
            return board not in summaries or json.loads(summaries[board])["fitted"]["top"] > 0
        return any(placement["fit"] and placement["side"] == "top" for placement in board["placements"])

    def is_closed(order: dict[str, Any]) -> bool:
        top, bottom = (order["done"][side] >= order["quantity"] for side in ("top", "bottom"))
        return bool(top or (bottom and not has_top(order["board"])))

    closed = {order["id"] for order in orders if is_closed(order)}
    for is_open, names in ((True, set(ids) - closed), (False, closed)):
        for batch in _batches(names):
            connection.execute(update(resources).where(_among(resources, "orders", batch)).values(is_open=is_open))


def _criteria(only: Filter) -> Iterator[ColumnElement[bool]]:
    for word in folded(only.words).split():
        yield false() if "\0" in word else resources.c.search.contains(word, autoescape=True)
    if only.is_open is not None:
        yield resources.c.is_open == only.is_open
    if only.is_guessed is not None:
        yield resources.c.is_guessed == only.is_guessed
    if only.board is not None:
        yield resources.c.id.in_(select(uses.c.used_id).where(_among(uses, "boards", [only.board])))


def _upsert(connection: Connection, table: Table, rows: list[dict[str, Any]]) -> None:
    if rows:
        statement = upsert(connection, table)
        changes = {name: statement.excluded[name] for name in rows[0] if name not in ("resource", "id")}
        connection.execute(statement.on_conflict_do_update(index_elements=["resource", "id"], set_=changes), rows)


def _by_resource(entries: Iterable[Entry]) -> dict[Resource, list[str]]:
    ids: dict[Resource, list[str]] = {}
    for entry in entries:
        ids.setdefault(entry.resource, []).append(entry.id)
    return ids


def _batches(ids: Iterable[str]) -> Iterator[list[str]]:
    wanted = sorted(set(ids))
    return (wanted[start : start + BATCH] for start in range(0, len(wanted), BATCH))


def _among(table: Table, resource: Resource, ids: Sequence[str]) -> ColumnElement[bool]:
    possible = [name for name in ids if "\0" not in name]  # PostgreSQL cannot even compare with a NUL
    return (table.c.resource == resource) & table.c.id.in_(possible)


def _lookup(connection: Connection, column: Column[Any], resource: Resource, ids: Iterable[str]) -> dict[str, Any]:
    query = select(column.table.c.id, column)
    found = (connection.execute(query.where(_among(column.table, resource, batch))) for batch in _batches(ids))
    return {name: value for rows in found for name, value in rows}


def _parts(bodies: dict[str, str]) -> dict[str, Part]:
    return {name: Part.model_validate_json(body) for name, body in bodies.items()}
