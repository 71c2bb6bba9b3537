"""A changeover plan as tables for the shop floor."""

from planning.core.kind import Table
from planning.kinds.changeover.model import ChangeoverBreakdown, ChangeoverProblem, ChangeoverSolution


def sequence(problem: ChangeoverProblem, solution: ChangeoverSolution, breakdown: ChangeoverBreakdown) -> Table:
    """One row for each job, in running order."""
    return Table(
        ["step", "job", "group", "unloads", "loads", "cost"],
        [
            [number, swap.job, swap.group, len(swap.unload), len(swap.load), swap.cost]
            for number, swap in enumerate(breakdown.steps, 1)
        ],
    )


def swaps(problem: ChangeoverProblem, solution: ChangeoverSolution, breakdown: ChangeoverBreakdown) -> Table:
    """The operator's list: before each job, what to take off and then what to load where."""
    widths = problem.widths()
    return Table(
        ["step", "job", "action", "slot", "slots", "part"],
        [
            [number, swap.job, action, feeder.slot, widths[feeder.part], feeder.part]
            for number, swap in enumerate(breakdown.steps, 1)
            for action, feeders in (("unload", swap.unload), ("load", swap.load))
            for feeder in feeders
        ],
    )


def setups(problem: ChangeoverProblem, solution: ChangeoverSolution, breakdown: ChangeoverBreakdown) -> Table:
    """The whole bank at the start of each group, to check a set-up against."""
    widths, banks = problem.widths(), {step.job: step.feeders for step in solution.steps}
    return Table(
        ["group", "first_job", "slot", "slots", "part"],
        [
            [number, jobs[0], feeder.slot, widths[feeder.part], feeder.part]
            for number, jobs in enumerate(breakdown.groups, 1)
            for feeder in sorted(banks[jobs[0]], key=lambda feeder: feeder.slot)
        ],
    )
