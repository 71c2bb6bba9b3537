"""What is settled before the search: the reels to mount, and the nozzle and phase of each placement."""

import numpy as np

from planning.factory import ChipShooter, Feeder, Gantry
from planning.kinds.placement.arrays.drives import drives_of
from planning.kinds.placement.arrays.sites import Array, Sites, at
from planning.kinds.placement.plain import plain_set_up
from planning.kinds.placement.published.evolution.arrays import NOWHERE, grouped
from planning.kinds.placement.published.evolution.layout import Banks
from planning.kinds.placement.published.hga.fitness import Instance
from planning.kinds.placement.tooling.banks import mount
from planning.kinds.placement.tooling.plain_nozzles import head_nozzles
from planning.search.budget import Budget


def reels_to_mount(sites: Sites, budget: Budget) -> list[Feeder]:
    """Surplus slots go to further reels of the most used parts, as in 3.6.6.4."""
    task, locked, widths = sites.task, sites.locked.sum(axis=1), sites.width.min(axis=1)
    needed = np.flatnonzero(locked == 0).tolist()
    surplus, extras = np.count_nonzero(sites.room) - widths[needed].sum(), []
    for reel in range(1, len(sites.slots)):
        wanting = np.flatnonzero((locked <= reel) & (reel < np.minimum(sites.reel_limit, sites.counts)))
        for part in wanting[np.argsort(-sites.counts[wanting], kind="stable")]:
            if widths[part] <= surplus:
                extras.append(part)
                surplus -= widths[part]
    while extras:
        wanted = [sites.parts[part].id for part in needed + extras]
        if (feeders := mount(task.machine, task.parts, task.machine.locked, wanted)) is not None:
            return feeders
        extras = extras[: len(extras) * 3 // 4]
    return plain_set_up(task, budget)


def nozzle_phases(sites: Sites) -> tuple[list[str | None], Array]:
    """Each part's nozzle and phase. A layer keeps the nozzle at hand, then takes those that hold most of the rest."""
    machine = sites.task.machine
    layers = np.unique([part.layer for part in sites.parts], return_inverse=True)[1]
    if not isinstance(machine, Gantry) or not machine.nozzles or machine.fixed_heads:
        return [mounted[0] for mounted in head_nozzles(sites.task).values()], layers
    fits = sites.fits() & [nozzle.changeable for nozzle in machine.nozzles]
    nozzle, phase = np.zeros((2, len(layers)), int)
    at_hand, phases = fits.sum(axis=0).argmax(), 0
    for layer in range(layers.max() + 1):
        waiting = layers == layer
        while waiting.any():
            if not fits[waiting, at_hand].any():
                at_hand = fits[waiting].sum(axis=0).argmax()
            held = waiting & fits[:, at_hand]
            nozzle[held], phase[held] = at_hand, phases
            waiting, phases = waiting & ~held, phases + 1
    changes_are_free = machine.nozzle_changer is None and machine.nozzle_change_time == 0
    return [machine.nozzles[index].id for index in nozzle], layers if changes_are_free else phase


def instance_of(sites: Sites, banks: Banks, nozzles: list[str | None], phases: Array) -> tuple[Instance, float]:
    """And the seconds that every sequence adds to its travel."""
    machine, phase = sites.task.machine, phases[sites.part]
    by_phase, phase_starts = grouped(phase, phases.max() + 1)
    reels, reel_starts = grouped(banks.part, len(sites.parts))
    instance = Instance(
        drive=drives_of(machine.motion),
        target=sites.target,
        part=sites.part,
        phase=phase,
        phase_starts=phase_starts,
        reels=reels,
        reel_starts=reel_starts,
        is_chip_shooter=False,
        carrier_per_mm=0.0,
        index_time=0.0,
        gap=0,
        home=0j,
        has_camera=False,
        camera=0j,
        changer=0j,
        visits_changer=np.zeros(len(phase), bool),
    )
    if isinstance(machine, ChipShooter):
        per_mm = 1 / machine.carrier_speed
        return instance._replace(
            is_chip_shooter=True, carrier_per_mm=per_mm, index_time=float(machine.index_time), gap=machine.gap
        ), 0.0
    carried = np.array(nozzles, object)[sites.part[by_phase]]
    changes = carried != np.roll(carried, 1)
    instance = instance._replace(
        home=at(machine.home),
        has_camera=machine.camera is not None,
        camera=at(machine.camera or NOWHERE),
        changer=at(machine.nozzle_changer or NOWHERE),
        visits_changer=changes & (machine.nozzle_changer is not None),
    )
    each_cycle = machine.pick_time + machine.camera_time + machine.place_time
    return instance, float(len(phase) * each_cycle + changes.sum() * machine.nozzle_change_time)
