"""A job, as clients see it."""

import json
from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from planning.core.model import Model, Text
from planning.core.options import Options
from planning.core.result import StopReason

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
FailureCode = Literal["impossible", "no_plan_found", "solver_error", "overrun", "out_of_memory", "worker_lost"]

UNDER_WAY: tuple[Status, ...] = ("queued", "running")
MAX_METADATA_BYTES = 16_384


def _small(metadata: dict[str, Any]) -> dict[str, Any]:
    if (size := len(json.dumps(metadata, allow_nan=False, ensure_ascii=False).encode())) > MAX_METADATA_BYTES:
        raise ValueError(f"it takes {size:,} bytes as JSON; the limit is {MAX_METADATA_BYTES:,}")
    return metadata


class JobSettings(Model):
    """What a client says of any new job."""

    options: Options | None = None
    name: Text | None = None
    """Shown in lists and reports."""
    metadata: Annotated[dict[str, Any], AfterValidator(_small)] | None = None
    """The client's own object of up to 16 kB, given back with the job."""
    priority: int = Field(default=0, ge=-(10**9), le=10**9)
    """A queued job of a higher priority starts first."""


class JobProgress(Model):
    """How far the search has come."""

    fraction: float
    """The share of the time limit that is used, from 0 to 1; 1 once the job has succeeded."""
    objective: float | None
    """Of the best plan so far, in `unit`; null until there is one."""
    unit: str
    compiling: float | None = None
    """While the job is queued and its solver compiles, once per install: about how much is done, from 0 to 1."""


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
    metadata: dict[str, Any] | None = None
    """The client's own, as it was given."""
    priority: int = 0
    parent: str | None = None
    """The job that this one replans."""

    @property
    def ended(self) -> bool:
        return self.status not in UNDER_WAY
