"""Groups of jobs with their parts, and the plans that come of giving each part a slot."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Self

import numpy as np

from planning.kinds.changeover.instance import Groups, Instance
from planning.kinds.changeover.model import ChangeoverFeeder, ChangeoverProblem, ChangeoverSolution, ChangeoverStep
from planning.kinds.changeover.setups.bin_packing import Packer
from planning.kinds.changeover.setups.multi_tool_manager import Store, Uses, find_loads, open_store, serve
from planning.search.budget import Budget
from planning.search.kernel import Array

SLOT_VISITS_PER_SLICE = 5_000_000
STORING_SECONDS = 3.0


class Setups:
    def __init__(self, instance: Instance, groups: Groups, parts: Sequence[Array], packed: Sequence[Array]) -> None:
        self.instance, self.groups = instance, groups
        none = np.zeros(0, np.int64)
        bounds = np.cumsum([0, *map(len, parts)], dtype=np.int64)
        self.uses = Uses(bounds, np.concatenate([none, *parts]), np.concatenate([none, *packed]))
        self.setup_of_use = np.repeat(np.arange(len(groups)), np.diff(bounds))
        self.as_listed = np.arange(len(groups))
        slots, part_count = instance.problem.slots, len(instance.parts)
        self._store = Store(
            holder=np.zeros(slots, np.int64),
            slot=np.zeros(part_count, np.int64),
            due=np.zeros(part_count, np.int64),
            next_due=np.zeros(bounds[-1], np.int64),
            removal=np.zeros(slots),
            holder_before=np.zeros(slots, np.int64),
        )

    @classmethod
    def of(cls, instance: Instance, packer: Packer, groups: Groups) -> Self:
        """Splits any group that does not fit between the locked feeders."""
        fitted = [piece for group in groups for piece in _fitted(instance, packer, group)]
        parts = [np.flatnonzero(instance.needs_of(jobs)) for jobs, _ in fitted]
        return cls(instance, [jobs for jobs, _ in fitted], parts, [packed for _, packed in fitted])

    @classmethod
    def holding(cls, instance: Instance, packer: Packer, groups: Groups, contents: Sequence[Array]) -> Self:
        """With the whole of each bank given, waiting feeders included. Only for feeders of one width."""
        packed = [packer.pack(instance.width[parts]) for parts in contents]
        return cls(instance, groups, contents, [slots for slots in packed if slots is not None])

    def uses_of(self, setup: int) -> tuple[slice, Array]:
        """A set-up's uses, and their parts."""
        own = slice(*self.uses.bounds[setup : setup + 2])
        return own, self.uses.part[own]

    def stored(self, order: Array | None = None) -> "Plan":
        """The storage manager's plan. On the largest banks, set-ups that it has no time for are each packed afresh."""
        order = self.as_listed if order is None else order
        bank, slots, patience = self.instance.bank, self.uses.packed.copy(), Budget(STORING_SECONDS)
        stride = 1 + SLOT_VISITS_PER_SLICE // (1 + len(bank.reach) ** 2)
        open_store(bank, self.uses, order, self._store)
        for first in range(0, len(order), stride):
            serve(bank, self.uses, order, self._store, slots, first, min(first + stride, len(order)))
            if patience.interrupted and first:
                break
        return self.plan(slots, order)

    def plan(self, slots: Array, order: Array) -> "Plan":
        loads = np.zeros(len(slots), bool)
        find_loads(self.instance.bank, self.uses, order, slots, self._store, loads)
        stops = int(np.count_nonzero(np.bincount(self.setup_of_use[loads])))
        cost = float(self.instance.cost[self.uses.part[loads]].sum()) + stops * self.instance.problem.stop_cost
        return Plan(cost, stops, self, order, slots, loads)


def _fitted(instance: Instance, packer: Packer, group: list[int]) -> Iterator[tuple[list[int], Array]]:
    while group:
        size = len(group)
        while size > 1 and (packed := packer.pack(instance.width[instance.needs_of(group[:size])])) is None:
            size -= 1
        yield group[:size], packed if size > 1 and packed is not None else packer.pack_job(group[0])
        group = group[size:]


@dataclass(frozen=True)
class Plan:
    """A slot for each use. A feeder stays on the bank until another needs its place."""

    cost: float
    stops: int
    setups: Setups
    order: Array
    slots: Array
    loads: Array
    """Whether each use costs a load."""

    @property
    def groups(self) -> Groups:
        return [self.setups.groups[setup] for setup in self.order]

    def solution(self) -> ChangeoverSolution:
        instance, uses = self.setups.instance, self.setups.uses
        in_order = [np.arange(uses.bounds[setup], uses.bounds[setup + 1]) for setup in self.order]
        bank = _BankState(instance.problem)
        for feeder in instance.problem.loaded:
            bank.put(feeder.part, feeder.slot)
        steps: list[ChangeoverStep] = []
        for jobs, own in zip(self.groups, in_order, strict=True):
            for use in self._preloaded(in_order) if instance.free_start and not steps else own[self.loads[own]]:
                bank.put(instance.parts[uses.part[use]].id, int(self.slots[use]) + 1)
            feeders = sorted(bank.feeders.values(), key=lambda feeder: feeder.slot)
            steps += [
                ChangeoverStep.model_construct(job=instance.problem.jobs[job].id, feeders=feeders) for job in jobs
            ]
        return ChangeoverSolution(steps=steps)

    def _preloaded(self, in_order: list[Array]) -> Array:
        """The uses that a free first step loads: each part's first, unless that is charged as a load."""
        uses = np.fromiter(chain(*in_order), np.int64)
        firsts = uses[np.unique(self.setups.uses.part[uses], return_index=True)[1]]
        return np.asarray(firsts[~self.loads[firsts]])


class _BankState:
    def __init__(self, problem: ChangeoverProblem) -> None:
        self.feeders: dict[str, ChangeoverFeeder] = {}
        self._problem, self._widths = problem, problem.widths()
        self._holder: dict[int, ChangeoverFeeder] = {}

    def put(self, part: str, slot: int) -> None:
        feeder = self.feeders[part] = ChangeoverFeeder(part=part, slot=slot)
        for covered in self._problem.slots_under(slot, self._widths[part]):
            other = self._holder.get(covered)
            if other is not None and self.feeders.get(other.part) is other:
                del self.feeders[other.part]
            self._holder[covered] = feeder
