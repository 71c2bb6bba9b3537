"""Orders on lines, from the schedule down to the programs."""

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
        Method("fewest_swaps", "The least changeover time first, then the best programs on those set-ups."),
    ],
    evaluate=evaluate,
    tables={
        "schedule": tables.schedule,
        "changeovers": tables.changeovers,
        "reels": tables.reels,
        "setup": tables.setup,
        "program": tables.program,
    },
    example=example,
    faults=check.faults,
    shortages=check.shortages,
    manual=check.manual,
    warnings=check.warnings,
)
