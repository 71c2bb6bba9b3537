"""Best-first branch and bound over heads and nozzles, with the feeder slots relaxed.

An undecided module has a head as large and fast as any, and an undecided position holds every nozzle that it may yet
get. So balancing a node bounds all set-ups below it, and the lowest open node bounds the problem.
"""

import heapq
import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from planning.kinds.module_configuration.balance.cycle_time import least_time
from planning.kinds.module_configuration.balance.trips import new_workspace
from planning.kinds.module_configuration.bounds import without_slots
from planning.kinds.module_configuration.instance import Instance, Setup, bits, new_setup
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.run import ROUNDING

MAX_OPEN_NODES = 200_000

Nozzles = tuple[tuple[int, ...], ...]


class Node(NamedTuple):
    bound: float
    serial: int
    """Falls, so that ties go to the newest node and the search dives."""
    heads: tuple[int, ...]
    nozzles: Nozzles
    """For the first modules; the last of them may be unfinished."""
    bounds: Array
    """A bound on each board's cycle time."""


class ToolingTree:
    def __init__(self, instance: Instance) -> None:
        self._order: list[int] = np.argsort(instance.capacity, kind="stable").tolist()  # small heads decide the most
        self._ideal = len(instance.capacity)
        self._instance = without_slots(instance)._replace(
            capacity=np.append(instance.capacity, instance.capacity.max()),
            place_time=np.append(instance.place_time, instance.place_time.min()),
            travel_time=np.append(instance.travel_time, instance.travel_time.min()),
            head_nozzles=np.append(instance.head_nozzles, np.bitwise_or.reduce(instance.head_nozzles)),
        )
        self._capacity: list[int] = self._instance.capacity.tolist()
        self._allowed: list[int] = self._instance.head_nozzles.tolist()
        self._setup = new_setup(self._instance)
        self._setup.reels[:] = True
        self._workspace = new_workspace(self._instance)
        self._serials = count(0, -1)
        self._open: list[Node] = []
        fastest = (
            instance.place_time + instance.travel_time / instance.capacity
        ).min()  # seconds a placement, with full trips
        self._add((), (), instance.counts.sum(axis=1) * fastest / instance.modules, math.inf)

    @property
    def bound(self) -> float:
        """No set-up is better than both this and every `ceiling` given so far."""
        return self._open[0].bound if self._open else math.inf

    def grow(self, budget: Budget, ceiling: float) -> Setup | None:
        """Branches until the lowest node has all its heads and nozzles, and gives those, or until the budget is over.

        Only set-ups better than `ceiling` are sought.
        """
        ceiling *= 1 - ROUNDING / 2
        while self._open and self.bound < ceiling and len(self._open) < MAX_OPEN_NODES and not budget.over:
            node = self._open[0]
            children = list(self._children(node))
            if not children:
                self._mount(node.heads, node.nozzles)
                return self._setup
            heapq.heappop(self._open)
            for heads, nozzles in children:
                if budget.interrupted:
                    heapq.heappush(self._open, node)
                    return None
                self._add(heads, nozzles, node.bounds.copy(), ceiling)
            budget.spend(len(children))
        return None

    def settle(self, bound: float) -> None:
        """Raises the node that `grow` gave to what is now proven of it, with its slots."""
        heapq.heapreplace(self._open, self._open[0]._replace(bound=max(bound, self._open[0].bound)))

    def _add(self, heads: tuple[int, ...], nozzles: Nozzles, bounds: Array, ceiling: float) -> None:
        self._mount(heads, nozzles)
        bound = least_time(self._instance, self._setup, *self._workspace, ceiling, bounds)
        if bound < math.inf:
            heapq.heappush(self._open, Node(bound, next(self._serials), heads, nozzles, bounds))

    def _children(self, node: Node) -> Iterator[tuple[tuple[int, ...], Nozzles]]:
        """Modules and positions are interchangeable, so heads, nozzles and equal heads' nozzles come in order."""
        heads, nozzles = node.heads, node.nozzles
        if len(heads) < self._instance.modules:
            for head in self._order[self._order.index(heads[-1]) if heads else 0 :]:
                yield (*heads, head), ()
            return
        if not nozzles or len(nozzles[-1]) == self._capacity[heads[len(nozzles) - 1]]:
            nozzles = (*nozzles, ())
        module = len(nozzles) - 1
        if module == len(heads):
            return
        head, chosen = heads[module], nozzles[module]
        before = nozzles[module - 1] if module and heads[module - 1] == head else ()
        options = bits(self._still_allowed(head, chosen))
        for nozzle in options:
            longer = chosen + (nozzle,) * (self._capacity[head] - len(chosen) if nozzle == options[-1] else 1)
            if longer >= before[: len(longer)]:
                yield heads, (*nozzles[:module], longer)

    def _still_allowed(self, head: int, chosen: tuple[int, ...]) -> int:
        return self._allowed[head] & -chosen[-1] if chosen else self._allowed[head]

    def _mount(self, heads: tuple[int, ...], nozzles: Nozzles) -> None:
        width, rows = self._setup.nozzles.shape[1], []
        heads += (self._ideal,) * (self._instance.modules - len(heads))
        for module, head in enumerate(heads):
            chosen, capacity = nozzles[module] if module < len(nozzles) else (), self._capacity[head]
            rows.append(
                chosen + (self._still_allowed(head, chosen),) * (capacity - len(chosen)) + (0,) * (width - capacity)
            )
        self._setup.heads[:], self._setup.nozzles[:] = heads, rows
