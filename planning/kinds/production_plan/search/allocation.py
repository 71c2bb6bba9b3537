"""Divides the parts of one set-up between a line's machines."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planning.factory import Feeder, Gantry, Machine, PanelPlacement
from planning.kinds.placement.check import nozzle_shortage
from planning.kinds.placement.tooling.banks import mount
from planning.kinds.production_plan.search.sharing import PORTIONS, Sharing, anneal_sharing
from planning.kinds.production_plan.search.shop import BARRED, Floor, Job
from planning.search.kernel import Array


class Division(NamedTuple):
    portions: Array
    """By the allocation's part, and machine."""
    times: Array
    """Estimated seconds, by run and machine."""


class Allocation:
    """One set-up's parts, and how many of each its runs place."""

    def __init__(self, floor: Floor, jobs: Sequence[Job], panels: Sequence[int]) -> None:
        self.floor, self.jobs, self.panels = floor, jobs, np.array(panels, float)
        self.parts = np.unique(np.concatenate([job.parts for job in jobs]))
        self.ids = [floor.shop.part_ids[part] for part in self.parts.tolist()]
        self.counts = np.zeros((len(self.parts), len(jobs)), np.int64)
        for run, job in enumerate(jobs):
            self.counts[np.searchsorted(self.parts, job.parts), run] = job.counts
        self.width = floor.width[self.parts]
        self.layer = np.unique(floor.shop.layers[self.parts], return_inverse=True)[1]

    def anneal(
        self,
        paces: Array,
        rng: Array,
        moves: int,
        start: Array | None = None,
        price: Array | None = None,
        correction: Array | None = None,
    ) -> Division:
        """`price` is in seconds of the line, for having a part on a machine. The outcome may not be `possible`."""
        (parts, runs), machines, stock = self.counts.shape, len(paces), _stock(self.floor.machines)
        price = np.zeros((parts, machines)) if price is None else price
        each = paces["placement"] + paces["cycle"] / paces["heads"] + 1e-9
        level = self.counts.sum(axis=0) / (1 / each).sum()
        hot = float(self.panels @ level / parts) / 2
        sharing = Sharing(
            counts=self.counts,
            panels=self.panels,
            paces=paces,
            stock=stock,
            usual_cycles=np.outer(level, 1 / (each * paces["heads"])),
            correction=np.zeros((runs, machines)) if correction is None else correction,
            width=self.width,
            nozzle=self.floor.nozzle[self.parts],
            price=price,
            free_reels=self.floor.free_reels[self.parts],
            layer=self.layer,
            capacity=self.floor.capacity,
            penalty=float(4 * parts * hot + 4 * np.ptp(price) + 1),
            portions=self._cheapest(price) if start is None else start.copy(),
            loads=np.zeros((runs, *stock.shape), np.int64),
            layer_loads=np.zeros((runs, self.layer.max() + 1, machines), np.int64),
            handling=np.zeros((runs, machines)),
            times=np.zeros((runs, machines)),
            slots=np.zeros(machines, np.int64),
            scratch=np.zeros(stock.shape[1], np.int64),
        )
        anneal_sharing(sharing, rng, np.zeros((runs, 2)), hot if start is None else hot / 4, moves)
        return Division(sharing.portions, sharing.times)

    def shares(self, portions: Array) -> Array:
        """Placements by part, run and machine."""
        upto = self.counts[:, :, None] * np.cumsum(portions, axis=1)[:, None, :] // PORTIONS
        return np.asarray(np.diff(upto, axis=2, prepend=0))

    def reel_limits(self, portions: Array) -> list[dict[str, int]]:
        """Each machine's parts, and how many reels it may hold of them. Reels to spare go where most is placed."""
        placed = self.shares(portions).sum(axis=1)
        reels = ((placed > 0) & (self.width > 0)).astype(int)
        reels[np.arange(len(reels)), placed.argmax(axis=1)] += self.floor.free_reels[self.parts] - reels.sum(axis=1)
        limits = []
        for index, machine in enumerate(self.floor.machines):
            locked = Counter(feeder.part for feeder in machine.locked)
            limits.append(
                {self.ids[p]: int(reels[p, index]) + locked[self.ids[p]] for p in np.flatnonzero(placed[:, index])}
            )
        return limits

    def placements(self, portions: Array) -> list[list[list[PanelPlacement]]]:
        """By run and machine. A part on several machines is divided from left to right."""
        shares, divided = self.shares(portions), []
        for run, job in enumerate(self.jobs):
            of_part = defaultdict(list)
            for placement in job.placements:
                of_part[placement.part].append(placement)
            on_machine: list[list[PanelPlacement]] = [[] for _ in self.floor.machines]
            for part, counts in zip(self.ids, shares[:, run].tolist(), strict=True):
                left = sorted(of_part[part], key=lambda placement: placement.x)
                for machine, count in enumerate(counts):
                    on_machine[machine] += left[:count]
                    del left[:count]
            divided.append(on_machine)
        return divided

    def possible(self, portions: Array) -> bool:
        """Whether the layers are in order, the reels fit the banks, and fixed heads can carry the nozzles."""
        used, parts = self.shares(portions) > 0, self.floor.shop.work.parts
        for run in range(len(self.jobs) if self.layer.any() else 0):
            placed, on = np.nonzero(used[:, run])
            if (np.diff(self.layer[placed][np.lexsort((self.layer[placed], on))]) < 0).any():
                return False
        for index, machine in enumerate(self.floor.machines):
            wanted = [
                self.ids[part] for part in np.flatnonzero(used[:, :, index].any(axis=1) & (self.width[:, index] > 0))
            ]
            if mount(machine, parts, machine.locked, wanted) is None:
                return False
            for run in range(len(self.jobs) if isinstance(machine, Gantry) and machine.fixed_heads else 0):
                if nozzle_shortage(machine, [parts[self.ids[part]] for part in np.flatnonzero(used[:, run, index])]):
                    return False
        return True

    def _cheapest(self, price: Array) -> Array:
        """Each part on one machine: where it is locked, or cheapest, or else by turns."""
        parts, machines = price.shape
        by_turns = (np.arange(parts)[:, None] + np.arange(machines)) % machines
        rank = np.where(self.width == BARRED, np.inf, np.where(self.width == 0, -np.inf, price + 1e-6 * by_turns))
        return PORTIONS * np.eye(machines, dtype=np.int64)[rank.argmin(axis=1)]  # type: ignore[no-any-return]


def _stock(machines: Sequence[Machine]) -> Array:
    stock = np.ones((len(machines), max(1, *(len(machine.nozzles) for machine in machines))), np.int64)
    for index, machine in enumerate(machines):
        if isinstance(machine, Gantry):
            stock[index] = machine.heads
            for number, nozzle in enumerate(machine.nozzles):
                heads = machine.heads if nozzle.changeable else max(1, len(machine.fixed_heads))
                stock[index, number] = min(heads, nozzle.count or heads)
    return stock


class Fit(NamedTuple):
    """A division that the line is known to have room for."""

    allocation: Allocation
    division: Division
    feeders: Sequence[Sequence[Feeder]] | None
    """Where the reels fit only just: one way in which they do."""
