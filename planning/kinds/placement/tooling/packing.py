"""Fits feeders into banks by an integer program, for when the rules of thumb in `banks.py` find no room."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from planning.core.errors import Impossible, NoPlanFound
from planning.factory import Feeder, Machine, Part
from planning.kinds.placement.tooling.banks import gaps, plain_feeders
from planning.search.budget import Budget
from planning.search.mip import Mip


def mount_exactly(machine: Machine, parts: Mapping[str, Part], wanted: Sequence[str], budget: Budget) -> list[Feeder]:
    """The locked feeders, and one for each of `wanted`."""
    free = gaps(machine, parts, machine.locked)
    groups = defaultdict(list)
    for part in (parts[name] for name in wanted):
        groups[part.feeder_width, part.supply, *part.banks].append(part)
    alike = list(groups.values())
    mip = Mip()
    most = np.array([[len(group) * gap.holds(group[0]) for gap in free] for group in alike])
    reels = mip.variables(most.shape, upper=most, integer=True)
    for index, group in enumerate(alike):
        mip.row((reels[index], 1), lower=len(group), upper=len(group))
    for index, gap in enumerate(free):
        mip.row((reels[:, index], [gap.bank.slots_for(group[0]) for group in alike]), upper=gap.slots)
    outcome = mip.solve(Budget(budget.remaining, halted=budget.halted))
    if outcome.status == "infeasible":
        raise Impossible(f"the feeders' widths cannot be fitted into the free stretches of slots on {machine.id}")
    if outcome.values is None:
        raise NoPlanFound(f"no way to fit the feeders on {machine.id} was found in the time")
    feeders = plain_feeders(machine.locked)
    for index, (bank, slot, _) in enumerate(free):
        for group, count in zip(alike, outcome.values[reels[:, index]], strict=True):
            for reel in [group.pop() for _ in range(int(count))]:
                feeders.append(Feeder(bank=bank.id, slot=slot, part=reel.id))
                slot += bank.slots_for(reel)
    return feeders
