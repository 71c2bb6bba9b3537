"""A job, as clients see it."""

from datetime import datetime
from typing import Literal

from planning.core.model import Model
from planning.core.result import StopReason

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
FailureCode = Literal["impossible", "no_plan_found", "solver_error", "overrun", "out_of_memory", "worker_lost"]

UNDER_WAY: tuple[Status, ...] = ("queued", "running")


class JobProgress(Model):
    """How far the search has come."""

    fraction: float
    """The share of the time limit that is used, from 0 to 1; 1 once the job has succeeded."""
    objective: float | None
    """Of the best plan so far, in `unit`; null until there is one."""
    unit: str


class JobError(Model):
    """Why a job failed."""

    code: FailureCode
    """`impossible` is proven; after `no_plan_found` a plan may still exist."""
    message: str


class Job(Model):
    """A problem on its way to a plan."""

    id: str
    name: str | None
    kind: str
    status: Status
    created_at: datetime
    started_at: datetime | None
    """When a worker first took it."""
    finished_at: datetime | None
    attempts: int
    """How often a worker has taken it."""
    progress: JobProgress
    stop_reason: StopReason | None
    error: JobError | None

    @property
    def ended(self) -> bool:
        return self.status not in UNDER_WAY
