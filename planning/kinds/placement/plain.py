"""The program that a person would write: reels in the order of the parts list, placed part by part."""

from collections.abc import Sequence
from itertools import groupby

from planning.core.errors import Impossible, NoPlanFound
from planning.factory import Feeder, Gantry, PanelPlacement, Part
from planning.kinds.placement.model import Cycle, Pick, Program
from planning.kinds.placement.task import Task
from planning.kinds.placement.tooling.banks import mount
from planning.kinds.placement.tooling.nozzle_cover import Undecided, fixed_nozzles
from planning.kinds.placement.tooling.packing import mount_exactly
from planning.search.budget import Budget


def plain_set_up(task: Task, budget: Budget) -> list[Feeder]:
    """Keeps what is loaded and needed, if the rest then fits."""
    machine, parts = task.machine, task.parts
    locked = {feeder.part for feeder in machine.locked}
    useful = {f.part: f for f in machine.loaded if f.part in task.counts and f.part not in locked}
    for staying in ([*machine.locked, *useful.values()], machine.locked):
        mounted = {feeder.part for feeder in staying}
        wanted = [part for part in task.counts if part not in mounted]
        if (feeders := mount(machine, parts, staying, wanted)) is not None:
            return feeders
    return mount_exactly(machine, parts, wanted, budget)


def plain_program(task: Task, feeders: Sequence[Feeder]) -> Program:
    """Fills every head that it can, and goes through the nozzles one at a time."""
    feeder_of = {feeder.part: feeder for feeder in feeders}
    bank_order = {bank.id: index for index, bank in enumerate(task.machine.banks)}
    mounts = head_nozzles(task)
    batch = {part: (task.parts[part].layer, [nozzle or "" for nozzle in mounts[part]]) for part in task.counts}
    rank = {part: (batch[part], bank_order[feeder_of[part].bank], feeder_of[part].slot) for part in task.counts}
    heads = {part: _heads_for(task, task.parts[part], mounts[part]) for part in task.counts}
    cycles = []
    for _, placements in groupby(
        sorted(task.placements, key=lambda placement: rank[placement.part]), lambda placement: batch[placement.part]
    ):
        loads: list[dict[int, PanelPlacement]] = [{}]
        for placement in placements:
            if all(head in loads[-1] for head in heads[placement.part]):
                loads.append({})
            loads[-1][next(head for head in heads[placement.part] if head not in loads[-1])] = placement
        for load in loads:
            picks = [
                Pick(
                    head=head,
                    ref=placement.ref,
                    bank=feeder_of[placement.part].bank,
                    slot=feeder_of[placement.part].slot,
                )
                for head, placement in load.items()
            ]
            nozzles = mounts[next(iter(load.values())).part]
            cycles.append(Cycle(nozzles=nozzles, picks=picks, places=[pick.ref for pick in picks]))
    return Program(feeders=list(feeders), cycles=cycles)


def head_nozzles(task: Task) -> dict[str, list[str | None]]:
    """For each part, what every head carries while it is placed."""
    machine = task.machine
    if not isinstance(machine, Gantry) or not machine.nozzles:
        return {part: [None] * machine.heads for part in task.counts}
    fixed = _fixed_head_nozzles(task, machine)
    mounts = {}
    for part in task.counts:
        mounts[part] = list(fixed)
        nozzle = next((n for n in machine.nozzles if n.changeable and n.fits(task.parts[part])), None)
        for head in range(machine.heads):
            if nozzle and head + 1 not in machine.fixed_heads and mounts[part].count(nozzle.id) != nozzle.count:
                mounts[part][head] = nozzle.id
    return mounts


def _fixed_head_nozzles(task: Task, machine: Gantry) -> list[str | None]:
    """What they must carry; then those to spare take the nozzle with the most work."""
    parts = [task.parts[part] for part in task.counts]
    try:
        needed = fixed_nozzles(machine, parts)
    except Undecided:
        raise NoPlanFound(f"no nozzles were found for the fixed heads of {machine.id} that hold every part") from None
    if needed is None:
        raise Impossible(f"no nozzles on the fixed heads of {machine.id} hold every part")
    carried = [machine.nozzles[index].id for index in needed]
    for nozzle in sorted(machine.nozzles, key=lambda n: -sum(task.counts[p.id] for p in parts if n.fits(p))):
        carried += [nozzle.id] * (min(machine.heads, nozzle.count or machine.heads) - carried.count(nozzle.id))
    on_head = dict(zip(sorted(set(machine.fixed_heads)), carried, strict=False))
    return [on_head.get(head) for head in range(1, machine.heads + 1)]


def _heads_for(task: Task, part: Part, mounted: Sequence[str | None]) -> list[int]:
    machine = task.machine
    if not isinstance(machine, Gantry):
        return [1]
    fitting = {nozzle.id for nozzle in machine.nozzles if nozzle.fits(part)}
    return [head for head, nozzle in enumerate(mounted, 1) if nozzle in fitting or not machine.nozzles]
