"""The ways to solve a nozzle selection."""

from pydantic import Field

from planning.core.kind import Method
from planning.core.model import Model
from planning.kinds.nozzle_selection.model import MAX_CURVE_POINTS, NozzleSelectionProblem


class NozzleCurveParameters(Model):
    curve_points: int = Field(default=20, ge=0, le=MAX_CURVE_POINTS - 1)
    """How many budgets the curve of steps against budget tries; 0 leaves the curve out."""


METHODS: list[Method[NozzleSelectionProblem]] = [
    Method(
        "auto",
        "Exact: ONSA and BNSA for one board, HiGHS for several under a budget. Gives steps against budget.",
        NozzleCurveParameters,
    ),
    Method("mbnsa1", "Raduly-Baka et al.'s first heuristic for several boards under a budget."),
    Method("mbnsa2", "Raduly-Baka et al.'s second heuristic for several boards under a budget."),
]
