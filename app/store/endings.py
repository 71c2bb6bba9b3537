"""A job's one ending, and what follows from it: a notice for the webhook, and a tally for the metrics."""

import json
import math
from datetime import timedelta
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, delete, insert, select, update

from app.job import Job, JobError, JobProgress, Status
from app.store.database import Database, now, upsert
from app.store.tables import jobs, notices, tallies
from planning.core.result import StopReason

DURATIONS = (1.0, 3.0, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0, 900.0, 3600.0, math.inf)
NOTICE_LEASE = timedelta(seconds=30)


class Ending(NamedTuple):
    status: Status
    stop_reason: StopReason | None = None
    error: JobError | None = None


class Notice(NamedTuple):
    job_id: str
    body: str
    tries: int


class Tally(NamedTuple):
    kind: str
    status: str
    code: str
    within: float
    jobs: int
    seconds: float


def job_of(row: Row[Any]) -> Job:
    fields = {name: value for name, value in row._mapping.items() if name in Job.model_fields}
    progress = JobProgress(fraction=row.fraction, objective=row.objective, unit=row.unit, compiling=row.compiling)
    return Job(**fields, progress=progress)


def stopped(row: Row[Any]) -> Ending:
    return Ending("cancelled" if row.objective is None else "succeeded", "stopped")


def end(connection: Connection, job_id: str, ending: Ending) -> Job:
    """The caller holds the lock on the row, and has seen that the job is under way."""
    moment = now(connection)
    error = ending.error and ending.error.model_dump()
    changes = {**ending._asdict(), "error": error, "finished_at": moment, "compiling": None}
    if ending.status == "succeeded":
        changes["fraction"] = 1.0
    job = job_of(connection.execute(update(jobs).where(jobs.c.id == job_id).values(changes).returning(jobs)).one())
    event = {"type": f"job.{job.status}", "timestamp": moment.isoformat(), "data": job.model_dump(mode="json")}
    connection.execute(insert(notices).values(job_id=job_id, body=json.dumps(event), due_at=moment))
    _tally(connection, job, (moment - (job.started_at or moment)).total_seconds())
    return job


def _tally(connection: Connection, job: Job, seconds: float) -> None:
    within = next(limit for limit in DURATIONS if seconds <= limit)
    tally = Tally(job.kind, job.status, job.error.code if job.error else "", within, 1, seconds)
    added = {"jobs": tallies.c.jobs + 1, "seconds": tallies.c.seconds + seconds}
    statement = upsert(connection, tallies).values(tally._asdict())
    connection.execute(statement.on_conflict_do_update(index_elements=list(tallies.primary_key), set_=added))


class Endings:
    def __init__(self, database: Database) -> None:
        self._database = database

    def tallies(self) -> list[Tally]:
        with self._database.read() as connection:
            return [Tally(*row) for row in connection.execute(select(tallies))]

    def take_notice(self) -> Notice | None:
        """The notice that is longest due. It comes due again unless it is dropped or put off in time."""
        with self._database.write() as connection:
            moment = now(connection)
            due = select(notices.c.job_id).where(notices.c.due_at <= moment).order_by(notices.c.due_at).limit(1)
            taken = update(notices).where(notices.c.job_id == due.with_for_update(skip_locked=True).scalar_subquery())
            taken = taken.values(due_at=moment + NOTICE_LEASE, tries=notices.c.tries + 1)
            row = connection.execute(taken.returning(notices.c.job_id, notices.c.body, notices.c.tries)).first()
            return None if row is None else Notice(*row)

    def put_off(self, notice: Notice, seconds: float) -> None:
        with self._database.write() as connection:
            due = now(connection) + timedelta(seconds=seconds)
            connection.execute(update(notices).where(notices.c.job_id == notice.job_id).values(due_at=due))

    def drop(self, notice: Notice) -> None:
        with self._database.write() as connection:
            connection.execute(delete(notices).where(notices.c.job_id == notice.job_id))

    def drop_all_notices(self) -> None:
        with self._database.write() as connection:
            connection.execute(delete(notices))
