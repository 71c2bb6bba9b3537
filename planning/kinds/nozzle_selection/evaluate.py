"""The rules of a nozzle selection, and its pick-up steps."""

from collections.abc import Iterator
from math import fsum

from planning.core.errors import Violation
from planning.core.result import Evaluation
from planning.kinds.nozzle_selection.model import (
    BoardSteps,
    NozzleBoard,
    NozzleSelectionBreakdown,
    NozzleSelectionProblem,
    NozzleSelectionSolution,
)

PRICE_TOLERANCE = 1e-6
"""By how much rounding may carry a purchase past the budget."""


def evaluate(
    problem: NozzleSelectionProblem, solution: NozzleSelectionSolution
) -> Evaluation[NozzleSelectionBreakdown]:
    if violations := list(names_are_known(problem, solution)):
        return Evaluation.illegal(violations)
    price = fsum(nozzle.price * solution.purchase.get(nozzle.id, 0) for nozzle in problem.nozzles)
    violations = [
        *purchase_is_within_budget(problem, price),
        *arms_hold_their_nozzles(problem, solution),
        *mounted_nozzles_are_bought(solution),
        *boards_have_their_nozzles(problem, solution),
    ]
    if violations:
        return Evaluation.illegal(violations)
    boards = [board_steps(board, solution.arms.get(board.id, {})) for board in problem.boards]
    breakdown = NozzleSelectionBreakdown(price=price, boards=boards)
    return Evaluation.legal(sum(board.total_steps for board in boards), breakdown)


def names_are_known(problem: NozzleSelectionProblem, solution: NozzleSelectionSolution) -> Iterator[Violation]:
    nozzles, boards = {nozzle.id for nozzle in problem.nozzles}, {board.id for board in problem.boards}
    for board in solution.arms:
        if board not in boards:
            yield Violation(code="unknown_board", message=f"there is no board {board!r}", path=f"arms.{board}")
    for path, copies in [("purchase", solution.purchase), *((f"arms.{b}", arm) for b, arm in solution.arms.items())]:
        for name in copies:
            if name not in nozzles:
                yield Violation(code="unknown_nozzle", message=f"there is no nozzle {name!r}", path=f"{path}.{name}")


def purchase_is_within_budget(problem: NozzleSelectionProblem, price: float) -> Iterator[Violation]:
    if problem.budget is not None and price > problem.budget + PRICE_TOLERANCE:
        message = f"the purchase costs {price:.12g}; the budget is {problem.budget:.12g}"
        yield Violation(code="over_budget", message=message, path="purchase")


def arms_hold_their_nozzles(problem: NozzleSelectionProblem, solution: NozzleSelectionSolution) -> Iterator[Violation]:
    for board, arm in solution.arms.items():
        if (mounted := sum(arm.values())) > problem.capacity:
            message = f"{board} mounts {mounted} nozzles; the arm holds {problem.capacity}"
            yield Violation(code="arm_too_full", message=message, path=f"arms.{board}")


def mounted_nozzles_are_bought(solution: NozzleSelectionSolution) -> Iterator[Violation]:
    for board, arm in solution.arms.items():
        for nozzle, copies in arm.items():
            if copies > (bought := solution.purchase.get(nozzle, 0)):
                message = f"{board} mounts {copies} of {nozzle}; {bought} are bought"
                yield Violation(code="nozzle_not_bought", message=message, path=f"arms.{board}.{nozzle}")


def boards_have_their_nozzles(
    problem: NozzleSelectionProblem, solution: NozzleSelectionSolution
) -> Iterator[Violation]:
    for board in problem.boards:
        for nozzle, count in board.placements.items():
            if count and not solution.arms.get(board.id, {}).get(nozzle):
                message = f"{board.id} needs {nozzle}, which is not on its arm"
                yield Violation(code="nozzle_missing", message=message, path=f"arms.{board.id}")


def board_steps(board: NozzleBoard, arm: dict[str, int]) -> BoardSteps:
    busy = {nozzle: -(-count // arm[nozzle]) for nozzle, count in board.placements.items() if count}
    steps = max(busy.values(), default=0)
    return BoardSteps(
        board=board.id,
        batch=board.batch,
        steps=steps,
        total_steps=board.batch * steps,
        mounted=sum(arm.values()),
        bottleneck=max(busy, key=busy.__getitem__, default=None),
    )
