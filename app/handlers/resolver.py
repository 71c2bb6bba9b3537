"""Makes a problem self-contained: stored objects in place of their ids, and the library's parts where it has none.

This works on JSON that is not yet checked. What has the wrong shape is passed over, for the models to report.
"""

from collections.abc import Collection, Iterator
from functools import cached_property
from typing import Any

from pydantic_core import from_json

from app.errors import TooLarge, invalid
from app.settings import MEGABYTE
from app.store import Store
from app.store.entries import Resource, singular

Json = dict[str, Any]

MAX_STORED_LINES = 1000


class Resolver:
    def __init__(self, store: Store) -> None:
        self._library, self._limit_mb = store.library, store.settings.max_body_mb
        self._fetched: dict[tuple[Resource, str], str] = {}
        self._size = 0

    def problem(self, problem: Json) -> Json:
        """Changes the problem in place."""
        if problem.get("kind") == "placement":
            self.replace(problem, "board", "boards", "problem.board")
            self.replace(problem, "machine", "machines", "problem.machine")
            self.add_parts(problem, [problem.get("board")], [problem.get("machine")])
        elif problem.get("kind") == "production_plan":
            machines = self.lines(lines := _list(problem, "lines"), "problem.lines")
            boards = self.orders(_list(problem, "orders"), "problem.orders", lines)
            self.add_parts(problem, boards, machines)
        return problem

    def orders(self, orders: list[Any], path: str, lines: list[Any]) -> list[Any]:
        """Changes the list in place, and gives its boards.

        What is stored serves every plan, so it loses what it says of other lines than these, and of their stations.
        """
        names = set(_texts(lines, "id"))
        self._fetch("orders", orders)
        for index, given in enumerate(orders):
            self.replace(orders, index, "orders", f"{path}[{index}]")
            if isinstance(order := orders[index], dict):
                is_stored = isinstance(given, str) or isinstance(order.get("board"), str)
                self.replace(order, "board", "boards", f"{path}[{index}].board")
                if is_stored and (times := order["board"].get("station_times")):
                    others = self._stored_stations - _stations(lines)
                    order["board"]["station_times"] = {name: times[name] for name in times if name not in others}
                if isinstance(given, str) and order["lines"]:
                    order["lines"] = [name for name in order["lines"] if name in names] or order["lines"]
        return [order.get("board") for order in orders if isinstance(order, dict)]

    def lines(self, lines: list[Any], path: str) -> list[Any]:
        """Changes the list in place, and gives its machines."""
        for index in range(len(lines)):
            self.replace(lines, index, "lines", f"{path}[{index}]")
            self.line(lines[index], f"{path}[{index}].")
        return [machine for line in lines for machine in _list(line, "machines")]

    def parts(self, parts: list[Any], path: str) -> None:
        """Changes the list in place."""
        self._fetch("parts", parts)
        for index in range(len(parts)):
            self.replace(parts, index, "parts", f"{path}[{index}]")

    def line(self, line: object, prefix: str = "") -> list[str]:
        """Changes the line in place, and gives the ids that it replaced."""
        machines = _list(line, "machines")
        ids = [machine for machine in machines if isinstance(machine, str)]
        for index in range(len(machines)):
            self.replace(machines, index, "machines", f"{prefix}machines[{index}]")
        return ids

    @cached_property
    def _stored_stations(self) -> set[str]:
        return _stations([from_json(body) for _, body in self._library.page("lines", "", MAX_STORED_LINES)])

    def _fetch(self, resource: Resource, entries: list[Any]) -> None:
        """Spares a query for each."""
        found = self._library.find(resource, (entry for entry in entries if isinstance(entry, str)))
        self._fetched |= {(resource, name): body for name, body in found.items()}

    def replace(self, holder: Any, key: str | int, resource: Resource, path: str) -> None:
        name = holder.get(key) if isinstance(holder, dict) else holder[key]
        if not isinstance(name, str):
            return
        if (resource, name) not in self._fetched:
            if (body := self._library.find(resource, [name]).get(name)) is None:
                raise invalid(path, f"there is no stored {singular(resource)} {name[:300]!r}")
            self._fetched[resource, name] = body
        self._size += len(self._fetched[resource, name])
        if self._size > self._limit_mb * MEGABYTE:
            limit = f"{self._limit_mb:,} MB (REELPLAN_MAX_BODY_MB)"
            raise TooLarge(f"with the stored objects that it names, the problem is above the limit of {limit}")
        holder[key] = from_json(self._fetched[resource, name])

    def add_parts(self, problem: Json, boards: list[Any], machines: list[Any], known: Collection[str] = ()) -> None:
        if not isinstance(given := problem.get("parts", []), list):
            return
        fitted = [row for board in boards for row in _list(board, "placements") if _is_fitted(row)]
        feeders = [feeder for machine in machines for feeder in _list(machine, "loaded")]
        banks = [bank for machine in machines for bank in _list(machine, "banks") if isinstance(bank, dict)]
        feeders += [feeder for bank in banks for feeder in _list(bank.get("trolley"), "spare")]
        lacking = set(_texts(fitted + feeders, "part")).difference(_texts(given, "id"), known)
        found = self._library.find("parts", lacking)
        problem["parts"] = given + [from_json(found[name]) for name in sorted(found)]


def _list(holder: object, key: str) -> list[Any]:
    value = holder.get(key) if isinstance(holder, dict) else None
    return value if isinstance(value, list) else []


def _texts(rows: list[Any], key: str) -> Iterator[str]:
    return (row[key] for row in rows if isinstance(row, dict) and isinstance(row.get(key), str))


def _stations(lines: list[Any]) -> set[str]:
    return {name for line in lines for name in _texts(_list(line, "stations"), "id")}


def _is_fitted(row: object) -> bool:
    return isinstance(row, dict) and row.get("fit") is not False
