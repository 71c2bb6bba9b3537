"""Submits jobs, evaluates solutions, and renders results."""

import hashlib
import json
from typing import Any

from pydantic_core import from_json, to_json

from app.errors import NotFound, invalid
from app.handlers.body import read_object
from app.handlers.resolver import Resolver
from app.job import Job, JobSettings
from app.reports import render_report, table_csv
from app.reports.sheets.page import SheetKind, render_sheets
from app.settings import Settings
from app.store import Store
from app.store.entries import Key, Resource
from app.store.jobs import Idempotency
from planning import evaluate
from planning.core.check import Given, check_job, parse
from planning.core.kind import AnyKind
from planning.core.model import Model
from planning.core.options import Options
from planning.core.registry import kind_named
from planning.core.result import Result
from planning.kinds.placement.model import PlacementProblem
from planning.kinds.production_plan.model import ProductionPlanProblem


class _Submission(JobSettings):
    problem: dict[str, Any]


class _Question(Model):
    problem: dict[str, Any]
    solution: dict[str, Any]


def submit(store: Store, body: bytes, key: str | None = None) -> Job:
    given = read_object(body)
    idempotency = idempotency_of(key, given)
    # Before resolving: a repeated request gets its job even if the library has changed since.
    if idempotency and (earlier := store.jobs.repeated(idempotency)):
        return earlier
    submission = parse(_Submission, given, "")
    return add_job(store, Resolver(store).problem(submission.problem), submission, idempotency)


def idempotency_of(key: str | None, request: object) -> Idempotency | None:
    if key is None:
        return None
    return Idempotency(key, hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest())


def add_job(
    store: Store, problem: Given, settings: JobSettings, idempotency: Idempotency | None, parent: str | None = None
) -> Job:
    options = settings.options or Options()
    _keep_limits(options, store.settings)
    checked = check_job(problem, options)
    files = _files(store, checked.problem, store.jobs.files(parent) if parent else {})
    own: dict[str, Any] = {"metadata": settings.metadata, "priority": settings.priority}
    return store.jobs.add(checked, settings.name, idempotency, parent=parent, files=files, **own)


def brief_problem(store: Store, job_id: str) -> bytes:
    problem = from_json(store.jobs.problem(job_id))
    if problem["kind"] in ("placement", "production_plan"):
        del problem["parts"]
        for holder in problem.get("orders", [problem]):
            holder["board"] = holder["board"]["id"]
        problem.pop("previous", None)
        for schedule in problem.get("frozen", []):
            for run in schedule["runs"]:
                del run["programs"]
    return to_json(problem)


def brief_result(store: Store, job_id: str) -> bytes:
    result = from_json(store.jobs.result(job_id))
    del result["solution"]
    if result["kind"] == "production_plan":
        for name in ("reels", "splices"):
            result["breakdown"].pop(name, None)
    return to_json(result)


def evaluation(store: Store, body: bytes) -> bytes:
    question = parse(_Question, read_object(body), "")
    return evaluate(Resolver(store).problem(question.problem), question.solution).model_dump_json().encode()


def report(store: Store, job_id: str) -> bytes:
    job = store.jobs.get(job_id)
    return render_report(job.name, *_documents(store, job, kind_named(job.kind))).encode()


def sheets(store: Store, job_id: str, kind: SheetKind | None, line: str | None) -> bytes:
    job = store.jobs.get(job_id)
    if job.kind != "production_plan":
        raise NotFound(f"only a production_plan job has sheets; this {job.kind} job's are in its report")
    problem, result = _documents(store, job, kind_named(job.kind))
    assert isinstance(problem, ProductionPlanProblem)
    if line is not None and line not in (each.id for each in problem.lines):
        raise invalid("line", f"the plan has no line {line!r}")
    return render_sheets(job.name or f"Job {job.id[:8]}", problem, result, kind, line).encode()


def table(store: Store, job_id: str, name: str) -> bytes:
    job = store.jobs.get(job_id)
    kind = kind_named(job.kind)
    if name not in kind.tables:
        raise NotFound(f"there is no table {name!r}; a {job.kind} job has {', '.join(kind.tables)}")
    problem, result = _documents(store, job, kind)
    return table_csv(kind.tables[name](problem, result.solution, result.breakdown))


def _documents(store: Store, job: Job, kind: AnyKind) -> tuple[Model, Result[Any, Any]]:
    result = kind.result.model_validate(from_json(store.jobs.result(job.id)))
    return kind.problem.model_validate(from_json(store.jobs.problem(job.id))), result


def _files(store: Store, problem: Model, inherited: dict[Key, bytes]) -> dict[Key, bytes]:
    """What the problem's machines and boards were imported from. A parent's copy goes before the library's."""
    ids: dict[Resource, set[str]] = {}
    if isinstance(problem, PlacementProblem):
        ids = {"machines": {problem.machine.id}, "boards": {problem.board.id}}
    elif isinstance(problem, ProductionPlanProblem):
        machines = {machine.id for line in problem.lines for machine in line.machines}
        ids = {"machines": machines, "boards": {order.board.id for order in problem.orders}}
    stored = {(kind, name): kept for kind in ids for name, kept in store.library.files(kind, ids[kind]).items()}
    return stored | {(kind, name): kept for (kind, name), kept in inherited.items() if name in ids[kind]}


def _keep_limits(options: Options, settings: Settings) -> None:
    if options.time_limit > settings.max_time_limit:
        raise invalid("options.time_limit", f"the limit is {settings.max_time_limit:g} s (REELPLAN_MAX_TIME_LIMIT)")
    if options.threads > settings.max_threads:
        raise invalid("options.threads", f"the limit is {settings.max_threads} threads (REELPLAN_MAX_THREADS)")
