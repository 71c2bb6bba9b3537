"""The program that a person would write: reels in the order of the parts list, placed part by part."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import filterfalse, groupby

from planning.factory import Feeder, Gantry, PanelPlacement
from planning.kinds.placement.model import Program
from planning.kinds.placement.rules.gantry import gantry_violations
from planning.kinds.placement.task import Task
from planning.kinds.placement.tooling.banks import mount
from planning.kinds.placement.tooling.nozzle_plan import Demands
from planning.kinds.placement.tooling.packing import mount_exactly
from planning.kinds.placement.tooling.phases import IDLE
from planning.kinds.placement.tooling.plain_nozzles import Mount, head_nozzles
from planning.search.budget import Budget

Load = tuple[Mount, dict[int, PanelPlacement]]
"""A cycle's nozzles, and what each head places, in order."""


def plain_set_up(task: Task, budget: Budget) -> list[Feeder]:
    """Keeps what is loaded and needed, if the rest then fits."""
    machine, parts = task.machine, task.parts
    locked = {feeder.part for feeder in machine.pickable(machine.locked, parts)}
    unlocked = task.counts.keys() - locked
    useful = {feeder.part: feeder for feeder in machine.pickable(machine.loaded, parts) if feeder.part in unlocked}
    for kept in (useful, {}):
        wanted = [part for part in task.counts if part not in locked and part not in kept]
        if (feeders := mount(machine, parts, [*machine.locked, *kept.values()], wanted)) is not None:
            return feeders
    return mount_exactly(machine, parts, wanted, budget)


def plain_program(task: Task, feeders: Sequence[Feeder]) -> Program:
    """Fills every head that it can, and goes through the nozzles one at a time.

    Where a gantry's rules forbid that, its nozzles are planned, which raises `NoPlanFound` if it fails.
    """
    machine = task.machine
    feeder_of = {feeder.part: feeder for feeder in machine.pickable(feeders, task.parts)}
    source = {part: {"bank": feeder.bank, "slot": feeder.slot} for part, feeder in feeder_of.items()}
    bank_order = {bank.id: index for index, bank in enumerate(machine.banks)}
    rank = {part: (bank_order[feeder_of[part].bank], feeder_of[part].slot) for part in task.counts}
    placements = sorted(task.placements, key=lambda placement: rank[placement.part])

    def program_of(loads: list[Load]) -> Program:
        cycles = [
            {
                "nozzles": nozzles,
                "picks": [{"head": head, "ref": each.ref, **source[each.part]} for head, each in load.items()],
                "places": [each.ref for each in load.values()],
            }
            for nozzles, load in loads
        ]
        return Program.model_validate({"feeders": list(feeders), "cycles": cycles})  # one call, not one a pick

    loads = list(_nozzle_by_nozzle(task, placements))
    if not isinstance(machine, Gantry) or not _is_strict(machine):
        return program_of(loads)
    program = program_of(_in_head_order(task, machine, _changing_late(machine, loads)))
    parts, part_of = {part: task.parts[part] for part in task.counts}, {p.ref: p.part for p in placements}
    if not any(gantry_violations(machine, program, parts, part_of)):
        return program
    return program_of(_in_head_order(task, machine, list(_as_planned(task, machine, placements))))


def _is_strict(machine: Gantry) -> bool:
    return machine.head_order != "free" or machine.max_nozzle_changes is not None or not machine.idle_heads_change


def _nozzle_by_nozzle(task: Task, placements: Sequence[PanelPlacement]) -> Iterator[Load]:
    mounts = head_nozzles(task)
    batch = {part: (task.parts[part].layer, *[nozzle or "" for nozzle in mounts[part]]) for part in task.counts}
    heads = {part: _heads_for(task, part, mounts[part]) for part in task.counts}
    for _, own in groupby(sorted(placements, key=lambda p: batch[p.part]), lambda placement: batch[placement.part]):
        load: dict[int, PanelPlacement] = {}
        for placement in own:
            nozzles, head = mounts[placement.part], next(filterfalse(load.__contains__, heads[placement.part]), None)
            if head is None:
                yield nozzles, load
                load, head = {}, heads[placement.part][0]
            load[head] = placement
        yield nozzles, load


def _heads_for(task: Task, part: str, mounted: Mount) -> list[int]:
    if task.machine.type != "gantry":
        return [1]
    fitting = task.fitting[part]
    return [head for head, nozzle in enumerate(mounted, 1) if nozzle in fitting or not task.machine.nozzles]


def _as_planned(task: Task, machine: Gantry, placements: Sequence[PanelPlacement]) -> Iterator[Load]:
    demands = Demands(task, machine)
    plan, names = demands.legal_plan(), dict(enumerate(nozzle.id for nozzle in machine.nozzles))
    demand_of = {part: demand for demand, parts in enumerate(demands.parts) for part in parts}
    waiting = defaultdict(list)
    for placement in reversed(placements):
        waiting[demand_of[placement.part]].append(placement)
    for nozzles, served, repeats in zip(plan.nozzles.tolist(), plan.served.tolist(), plan.repeats, strict=True):
        for _ in range(repeats):
            load = {head: waiting[demand].pop() for head, demand in enumerate(served, 1) if demand != IDLE}
            yield [names.get(nozzle) for nozzle in nozzles], load


def _changing_late(machine: Gantry, loads: list[Load]) -> list[Load]:
    """If idle heads do not change, each keeps its nozzle until it needs another, or another head needs that one."""
    if machine.idle_heads_change or not machine.nozzles:
        return loads
    stock = {nozzle.id: nozzle.count for nozzle in machine.nozzles}
    late: list[Load] = []
    before: Mount = [None] * machine.heads
    for nozzles, load in loads + loads:  # the first board finds the nozzles that the second starts with
        now = [name if head in load or head in machine.fixed_heads else None for head, name in enumerate(nozzles, 1)]
        for index, kept in enumerate(before):
            if now[index] is None and kept is not None and now.count(kept) != stock[kept]:
                now[index] = kept
        late.append((now, load))
        before = now
    return late[len(loads) :]


def _in_head_order(task: Task, machine: Gantry, loads: list[Load]) -> list[Load]:
    """By layer, with a head first that the cycle before used; where heads must rise, by head."""
    ordered: list[Load] = []
    for nozzles, load in loads:
        before = ordered[-1][1] if ordered and machine.head_order == "listed" else load
        keys = {head: (task.parts[placement.part].layer, head not in before) for head, placement in load.items()}
        heads = sorted(load) if machine.head_order == "rising" else sorted(load, key=keys.__getitem__)
        ordered.append((nozzles, {head: load[head] for head in heads}))
    return ordered
