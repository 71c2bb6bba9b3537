"""The methods for changeovers, and the problems that each can take."""

from pydantic import Field

from planning.core.kind import Method
from planning.core.model import Model
from planning.kinds.changeover.model import MAX_JOBS, ChangeoverProblem

EXACT_JOBS = 30
EXACT_CHOICES = 20_000


class Gmsa3Parameters(Model):
    """The defaults are publication I's."""

    merges: int = Field(default=MAX_JOBS, ge=0, le=MAX_JOBS)
    """The most merges of two jobs. 0 gives MSAGenius."""
    start_neighbours: int = Field(default=3, ge=2, le=12)
    """GENIUS's neighbourhood size in the multi-start phase."""
    neighbours: int = Field(default=6, ge=2, le=12)
    """GENIUS's neighbourhood size after each merge."""
    repeats: int = Field(default=1, ge=1, le=10**6)
    """How often the whole method starts afresh."""


class GeniusStarParameters(Model):
    """The defaults are publication I's."""

    neighbours: int = Field(default=6, ge=2, le=12)
    repeats: int = Field(default=1, ge=1, le=10**6)
    """How often it starts afresh."""


class DgPlusParameters(Model):
    """Publication II sets none."""

    repeats: int = Field(default=1, ge=1, le=10**6)
    """How often iterative best insertion starts afresh."""


def choices(problem: ChangeoverProblem) -> int:
    """How many ways there are to put a part somewhere for a job, which is the size of the exact program."""
    widths = problem.widths()
    used = [widths[part] for part in {part for job in problem.jobs for part in job.parts}]
    return len(problem.jobs) * len(used) * (problem.slots if max(used, default=1) > 1 else 1)


def _too_large(problem: ChangeoverProblem) -> str | None:
    if len(problem.jobs) > EXACT_JOBS:
        return f"exact takes up to {EXACT_JOBS} jobs, and this problem has {len(problem.jobs)}"
    if (size := choices(problem)) > EXACT_CHOICES:
        return f"exact takes up to {EXACT_CHOICES:,} choices of job, part and slot, and this problem has {size:,}"
    return None


METHODS: list[Method[ChangeoverProblem]] = [
    Method("auto", "Population annealing over job orders and groups, then a beam search for slot positions."),
    Method("gmsa3", "Salonen et al.'s GMSA3: GENIUS tours of the jobs as similar ones are merged.", Gmsa3Parameters),
    Method("genius_star", "Hertz et al.'s GENIUS*: a tour of the jobs, judged by its loads.", GeniusStarParameters),
    Method("dg_plus", "Raduly-Baka's DG+: iterative best insertion with the multi-tool manager.", DgPlusParameters),
    Method("exact", "A mixed-integer program in HiGHS, for small problems.", misfit=_too_large),
]
