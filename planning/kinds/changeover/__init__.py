"""Job order, grouping and feeder swaps on one bank.

Solvers see the problem as an `instance`. `auto` or a `published` method orders the jobs, judging by their `loads`;
`setups` turns an order into a plan, and `bounds` says how far from the best that can be.
"""

from planning.core.kind import Kind
from planning.kinds.changeover import check, tables
from planning.kinds.changeover.evaluate import evaluate
from planning.kinds.changeover.example import example
from planning.kinds.changeover.methods import METHODS
from planning.kinds.changeover.model import ChangeoverBreakdown, ChangeoverProblem, ChangeoverSolution


def unit(problem: ChangeoverProblem) -> str:
    """Costs are in the client's own unit, unless they amount to a plain count."""
    costs = {part.cost for part in problem.parts}
    if costs <= {1} and problem.stop_cost == 0:
        return "feeder loads"
    return "set-ups" if costs <= {0} and problem.stop_cost == 1 else "cost"


KIND = Kind(
    name="changeover",
    problem=ChangeoverProblem,
    solution=ChangeoverSolution,
    breakdown=ChangeoverBreakdown,
    unit=unit,
    methods=METHODS,
    evaluate=evaluate,
    tables={"sequence": tables.sequence, "swaps": tables.swaps, "setups": tables.setups},
    example=example,
    faults=check.faults,
    shortages=check.shortages,
)
