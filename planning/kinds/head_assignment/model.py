"""Head workload against nozzle suitability on a beam-type machine: the problem of Torabi, Hamedi and Ashayeri."""

from typing import Annotated, Literal

from pydantic import Field

from planning.core.model import Id, Length, Model, Rate

MAX_HEADS = 64
MAX_PARTS = 500
MAX_NOZZLES = 60
MAX_COUNT = 100_000
MAX_POINTS = 1_000

Grade = Annotated[int, Field(ge=0, le=9)]
Duration = Annotated[float, Field(ge=0, le=1e6)]


class BeamHead(Model):
    """One head of the beam."""

    id: Id
    change_time: Duration
    """Seconds for each nozzle after its first."""


class GradedPart(Model):
    """A part, and how well each nozzle holds it."""

    id: Id
    count: int = Field(ge=0, le=MAX_COUNT)
    distance: Length
    """From the feeders to its placements on average, in mm."""
    handling_time: Duration
    """Seconds to pick one and to place it."""
    suitability: dict[Id, Grade] = Field(max_length=MAX_NOZZLES)
    """Each nozzle's grade, from 1 (poor) to 9 (very good). A nozzle that is missing or graded 0 cannot hold it."""

    @property
    def manual(self) -> bool:
        return not any(self.suitability.values())


class HeadAssignmentProblem(Model):
    """Give each head its parts and nozzles, trading the busiest head's workload against the nozzles' suitability."""

    kind: Literal["head_assignment"]
    arm_speed: Rate
    """In mm/s."""
    heads: list[BeamHead] = Field(min_length=1, max_length=MAX_HEADS)
    parts: list[GradedPart] = Field(max_length=MAX_PARTS)
    weighting: Literal["per_placement", "per_head"] = "per_placement"
    """Whether a grade counts for each placement or, as in the paper, once for each head and part."""
    points: int | None = Field(default=None, ge=1, le=MAX_POINTS)
    """At most this many points, from an even grid of suitabilities; without it, the whole front."""

    def placement_time(self, part: GradedPart) -> float:
        return 2 * part.distance / self.arm_speed + part.handling_time


class HeadTask(Model):
    """Placements of one part by one head, on one nozzle."""

    head: Id
    part: Id
    nozzle: Id
    count: int = Field(ge=1, le=MAX_COUNT)


class FrontPoint(Model):
    """One trade-off."""

    workload: float
    """The busiest head's, in seconds."""
    suitability: int
    assignments: list[HeadTask] = Field(max_length=MAX_HEADS * MAX_PARTS)
    proven: bool = False
    """Whether the point is proven to be Pareto-optimal. Evaluation ignores it."""
    workload_bound: float | None = None
    """Seconds that any plan of this suitability or more is proven to need. Evaluation ignores it."""


class HeadAssignmentSolution(Model):
    front: list[FrontPoint] = Field(min_length=1, max_length=MAX_POINTS)
    """By rising workload, and so by rising suitability."""
    complete: bool = False
    """Whether it is proven that no point of the front, or of its grid, is missing. Evaluation ignores it."""


class HeadLoad(Model):
    """One head's work at one point of the front."""

    head: str
    placements: int
    nozzles: list[str]
    place_time: float
    """Seconds of travel and handling."""
    change_time: float
    """Seconds of nozzle changes."""
    workload: float
    """Seconds in all."""


class PointLoads(Model):
    """The heads' work at one point of the front."""

    workload: float
    """The busiest head's, in seconds."""
    suitability: int
    nozzle_changes: int
    heads: list[HeadLoad]


class HeadAssignmentBreakdown(Model):
    points: list[PointLoads]
    """In the front's order."""
