"""Divides a job's parts between machines by an integer program, for when annealing finds no way that is possible."""

import numpy as np

from planning.factory import Feeder, Gantry
from planning.kinds.placement.tooling.banks import gaps, plain_feeders
from planning.kinds.production_plan.search.allocation import Allocation
from planning.kinds.production_plan.search.sharing import PORTIONS
from planning.kinds.production_plan.search.shop import BARRED
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.mip import Mip


class Unfit(Exception):
    """A line cannot take a job, or no way was found in the time."""

    def __init__(self, proven: bool) -> None:
        self.proven = proven


def fit_exactly(allocation: Allocation, budget: Budget) -> tuple[Array, list[list[Feeder]]]:
    """The portions, and each machine's feeders. Dividing a part never makes room, so each has one machine."""
    mip = Mip()
    on = mip.binaries(allocation.width.shape, allowed=allocation.width != BARRED)
    for part in on:
        mip.row((part, 1), lower=1, upper=1)
    _order_layers(mip, allocation, on)
    _balance(mip, allocation, on)
    in_gap = [_fill_gaps(mip, allocation, on, index) for index in range(on.shape[1])]
    for index, machine in enumerate(allocation.floor.machines):
        if isinstance(machine, Gantry) and machine.nozzles and machine.fixed_heads:
            _fit_fixed_heads(mip, allocation, on[:, index], machine)
    outcome = mip.solve(Budget(budget.remaining, halted=budget.halted), mip_rel_gap=0.2)
    if outcome.values is None:
        raise Unfit(outcome.status == "infeasible")
    feeders = [_feeders(allocation, index, outcome.values[chosen]) for index, chosen in enumerate(in_gap)]
    return PORTIONS * outcome.values[on].astype(np.int64), feeders


def _order_layers(mip: Mip, allocation: Allocation, on: Array) -> None:
    """Between two layers lies a machine that the lower does not pass and the higher does not precede."""
    position, divides = np.arange(on.shape[1]), mip.variables(int(allocation.layer.max()))
    for part, layer in enumerate(allocation.layer.tolist()):
        if layer < len(divides):
            mip.row((on[part], position), (divides[layer], -1), upper=0)
        if layer > 0:
            mip.row((on[part], position), (divides[layer - 1], -1), lower=0)


def _balance(mip: Mip, allocation: Allocation, on: Array) -> None:
    busiest = mip.variables(1, cost=1)
    for machine in on.T:
        mip.row((machine, allocation.counts.sum(axis=1)), (busiest, -1), upper=0)


def _fill_gaps(mip: Mip, allocation: Allocation, on: Array, index: int) -> Array:
    machine, parts = allocation.floor.machines[index], allocation.floor.shop.work.parts
    free = gaps(machine, parts, machine.locked)
    chosen = mip.binaries((len(on), len(free)), allowed=allocation.width[:, index, None] > 0)
    for part in np.flatnonzero(allocation.width[:, index] > 0):
        mip.row((chosen[part], 1), (on[part, index], -1), lower=0, upper=0)
    for number, gap in enumerate(free):
        mip.row((chosen[:, number], [gap.bank.slots_for(parts[part]) for part in allocation.ids]), upper=gap.slots)
    return chosen


def _fit_fixed_heads(mip: Mip, allocation: Allocation, on: Array, machine: Gantry) -> None:
    fixed, carried = len(set(machine.fixed_heads)), mip.binaries(len(machine.nozzles))
    mip.row((carried, 1), upper=fixed)
    for variable, part in zip(on, allocation.ids, strict=True):
        fits = [nozzle.fits(allocation.floor.shop.work.parts[part]) for nozzle in machine.nozzles]
        if fixed == machine.heads or not any(
            n.changeable and fit for n, fit in zip(machine.nozzles, fits, strict=True)
        ):
            mip.row((carried, fits), (variable, -1), lower=0)


def _feeders(allocation: Allocation, index: int, chosen: Array) -> list[Feeder]:
    machine, parts = allocation.floor.machines[index], allocation.floor.shop.work.parts
    feeders = plain_feeders(machine.locked)
    for number, (bank, slot, _) in enumerate(gaps(machine, parts, machine.locked)):
        for part in np.flatnonzero(chosen[:, number]):
            feeders.append(Feeder(bank=bank.id, slot=slot, part=allocation.ids[part]))
            slot += bank.slots_for(parts[allocation.ids[part]])
    return feeders
