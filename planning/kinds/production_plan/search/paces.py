"""The constants of each machine's estimate: first from its geometry, then calibrated against real programs."""

import numpy as np

from planning.factory import ChipShooter, Machine, PanelPlacement
from planning.kinds.placement.auto.gantry.geometry import Geometry
from planning.kinds.placement.auto.instance import Batch, Instance
from planning.kinds.production_plan.search.estimate import PACE
from planning.kinds.production_plan.search.shop import Floor, Shop, model_of
from planning.search.kernel import Array

TIMES = ("cycle", "change", "placement", "part", "slot", "excess")
SAMPLE_PLACEMENTS = 300


class Paces:
    """Machines of one model share a pace."""

    def __init__(self, shop: Shop) -> None:
        middling = sorted(shop.jobs, key=lambda job: len(job.placements))[len(shop.jobs) // 2]
        models = {model_of(machine): machine for machine in shop.work.machines}
        by_model = {
            model: _from_geometry(shop, machine, middling.placements[:SAMPLE_PLACEMENTS])
            for model, machine in models.items()
        }
        self._paces = {machine.id: by_model[model_of(machine)] for machine in shop.work.machines}

    def of(self, floor: Floor) -> Array:
        return np.concatenate([self._paces[machine.id] for machine in floor.machines])

    def calibrate(self, samples: list[tuple[Machine, float, float]]) -> None:
        """Scales each model's pace by how its real times compare with their estimates, given in that order."""
        for model, machine in {model_of(machine): machine for machine, _, _ in samples}.items():
            real, estimated = np.sum([times for other, *times in samples if model_of(other) == model], axis=0)
            for name in TIMES:
                self._paces[machine.id][name] *= real / estimated if real and estimated else 1


def _from_geometry(shop: Shop, machine: Machine, placements: list[PanelPlacement]) -> Array:
    """The shares of a stroke and of a leg are rough fits to programs for generated boards on the ready machines."""
    if isinstance(machine, ChipShooter):
        shift = abs(machine.banks[0].pitch.x) / machine.carrier_speed
        step = max(machine.index_time, machine.motion.time((0, 0), (8, 8)))
        return np.array([(0, 0, step, 0.3 * shift, 2 * shift, 0, 1)], PACE)
    geometry = Geometry(Instance(machine, shop.work.parts, [Batch(placements)], []), machine)
    together = machine.pick_tolerance is not None and geometry.in_line
    between = 0.35 * geometry.stroke + 0.3 * geometry.leg if machine.heads > 1 else 0
    placement = machine.place_time + between + (0 if together else machine.pick_time)
    change = machine.nozzle_change_time + 0.8 * geometry.changer_detour
    excess = 0.8 * geometry.stroke if together else 0
    return np.array([(geometry.round_trip, change, placement, 0.15 * geometry.stroke, 0, excess, machine.heads)], PACE)
