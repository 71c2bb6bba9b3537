"""Submits jobs, evaluates solutions, and renders results."""

import hashlib
import json
from typing import Any

from pydantic_core import from_json

from app.errors import NotFound, invalid
from app.handlers.body import read_object
from app.handlers.resolver import Resolver
from app.job import Job
from app.reports import render_report, table_csv
from app.settings import Settings
from app.store import Store
from app.store.jobs import Idempotency
from planning import evaluate
from planning.core.check import check_job, parse
from planning.core.kind import AnyKind
from planning.core.model import Model, Text
from planning.core.options import Options
from planning.core.registry import kind_named
from planning.core.result import Result


class _Submission(Model):
    problem: dict[str, Any]
    options: Options | None = None
    name: Text | None = None


class _Question(Model):
    problem: dict[str, Any]
    solution: dict[str, Any]


def submit(store: Store, body: bytes, key: str | None = None) -> Job:
    given, idempotency = read_object(body), None
    if key is not None:
        idempotency = Idempotency(key, hashlib.sha256(json.dumps(given, sort_keys=True).encode()).hexdigest())
        # Before resolving: a repeated request gets its job even if the library has changed since.
        if earlier := store.jobs.repeated(idempotency):
            return earlier
    submission = parse(_Submission, given, "")
    options = submission.options or Options()
    _keep_limits(options, store.settings)
    return store.jobs.add(check_job(Resolver(store).problem(submission.problem), options), submission.name, idempotency)


def evaluation(store: Store, body: bytes) -> bytes:
    question = parse(_Question, read_object(body), "")
    return evaluate(Resolver(store).problem(question.problem), question.solution).model_dump_json().encode()


def report(store: Store, job_id: str) -> bytes:
    job = store.jobs.get(job_id)
    return render_report(job.name, *_documents(store, job, kind_named(job.kind))).encode()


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


def _keep_limits(options: Options, settings: Settings) -> None:
    if options.time_limit > settings.max_time_limit:
        raise invalid("options.time_limit", f"the limit is {settings.max_time_limit:g} s (REELPLAN_MAX_TIME_LIMIT)")
    if options.threads > settings.max_threads:
        raise invalid("options.threads", f"the limit is {settings.max_threads} threads (REELPLAN_MAX_THREADS)")
