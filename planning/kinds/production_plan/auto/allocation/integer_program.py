"""Divides a product's parts between machines by an integer program, for when annealing finds no possible way."""

import numpy as np

from planning.factory import Gantry
from planning.kinds.placement.tooling.banks import Gap, gaps
from planning.kinds.production_plan.auto.allocation.division import Division, Reel
from planning.kinds.production_plan.auto.allocation.speeds import Speeds
from planning.kinds.production_plan.auto.allocation.state import PORTIONS
from planning.kinds.production_plan.auto.equipment import Equipment, Place
from planning.kinds.production_plan.auto.instance import Product
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.mip import Mip


def divide_exactly(speeds: Speeds, product: Product, budget: Budget) -> tuple[Division | None, bool]:
    """A division, or else whether it is proven that there is none. Dividing a part never makes room, so none is."""
    equipment, parts = speeds.equipment, product.parts.tolist()
    free = [(i, gap) for i, m in enumerate(equipment.machines) for gap in gaps(m, equipment.by_id, m.locked)]
    starts = [equipment.slot(index, gap.bank.id, gap.first) for index, gap in free]
    widths = np.array([equipment.widths[part][starts] for part in parts]).reshape(len(parts), -1)
    locked = np.zeros((len(parts), len(equipment.machines)), bool)
    for row, part in enumerate(parts):
        locked[row, equipment.zone_machine[equipment.locked_zones.get(part, [])]] = True
    mip, gap_machine = Mip(), np.array([index for index, _ in free], np.int64)
    on, in_gap = mip.binaries(locked.shape), mip.binaries(widths.shape, allowed=(widths > 0) & ~locked[:, gap_machine])
    for row in range(len(parts)):
        mip.row((on[row], 1), lower=1, upper=1)
        for machine in np.flatnonzero(~locked[row]):
            mip.row((in_gap[row, gap_machine == machine], 1), (on[row, machine], -1), lower=0, upper=0)
    for column, (_, gap) in enumerate(free):
        mip.row((in_gap[:, column], widths[:, column]), upper=gap.slots)
    _order_layers(mip, np.unique([equipment.parts[part].layer for part in parts], return_inverse=True)[1], on)
    busiest = mip.variables(1, cost=1)
    for index, own in enumerate(equipment.machines):
        mip.row((on[:, index], product.counts), (busiest, -1), upper=0)
        if isinstance(own, Gantry) and own.limits_nozzles:
            _limit_nozzles(
                mip, own, np.array([[n.fits(equipment.parts[p]) for n in own.nozzles] for p in parts]), on[:, index]
            )
    outcome = mip.solve(Budget(max(1.0, budget.remaining), halted=budget.halted), mip_rel_gap=0.2)
    if outcome.values is None:
        return None, outcome.status == "infeasible"
    packing = _packing(equipment, parts, free, outcome.values[in_gap] > 0)
    reels = [Reel(place.part, int(equipment.zone_of[place.slot]), PORTIONS, False) for place in packing]
    for row, machine in np.argwhere(locked & (outcome.values[on] > 0)):
        zone = next(z for z in equipment.locked_zones[parts[row]] if equipment.zone_machine[z] == machine)
        reels.append(Reel(parts[row], zone, PORTIONS, True))
    times = product.counts @ outcome.values[on] * speeds.each
    return Division(equipment, [product], sorted(reels), times[None], packing=packing), False


def _order_layers(mip: Mip, layers: Array, on: Array) -> None:
    """Between two layers lies a machine that the lower does not pass and the higher does not precede."""
    position, divides = np.arange(on.shape[1]), mip.variables(int(layers.max()))
    for part, layer in enumerate(layers.tolist()):
        if layer < len(divides):
            mip.row((on[part], position), (divides[layer], -1), upper=0)
        if layer > 0:
            mip.row((on[part], position), (divides[layer - 1], -1), lower=0)


def _limit_nozzles(mip: Mip, machine: Gantry, fits: Array, on: Array) -> None:
    """Each part needs a nozzle on some head. A head that carries several changes at least once for each."""
    heads = range(1, machine.heads + 1)
    may_carry = [[machine.may_carry(head, nozzle) for nozzle in machine.nozzles] for head in heads]
    carried = mip.binaries((machine.heads, len(machine.nozzles)), allowed=may_carry)
    changing = mip.binaries(machine.heads, allowed=[head not in machine.fixed_heads for head in heads])
    changes = mip.variables(machine.heads)
    for head in range(machine.heads):
        mip.row((carried[head], 1), (changing[head], -len(machine.nozzles)), upper=1)
        mip.row((carried[head], 1), (changing[head], 1), (changes[head], -1), upper=1)
    if machine.max_nozzle_changes is not None:
        mip.row((changes, 1), upper=machine.max_nozzle_changes)
    for variable, own in zip(on, fits, strict=True):
        mip.row((carried[:, own], 1), (variable, -1), lower=0)


def _packing(equipment: Equipment, parts: list[int], free: list[tuple[int, Gap]], chosen: Array) -> list[Place]:
    places = []
    for column, (machine, gap) in enumerate(free):
        slot = equipment.slot(machine, gap.bank.id, gap.first)
        for row in np.flatnonzero(chosen[:, column]):
            places.append(equipment.place(slot, parts[row]))
            slot += places[-1].width
    return places
