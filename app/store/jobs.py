"""Jobs, from the client's side."""

import json
import uuid
from collections.abc import Collection, Mapping
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, Select, delete, func, insert, select, update

from app.errors import Conflict, NotFound, QueueFull
from app.job import UNDER_WAY, Job, Status
from app.store.database import Database, now
from app.store.endings import end, job_of, stopped
from app.store.entries import Key
from app.store.packing import json_of, pack
from app.store.tables import inputs, job_files, jobs, results
from planning.core.check import CheckedJob

PURGE_BATCH = 200
EARLIEST, LATEST = datetime(2000, 1, 1, tzinfo=UTC), datetime(9000, 1, 1, tzinfo=UTC)
"""The ends of the calendar overflow when they change their zone."""


class Idempotency(NamedTuple):
    key: str
    digest: str


class JobFilter(NamedTuple):
    """Which jobs a list shows."""

    status: Status | None = None
    kind: str | None = None
    name: str | None = None
    parent: str | None = None
    since: datetime | None = None


class QueueState(NamedTuple):
    queued: int
    running: int
    longest_wait: float


class Jobs:
    def __init__(self, database: Database, max_queue: int) -> None:
        self._database, self._max_queue = database, max_queue

    def add(
        self,
        checked: CheckedJob,
        name: str | None,
        idempotency: Idempotency | None = None,
        *,
        metadata: Mapping[str, Any] | None = None,
        priority: int = 0,
        parent: str | None = None,
        files: Mapping[Key, bytes] | None = None,
    ) -> Job:
        documents = {"problem": pack(checked.problem), "options": pack(checked.options)}
        fields = {
            "id": uuid.uuid4().hex,
            "name": name,
            "metadata": metadata,
            "priority": priority,
            "parent": parent,
            "kind": checked.kind.name,
            "method": checked.options.method,
            "unit": checked.kind.unit(checked.problem),
            "time_limit": checked.options.time_limit,
        }
        with self._database.write("queue") as connection:
            if idempotency is not None:
                if earlier := _repeated(connection, idempotency):
                    return earlier
                fields |= {"idempotency_key": idempotency.key, "request_digest": idempotency.digest}
            if _count(connection, "queued") >= self._max_queue:
                raise QueueFull(f"the queue is at its limit of {self._max_queue:,} jobs (REELPLAN_MAX_QUEUE)")
            added = insert(jobs).values(**fields, status="queued", created_at=now(connection))
            job = job_of(connection.execute(added.returning(jobs)).one())
            connection.execute(insert(inputs).values(job_id=job.id, **documents))
            if files:
                rows = [{"resource": resource, "id": id, "content": kept} for (resource, id), kept in files.items()]
                connection.execute(insert(job_files).values(job_id=job.id), rows)
        return job

    def repeated(self, idempotency: Idempotency) -> Job | None:
        with self._database.read() as connection:
            return _repeated(connection, idempotency)

    def get(self, id: str) -> Job:
        with self._database.read() as connection:
            return job_of(_one(connection, select(jobs), id))

    def find(self, ids: Collection[str]) -> dict[str, Job]:
        with self._database.read() as connection:
            return {row.id: job_of(row) for row in connection.execute(select(jobs).where(jobs.c.id.in_(ids)))}

    def page(self, only: JobFilter, before: int | None, limit: int) -> list[tuple[int, Job]]:
        """Jobs with their numbers, newest first."""
        query = select(jobs).order_by(jobs.c.number.desc()).limit(limit)
        for column in ("status", "kind", "name", "parent"):
            if (wanted := getattr(only, column)) is not None:
                query = query.where(jobs.c[column] == wanted)
        if only.since is not None:  # in UTC, since SQLite compares without the offset
            query = query.where(jobs.c.created_at >= min(max(only.since, EARLIEST), LATEST).astimezone(UTC))
        if before is not None:
            query = query.where(jobs.c.number < before)
        with self._database.read() as connection:
            return [(row.number, job_of(row)) for row in connection.execute(query)]

    def problem(self, id: str) -> bytes:
        """As JSON."""
        with self._database.read() as connection:
            row = _one(connection, select(inputs.c.problem).join(jobs), id)
        return json_of(row.problem)

    def files(self, id: str) -> dict[Key, bytes]:
        """Its own copy of what its machines and boards were imported from."""
        with self._database.read() as connection:
            _one(connection, select(jobs.c.id), id)
            rows = connection.execute(select(job_files).where(job_files.c.job_id == id))
            return {(row.resource, row.id): row.content for row in rows}

    def result(self, id: str) -> bytes:
        """The best so far, as JSON."""
        query = select(jobs.c.status, jobs.c.stop_reason, jobs.c.error, results.c.result).outerjoin(results)
        with self._database.read() as connection:
            row = _one(connection, query, id)
        if row.result is None:
            cause = f"; {row.error['message']}" if row.error else ""
            raise Conflict(f"the job has no plan: its status is {row.status}{cause}")
        return json_of(row.result)[:-1] + f',"stop_reason":{json.dumps(row.stop_reason)}}}'.encode()

    def stop(self, id: str) -> Job:
        """Ends a queued job at once. A running one's worker sees the flag at its next heartbeat."""
        with self._database.write() as connection:
            row = _one(connection, select(jobs).with_for_update(), id)
            if row.status == "queued":
                return end(connection, id, stopped(row))
            if row.status == "running":
                connection.execute(update(jobs).where(jobs.c.id == id).values(stop_requested=True))
            return job_of(row)

    def remove(self, id: str) -> None:
        with self._database.write() as connection:
            if (status := _one(connection, select(jobs.c.status), id).status) in UNDER_WAY:
                raise Conflict(f"the job is {status}; stop it first")
            connection.execute(delete(jobs).where(jobs.c.id == id))

    def purge(self, days: float) -> int:
        """Removes a batch of the jobs that ended longer ago, and gives their number."""
        with self._database.write() as connection:
            old = select(jobs.c.id).where(jobs.c.finished_at < now(connection) - timedelta(days=days))
            return connection.execute(delete(jobs).where(jobs.c.id.in_(old.limit(PURGE_BATCH)))).rowcount

    def queue_state(self) -> QueueState:
        with self._database.read() as connection:
            oldest = connection.scalar(select(func.min(jobs.c.created_at)).where(jobs.c.status == "queued"))
            wait = 0.0 if oldest is None else (now(connection) - oldest).total_seconds()
            return QueueState(_count(connection, "queued"), _count(connection, "running"), wait)


def no_such_job(id: str) -> NotFound:
    return NotFound(f"there is no job {id!r}")


def _one(connection: Connection, query: Select[Any], id: str) -> Row[Any]:
    row = None if "\0" in id else connection.execute(query.where(jobs.c.id == id)).first()
    if row is None:
        raise no_such_job(id)
    return row


def _count(connection: Connection, status: Status) -> int:
    return connection.execute(select(func.count()).where(jobs.c.status == status)).scalar_one()


def _repeated(connection: Connection, idempotency: Idempotency) -> Job | None:
    row = connection.execute(select(jobs).where(jobs.c.idempotency_key == idempotency.key)).first()
    if row is not None and row.request_digest != idempotency.digest:
        raise Conflict(f"this Idempotency-Key was used with another body, for job {row.id}")
    return None if row is None else job_of(row)
