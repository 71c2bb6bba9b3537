"""The nozzles that a person would mount: one kind at a time, on every head that can take it."""

from collections.abc import Sequence

from planning.core.errors import Impossible, NoPlanFound
from planning.factory import Gantry, Nozzle
from planning.kinds.placement.task import Task
from planning.kinds.placement.tooling.nozzle_cover import Undecided, nozzle_cover

Mount = list[str | None]
"""A nozzle, or none, for each head."""


def head_nozzles(task: Task) -> dict[str, Mount]:
    """For each part, what every head carries while it is placed."""
    machine = task.machine
    if not isinstance(machine, Gantry) or not machine.nozzles:
        return {part: [None] * machine.heads for part in task.counts}
    fixed = _fixed_head_nozzles(task, machine)
    mounts = {
        ids: _beside_fixed(machine, fixed, [nozzle for nozzle in machine.nozzles if nozzle.id in ids])
        for ids in set(task.fitting.values())
    }
    return {part: mounts[ids] for part, ids in task.fitting.items()}


def _beside_fixed(machine: Gantry, fixed: Mount, fitting: Sequence[Nozzle]) -> Mount:
    mount = list(fixed)
    for head in range(1, machine.heads + 1):
        nozzle = next((nozzle for nozzle in fitting if machine.may_carry(head, nozzle)), None)
        if nozzle and head not in machine.fixed_heads and mount.count(nozzle.id) != nozzle.count:
            mount[head - 1] = nozzle.id
    return mount


def _fixed_head_nozzles(task: Task, machine: Gantry) -> Mount:
    """What they must carry; then those to spare take the nozzle with the most work."""
    mount: Mount = [None] * machine.heads
    if not machine.limits_nozzles:
        return mount
    parts = [task.parts[part] for part in task.counts]
    try:
        cover = nozzle_cover(machine, parts, None)
    except Undecided:
        raise NoPlanFound(f"no nozzles were found for the fixed heads of {machine.id} that hold every part") from None
    if cover is None:
        raise Impossible(f"no nozzles on the fixed heads of {machine.id} hold every part")
    for head, needed in cover.items():
        mount[head - 1] = machine.nozzles[needed[0]].id if needed else None
    busiest = sorted(machine.nozzles, key=lambda n: -sum(task.counts[part.id] for part in parts if n.fits(part)))
    for head in (head for head, needed in cover.items() if not needed):
        spare = (n.id for n in busiest if machine.may_carry(head, n) and mount.count(n.id) != n.count)
        mount[head - 1] = next(spare, None)
    return mount
