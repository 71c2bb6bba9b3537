"""Reads a client's solution as a plan to work on."""

from collections.abc import Sequence

from planning.kinds.production_plan.model import PlannedRun, ProductionPlanSolution
from planning.kinds.production_plan.search.plan import LinePlan, Lot, SetUp, Share
from planning.kinds.production_plan.search.shop import Floor, Shop


def plan_of(shop: Shop, solution: ProductionPlanSolution) -> list[LinePlan]:
    """The solution must be legal. Runs with no loading between them share a set-up."""
    runs_on = {schedule.line: schedule.runs for schedule in solution.lines}
    plan = []
    for floor in shop.floors:
        groups: list[list[PlannedRun]] = []
        for run in runs_on.get(floor.line.id, []):
            if not groups or not _needs_no_loading(groups[-1][-1], run):
                groups.append([])
            groups[-1].append(run)
        plan.append(LinePlan(floor, [_set_up_of(floor, runs) for runs in groups]))
    return plan


def _needs_no_loading(before: PlannedRun, run: PlannedRun) -> bool:
    return all(set(b.feeders) >= set(p.feeders) for b, p in zip(before.programs, run.programs, strict=True))


def _set_up_of(floor: Floor, runs: Sequence[PlannedRun]) -> SetUp:
    lots, shares = [], []
    for run in runs:
        job = next(job for job in floor.shop.jobs_of[run.order] if job.side == run.side)
        placements = {placement.ref: placement for placement in job.placements}
        placed = [[placements[ref] for cycle in program.cycles for ref in cycle.places] for program in run.programs]
        lots.append(Lot(job, run.quantity))
        shares.append([Share(floor.task(machine, placed[machine]), p) for machine, p in enumerate(run.programs)])
    return SetUp.of(floor, lots, [program.feeders for program in runs[0].programs], shares)
