"""How to solve a problem."""

from typing import Any

from pydantic import Field

from planning.core.model import Id, Model

MAX_TIME_LIMIT = 86_400
MAX_THREADS = 32


class Options(Model):
    """How long to search, by which method, and from where."""

    time_limit: float = Field(default=10, gt=0, le=MAX_TIME_LIMIT)
    """Seconds of wall time for the solve, preparation included. It ends sooner once it proves the optimum."""
    method: Id = "auto"
    """`auto` is our best; `GET /v1/methods` lists the others."""
    parameters: dict[str, Any] | None = None
    """The method's own, such as a genetic algorithm's population."""
    seed: int = Field(default=0, ge=0, le=2**63 - 1)
    """Seeds every random choice."""
    iterations: int | None = Field(default=None, ge=1, le=10**15)
    """Measures the search by a count (moves, generations or nodes), not the clock, so that a seed repeats."""
    threads: int = Field(default=1, ge=1, le=MAX_THREADS)
    """How many searches run side by side."""
    start: dict[str, Any] | None = None
    """A legal solution to improve on; the result is never worse."""
    stop_at: float | None = None
    """Stop on reaching this objective, in the objective's unit."""
