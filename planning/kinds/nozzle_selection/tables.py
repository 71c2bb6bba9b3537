"""A nozzle selection as CSV tables."""

from planning.core.kind import Table
from planning.kinds.nozzle_selection.model import (
    BoardSteps,
    NozzleSelectionBreakdown,
    NozzleSelectionProblem,
    NozzleSelectionSolution,
)


def purchase(problem: NozzleSelectionProblem, solution: NozzleSelectionSolution, _: NozzleSelectionBreakdown) -> Table:
    return Table(
        ["nozzle", "copies", "unit_price", "price"],
        [
            (nozzle.id, copies, nozzle.price, copies * nozzle.price)
            for nozzle in problem.nozzles
            if (copies := solution.purchase.get(nozzle.id))
        ],
    )


def arms(problem: NozzleSelectionProblem, solution: NozzleSelectionSolution, _: NozzleSelectionBreakdown) -> Table:
    return Table(
        ["board", "nozzle", "copies", "placements"],
        [
            (board.id, nozzle, copies, board.placements.get(nozzle, 0))
            for board in problem.boards
            for nozzle, copies in solution.arms.get(board.id, {}).items()
        ],
    )


def boards(_: NozzleSelectionProblem, __: NozzleSelectionSolution, breakdown: NozzleSelectionBreakdown) -> Table:
    return Table(list(BoardSteps.model_fields), [list(board.model_dump().values()) for board in breakdown.boards])


def curve(_: NozzleSelectionProblem, solution: NozzleSelectionSolution, __: NozzleSelectionBreakdown) -> Table:
    return Table(
        ["price", "steps", "nozzles", "proven"],
        [(point.price, point.steps, sum(point.purchase.values()), point.proven) for point in solution.curve],
    )


TABLES = {"purchase": purchase, "arms": arms, "boards": boards, "curve": curve}
