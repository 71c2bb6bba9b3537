"""Makes a new job from one that has a production plan."""

from typing import Any

from pydantic_core import from_json

from app.errors import Conflict
from app.handlers.body import read_object
from app.handlers.jobs import add_job, idempotency_of
from app.handlers.resolver import Resolver
from app.job import Job, JobSettings
from app.store import Store
from planning.core.check import parse
from planning.kinds.production_plan.breakdown import RunFigures
from planning.kinds.production_plan.model import Done, ProductionPlanProblem, ProductionPlanSolution
from planning.kinds.production_plan.replan.changes import Changes
from planning.kinds.production_plan.replan.derivation import replanned
from planning.kinds.production_plan.replan.progress import OldPlan


class Replan(JobSettings, Changes):
    """What has changed since the plan was made. Every field is optional."""

    library_parts: bool = False
    """Read the plan's parts again where the library has them, for their stock and corrections. `parts` still wins."""


def replan(store: Store, job_id: str, body: bytes, key: str | None = None) -> Job:
    given = read_object(body or b"{}")
    idempotency = idempotency_of(key, [job_id, given])
    if idempotency and (earlier := store.jobs.repeated(idempotency)):
        return earlier
    if (kind := store.jobs.get(job_id).kind) != "production_plan":
        raise Conflict(f"only a production_plan job can be replanned, and this one is of the kind {kind}")
    result = from_json(store.jobs.result(job_id))
    plan = OldPlan(
        ProductionPlanSolution(**result["solution"]), [RunFigures(**run) for run in result["breakdown"]["runs"]]
    )
    old = ProductionPlanProblem.model_validate(from_json(store.jobs.problem(job_id)))
    request = parse(Replan, _resolved(store, old, given), "")
    if request.library_parts:
        stored = store.library.parts(part.id for part in old.parts)
        request = request.model_copy(update={"parts": [*stored.values(), *request.parts]})
    orders = store.library.find("orders", (order.id for order in old.orders))
    done = {name: Done(**from_json(order)["done"]) for name, order in orders.items()}
    return add_job(store, replanned(old, plan, request, done), request, idempotency, parent=job_id)


def _resolved(store: Store, old: ProductionPlanProblem, given: dict[str, Any]) -> dict[str, Any]:
    def listed(field: str) -> list[Any]:
        return value if isinstance(value := given.get(field), list) else []

    resolver = Resolver(store)
    machines = resolver.lines(listed("lines"), "lines")
    lines = [*(line.model_dump(include={"id", "stations"}) for line in old.lines), *listed("lines")]
    boards = resolver.orders(listed("add"), "add", lines)
    resolver.parts(listed("parts"), "parts")
    resolver.add_parts(given, boards, machines, known=[part.id for part in old.parts])
    return given
