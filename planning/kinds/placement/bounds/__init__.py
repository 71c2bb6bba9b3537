"""Proven lower bounds on a program's time. docs/kinds/placement-bounds.md gives the proofs.

`gantry` adds up what `nozzles` force, the least `distances` and, for one head, an `assignment`. For several heads
`nozzle_cases` then tightens that by `cycle_paths`, whose kernel is `shortest_paths`. `chip_shooter` stands alone.
"""

from planning.factory import Gantry
from planning.kinds.placement.arrays.sites import Sites
from planning.kinds.placement.bounds.chip_shooter import chip_shooter_bound
from planning.kinds.placement.bounds.gantry import gantry_bounds
from planning.kinds.placement.task import Task


def lower_bound(task: Task) -> float:
    """Seconds that no legal program for the task can beat."""
    if not task.placements:
        return 0.0
    if isinstance(task.machine, Gantry):
        return float(gantry_bounds(task.machine, Sites(task)).min())
    return chip_shooter_bound(task.machine, Sites(task))
