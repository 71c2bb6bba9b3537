"""Jobs, from the worker's side. The attempt's number fences every write, so a superseded worker changes nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, Select, func, select, update

from app.job import Job, JobError
from app.store.database import Database, now, upsert
from app.store.endings import Ending, end, job_of, stopped
from app.store.tables import inputs, jobs, results

MAX_LOST_ATTEMPTS = 3
WORKER_LOST = JobError(
    code="worker_lost",
    message=f"the job lost its worker {MAX_LOST_ATTEMPTS} times; it may need more memory than the worker's host has",
)


class Superseded(Exception):
    """The job has ended, or has been given to another worker."""


class Reservation(NamedTuple):
    job_id: str
    kind: str
    method: str
    priority: int


class Attempt(NamedTuple):
    job_id: str
    number: int
    problem: bytes
    options: bytes
    resume: bytes | None
    time_limit: float
    spent: float
    """The seconds that earlier attempts took to reach the plan in `resume`, and to search on from it."""


class Plan(NamedTuple):
    objective: float
    result: bytes


class Attempts:
    def __init__(self, database: Database, stall_after: float) -> None:
        self._database, self._stall_after = database, timedelta(seconds=stall_after)

    def waiting(self, limit: int) -> list[str]:
        """The queued jobs that no worker attends to, in their turn: by priority, and then the oldest first."""
        with self._database.read() as connection:
            return list(connection.scalars(self._waiting(connection).limit(limit)))

    def reserve(self) -> Reservation | None:
        """Keeps other workers off the job whose turn it is, which stays queued while its kernels load."""
        with self._database.write() as connection:
            first = self._waiting(connection).limit(1).with_for_update(skip_locked=True).correlate(None)
            reserved = update(jobs).where(jobs.c.id == first.scalar_subquery()).values(heartbeat_at=now(connection))
            row = connection.execute(reserved.returning(jobs.c.id, jobs.c.kind, jobs.c.method, jobs.c.priority)).first()
            return None if row is None else Reservation(*row)

    def hold(self, job_id: str, compiling: float | None = None, *, held: bool = True) -> None:
        """Renews a reservation and says how far its kernels are, or gives it up."""
        with self._database.write() as connection:
            queued = update(jobs).where(jobs.c.id == job_id, jobs.c.status == "queued")
            connection.execute(queued.values(heartbeat_at=now(connection) if held else None, compiling=compiling))

    def outranked(self, reservation: Reservation) -> bool:
        with self._database.read() as connection:
            higher = self._waiting(connection).where(jobs.c.priority > reservation.priority)
            return connection.scalar(higher.limit(1)) is not None

    def claim(self, job_id: str) -> Attempt | None:
        with self._database.write() as connection:
            moment = now(connection)
            claimed = (
                update(jobs)
                .where(jobs.c.id == job_id, jobs.c.status == "queued")
                .values(status="running", attempts=jobs.c.attempts + 1, heartbeat_at=moment, compiling=None)
                .values(started_at=func.coalesce(jobs.c.started_at, moment))
            )
            if (row := connection.execute(claimed.returning(jobs)).first()) is None:
                return None
            documents = connection.execute(select(inputs).where(inputs.c.job_id == job_id)).one()
            resume = connection.scalar(select(results.c.result).where(results.c.job_id == job_id))
        spent = 0.0 if resume is None else row.fraction * row.time_limit
        return Attempt(job_id, row.attempts, documents.problem, documents.options, resume, row.time_limit, spent)

    def beat(self, attempt: Attempt, fraction: float, plan: Plan | None = None) -> bool:
        """Gives whether the client has asked to stop."""
        with self._fenced(attempt, plan) as (connection, row):
            alive = update(jobs).where(jobs.c.id == row.id).values(heartbeat_at=now(connection), fraction=fraction)
            connection.execute(alive)
            return bool(row.stop_requested)

    def finish(self, attempt: Attempt, ending: Ending, plan: Plan | None = None) -> Job:
        with self._fenced(attempt, plan) as (connection, row):
            return end(connection, row.id, ending)

    def hand_back(self, attempt: Attempt, plan: Plan | None = None, *, lost: bool = False) -> Job:
        """Queues the job again, unless its client has stopped it or it was `lost` once too often."""
        with self._fenced(attempt, plan) as (connection, row):
            return _release(connection, row, lost)

    def release_stalled(self) -> Job | None:
        """Takes one job from a worker whose heartbeat has ceased."""
        with self._database.write() as connection:
            silent = jobs.c.heartbeat_at < now(connection) - self._stall_after
            stalled = select(jobs).where(jobs.c.status == "running", silent).limit(1)
            row = connection.execute(stalled.with_for_update(skip_locked=True)).first()
            return None if row is None else _release(connection, row, lost=True)

    def _waiting(self, connection: Connection) -> Select[str]:
        unattended = jobs.c.heartbeat_at.is_(None) | (jobs.c.heartbeat_at < now(connection) - self._stall_after)
        waiting = select(jobs.c.id).where(jobs.c.status == "queued", unattended)
        return waiting.order_by(jobs.c.priority.desc(), jobs.c.number)

    @contextmanager
    def _fenced(self, attempt: Attempt, plan: Plan | None) -> Iterator[tuple[Connection, Row[Any]]]:
        """Locks the job's row and saves the plan, if the attempt is still the current one."""
        current = (jobs.c.id == attempt.job_id, jobs.c.status == "running", jobs.c.attempts == attempt.number)
        locking = update(jobs).where(*current).values(objective=plan.objective if plan else jobs.c.objective)
        with self._database.write() as connection:
            if (row := connection.execute(locking.returning(jobs)).first()) is None:
                raise Superseded
            if plan is not None:
                saved = upsert(connection, results).values(job_id=row.id, result=plan.result)
                replaced = {"result": saved.excluded.result}
                connection.execute(saved.on_conflict_do_update(index_elements=["job_id"], set_=replaced))
            yield connection, row


def _release(connection: Connection, row: Row[Any], lost: bool) -> Job:
    if row.stop_requested:
        return end(connection, row.id, stopped(row))
    if row.lost_attempts + lost >= MAX_LOST_ATTEMPTS:
        return end(connection, row.id, Ending("failed", error=WORKER_LOST))
    changes = {"status": "queued", "heartbeat_at": None, "lost_attempts": row.lost_attempts + lost}
    return job_of(connection.execute(update(jobs).where(jobs.c.id == row.id).values(changes).returning(jobs)).one())
