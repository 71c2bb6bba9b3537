"""What the library keeps of each object: its JSON, and what lists, searches and removals need to know of it."""

import hashlib
import json
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from planning.core.model import Id
from planning.factory import Board, Line, Machine, Part
from planning.kinds.production_plan.model import Order

Resource = Literal["parts", "boards", "machines", "lines", "orders"]
Key = tuple[Resource, str]


class StoredOrder(Order):
    """A quantity of one board."""

    board: Id | Board  # type: ignore[assignment]
    """A string is the id of a stored one."""


@dataclass(frozen=True)
class Entry:
    """A checked object, ready to store."""

    resource: Resource
    id: str
    body: str
    summary: str | None = None
    uses: frozenset[Key] = frozenset()
    words: tuple[str | None, ...] = ()
    """What a search finds it by, besides its id."""
    is_guessed: bool = False
    files: bytes | None = None
    """Those that it was imported from. None keeps whatever is stored."""

    @property
    def etag(self) -> str:
        return f'"{hashlib.sha256(self.body.encode()).hexdigest()[:32]}"'

    @property
    def search(self) -> str:
        return folded(" ".join(filter(None, (self.id, *self.words))))


def folded(text: str) -> str:
    """As searches compare it: in one case, and with `u` for either micro sign, which few keyboards have."""
    return unicodedata.normalize("NFKC", text).casefold().replace("μ", "u")


def singular(resource: Resource) -> str:
    return resource.removesuffix("s")


def part_entry(part: Part) -> Entry:
    words = part.value, part.package
    return Entry("parts", part.id, part.model_dump_json(), words=words, is_guessed=bool(part.guessed))


def board_entry(board: Board, files: bytes | None = None) -> Entry:
    sides = Counter(placement.side for placement in board.placements if placement.fit)
    counts = {"placement_count": len(board.placements), "fitted": {"bottom": sides["bottom"], "top": sides["top"]}}
    summary = json.dumps(board.model_dump(mode="json", exclude={"placements"}) | counts)
    return Entry("boards", board.id, board.model_dump_json(), summary, _fitted_parts(board), files=files)


def machine_entry(machine: Machine, files: bytes | None = None) -> Entry:
    return Entry("machines", machine.id, machine.model_dump_json(), uses=_keys("parts", reels(machine)), files=files)


def line_entry(line: Line, by_id: Iterable[str] = ()) -> Entry:
    """`by_id` names the machines that the line refers to, instead of holding a copy."""
    referred = set(by_id)
    machines = [machine.id if machine.id in referred else machine for machine in line.machines]
    parts = (part for machine in line.machines if machine.id not in referred for part in reels(machine))
    body = line.model_copy(update={"machines": machines}).model_dump_json(warnings=False)
    return Entry("lines", line.id, body, uses=_keys("parts", parts) | _keys("machines", referred))


def order_entry(order: StoredOrder) -> Entry:
    board = order.board
    name, used = (board, _keys("boards", [board])) if isinstance(board, str) else (board.id, _fitted_parts(board))
    used |= _keys("lines", order.lines or [])
    return Entry("orders", order.id, order.model_dump_json(), uses=used, words=(name,))


def reels(machine: Machine) -> list[str]:
    """The parts on a machine and on its spare carts."""
    spares = (feeder.part for bank in machine.banks if bank.trolley for feeder in bank.trolley.spare)
    return [*(feeder.part for feeder in machine.loaded), *spares]


def _fitted_parts(board: Board) -> frozenset[Key]:
    return _keys("parts", (placement.part for placement in board.placements if placement.fit))


def _keys(resource: Resource, ids: Iterable[str]) -> frozenset[Key]:
    return frozenset((resource, name) for name in ids)
