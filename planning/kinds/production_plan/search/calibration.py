"""Holds the estimates against the real placement search, on a few of the problem's own jobs."""

from planning.kinds.placement.auto.cooling import equal_parts
from planning.kinds.placement.auto.instance import Batch, Instance
from planning.kinds.placement.auto.search import best_programs
from planning.kinds.placement.tooling.banks import mount
from planning.kinds.production_plan.search.forecast import Forecast
from planning.kinds.production_plan.search.plan import Share
from planning.search.budget import Budget
from planning.search.kernel import Array

SAMPLES = 3
LARGEST_SAMPLE = 600
"""Placements; a longer job's program would still be rough when its time is up."""


def calibrate(forecast: Forecast, rng: Array, budget: Budget) -> None:
    """Only machines of different models need it: a scale that all share decides nothing, and is learnt later."""
    shop, trials = forecast.shop, []
    if len({model for floor in shop.floors for model in floor.machine_models}) == 1:
        return
    jobs = sorted(
        shop.jobs, key=lambda job: (len(job.placements) > LARGEST_SAMPLE, -job.order.quantity * len(job.placements))
    )
    for floor in {floor.machine_models: floor for floor in shop.floors}.values():
        solos = (forecast.solo(floor, job) for job in jobs if forecast.can_build(floor, job.order))
        for _, solo in zip(range(SAMPLES), filter(None, solos), strict=False):
            divided, estimates = (
                solo.allocation.placements(solo.division.portions)[0],
                solo.division.times[0].tolist(),
            )
            trials += [(floor, index, own, estimates[index]) for index, own in enumerate(divided) if own]
    samples = []
    for (floor, index, placements, estimate), part in zip(trials, equal_parts(budget, len(trials)), strict=False):
        machine, parts = floor.machines[index], shop.work.parts
        if feeders := mount(machine, parts, [], list(dict.fromkeys(placement.part for placement in placements))):
            (program,) = best_programs(Instance(machine, parts, [Batch(placements)], feeders), None, rng, 1, part)
            samples.append((machine, Share(floor.task(index, placements), program).time, estimate))
    forecast.paces.calibrate(samples)
    forecast.forget_estimates()
