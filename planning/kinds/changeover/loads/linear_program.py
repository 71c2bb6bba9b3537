"""Which feeders to keep between their uses in a given order, as a linear program that counts only total width.

Its optimum bounds the cost of that order's loads. With equal widths it is a network flow, so its solution is whole and
can be given slots as it stands.
"""

from typing import NamedTuple

import numpy as np

from planning.kinds.changeover.setups.multi_tool_manager import NOWHERE
from planning.kinds.changeover.setups.plan import Setups
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.mip import Mip

MOST_USES = 60_000


class KeptFeeders(NamedTuple):
    bound: float
    """On the cost of the loads."""
    kept_from_start: Array
    """The parts that are on the bank from the start until their first use."""
    stays: Array
    """For each use, whether its feeder is kept until the next."""
    rent: Array
    """What one more slot would save at each step."""

    def contents(self, setups: Setups) -> list[Array]:
        """The parts on the bank at each step."""
        held, banks = np.zeros(len(setups.instance.parts), bool), []
        held[self.kept_from_start] = True
        for step in range(len(setups.groups)):
            own, parts = setups.uses_of(step)
            held[parts] = True
            banks.append(np.flatnonzero(held))
            held[parts] = self.stays[own]
        return banks


def best_keeping(setups: Setups, budget: Budget) -> KeptFeeders | None:
    """None if the program is too large, or time runs out."""
    instance, steps, weight = setups.instance, len(setups.groups), setups.instance.weight
    if len(setups.uses.part) > MOST_USES or budget.interrupted:
        return None
    by_part = np.argsort(setups.uses.part, kind="stable")
    part, step = setups.uses.part[by_part], setups.setup_of_use[by_part]
    first = np.diff(part, prepend=-1) != 0
    idle_from = np.where(first, 0, np.roll(step, 1) + 1)
    possible = ~first | instance.free_start | (instance.first_slot[part] != NOWHERE)
    width, unit = instance.width[part] // instance.grain, instance.unit_for(float(weight.max()))
    spare = instance.capacity // instance.grain - np.bincount(step, width, steps)

    # Each row is the difference of two steps' capacities, so that a wait is in two rows however long it lasts.
    mip = Mip()
    kept = mip.variables(len(part), upper=possible, cost=-weight[part] / unit)
    unused = mip.variables(steps)
    for index, change in enumerate(np.diff(spare, prepend=0)):
        begins, ends = (idle_from == index) & (step > index), (step == index) & (idle_from < index)
        slack = (unused[index], 1), (unused[max(0, index - 1) : index], -1)
        mip.row((kept[begins], width[begins]), (kept[ends], -width[ends]), *slack, lower=change, upper=change)
    outcome = mip.solve(budget, solver="simplex")
    if outcome.values is None or outcome.duals is None:
        return None
    waited, stays = outcome.values[kept] > 0.5, np.zeros(len(part), bool)
    stays[by_part[:-1]] = (waited & ~first)[1:]
    rent = np.maximum(0, np.diff(outcome.duals, append=0)) * unit / instance.grain
    bound = weight[part].sum() + outcome.bound * unit - (weight - instance.cost)[part].sum()
    return KeptFeeders(float(bound), part[waited & first], stays, rent)
