"""Sets production plans side by side."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice

from pydantic_core import from_json

from app.comparison import ComparedOrder, ComparedPlan, Comparison, OrderEnd, PlanTotals
from app.errors import Conflict, invalid
from app.handlers.differences import differences
from app.job import Job
from app.reports.comparison import render_comparison
from app.store import Store
from planning.kinds.production_plan.breakdown import ProductionPlanBreakdown, RunFigures
from planning.kinds.production_plan.model import ProductionPlanProblem

MAX_DIFFERENCES = 500


def comparison(store: Store, job_ids: Sequence[str]) -> Comparison:
    plans, problems, ends = [], [], []
    for index, job in enumerate(map(store.jobs.get, job_ids)):
        if job.kind != "production_plan":
            raise invalid(f"job[{index}]", f"only production plans can be compared, and {job.id} is a {job.kind} job")
        try:
            result = from_json(store.jobs.result(job.id))
        except Conflict as error:
            raise Conflict(f"{job.name or job.id}: {error}") from None
        # Through the model, so that a problem stored by an earlier release has the same fields as a new one.
        problem = ProductionPlanProblem.model_validate(from_json(store.jobs.problem(job.id)) | {"previous": None})
        figures = ProductionPlanBreakdown.model_validate(result["breakdown"])
        plans.append(_plan(job, result["objective"], problem, figures))
        problems.append(problem.model_dump(mode="json"))
        ends.append(_order_ends(problem, figures))
    found = differences(problems)
    names = dict.fromkeys(name for own in ends for name in own)
    return Comparison(
        plans=plans,
        differences=list(islice(found, MAX_DIFFERENCES)),
        more_differences=sum(1 for _ in found),
        orders=[ComparedOrder(order=name, ends=[own.get(name) for own in ends]) for name in names],
    )


def report(store: Store, job_ids: Sequence[str]) -> bytes:
    return render_comparison(comparison(store, job_ids)).encode()


def _plan(job: Job, objective: float, problem: ProductionPlanProblem, figures: ProductionPlanBreakdown) -> ComparedPlan:
    counts = {
        "late_orders": len(figures.late_orders),
        "hours_late": sum(order.hours_late for order in figures.late_orders),
        "shortages": len(figures.shortages),
    }
    totals = {name: getattr(figures, name) for name in PlanTotals.model_fields if name not in counts} | counts
    return ComparedPlan(
        job=job.id,
        name=job.name,
        parent=job.parent,
        status=job.status,
        objective=objective,
        unit=job.progress.unit,
        starts_at=problem.starts_at,
        ends_at=max(figures.runs, key=lambda run: run.end).ends_at if figures.runs else None,
        totals=PlanTotals(**totals),
    )


def _order_ends(problem: ProductionPlanProblem, figures: ProductionPlanBreakdown) -> dict[str, OrderEnd]:
    """From the runs, since the first release's results list no orders. The earliest comes first."""
    runs: dict[str, list[RunFigures]] = defaultdict(list)
    for run in sorted(figures.runs, key=lambda run: run.end):
        runs[run.order].append(run)
    due = {order.id: order.due for order in problem.orders}
    late = {order.order: order.hours_late for order in figures.late_orders}
    return {
        name: OrderEnd(
            end=own[-1].end,
            ends_at=own[-1].ends_at,
            due=due[name],
            hours_late=late.get(name, 0),
            lines=sorted({run.line for run in own}),
        )
        for name, own in sorted(runs.items(), key=lambda entry: entry[1][-1].end)
    }
