"""Proven lower bounds on a program's time. docs/kinds/placement-methods.md gives the proofs."""

from planning.factory import Gantry
from planning.kinds.placement.bounds.gantry import gantry_bounds
from planning.kinds.placement.bounds.turret import turret_bound
from planning.kinds.placement.sites import Sites
from planning.kinds.placement.task import Task


def lower_bound(task: Task) -> float:
    """Seconds that no legal program for the task can beat."""
    if not task.placements:
        return 0.0
    if isinstance(task.machine, Gantry):
        return float(gantry_bounds(task.machine, Sites(task)).min())
    return turret_bound(task.machine, Sites(task))
