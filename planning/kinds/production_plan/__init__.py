"""Orders on lines, from the schedule down to the programs.

`model` is the JSON, and `work` looks up its references. `check` refuses what cannot be planned, with `line_fit`,
`frozen` and `least_time`. `solve` runs a method from `auto/` or `published/`, and proves `bounds/`. `evaluate` holds
each plan to the `rules`, follows each line with a `line_clock`, and has `figures/` make the `breakdown`, which `tables`
lays out. `replan/` derives a new problem from a plan under way.
"""

from planning.core.kind import Kind, Method
from planning.kinds.production_plan import check, tables
from planning.kinds.production_plan.breakdown import ProductionPlanBreakdown
from planning.kinds.production_plan.evaluate import evaluate
from planning.kinds.production_plan.example import example
from planning.kinds.production_plan.model import ProductionPlanProblem, ProductionPlanSolution

KIND = Kind(
    name="production_plan",
    problem=ProductionPlanProblem,
    solution=ProductionPlanSolution,
    breakdown=ProductionPlanBreakdown,
    unit=lambda problem: "s" if problem.objective == "makespan" else "cost",
    methods=[
        Method("auto", "Weighs every swap and stop against the time that it saves, over the whole plan."),
        Method("hierarchical", "Ho and Ji's line assignment, component allocation and placement; a set-up per run."),
        Method("fewest_swaps", "A usual strategy, not a published method: the least changeover time first."),
    ],
    evaluate=evaluate,
    tables={
        "schedule": tables.schedule,
        "changeovers": tables.changeovers,
        "reels": tables.reels,
        "setup": tables.setup,
        "program": tables.program,
        "orders": tables.orders,
        "kitting": tables.kitting,
        "parts": tables.parts,
        "splices": tables.splices,
        "shortages": tables.shortages,
    },
    example=example,
    faults=check.faults,
    shortages=check.shortages,
    manual=check.manual,
    warnings=check.warnings,
)
