"""Steps against budget, the purchase, and the arm for each board."""

from markupsafe import Markup

from app.reports.blocks import Fact, Section, View, figure, sheet, swatch
from app.reports.charts.bars import Piece, bar
from app.reports.charts.colours import COPPER, GREEN, colours_for
from app.reports.charts.plot import Mark, step_plot
from app.reports.wording import counted, number
from planning.core.result import Result
from planning.kinds.nozzle_selection.model import (
    NozzleSelectionBreakdown,
    NozzleSelectionProblem,
    NozzleSelectionSolution,
)

Plan = Result[NozzleSelectionSolution, NozzleSelectionBreakdown]


def view(problem: NozzleSelectionProblem, result: Plan) -> View:
    colours = colours_for(nozzle.id for nozzle in problem.nozzles)
    sections = [
        Section("What to buy", _purchase(problem, result.solution, colours)),
        Section("What to mount", _arms(problem, result, colours), "The arm's nozzles for each board."),
    ]
    if result.solution.curve:
        sections.insert(0, Section("Steps against budget", _curve(result), "What more money, or less, would buy."))
    return View(
        "Nozzle selection",
        f"{counted(len(problem.boards), 'board')} on an arm of {counted(problem.capacity, 'nozzle')}",
        "Pick-up steps",
        [
            Fact("Boards made", number(sum(board.batch for board in problem.boards))),
            Fact("Nozzles to buy", number(sum(result.solution.purchase.values()))),
            Fact("Price", number(result.breakdown.price)),
            Fact("Budget", "No limit" if problem.budget is None else number(problem.budget)),
        ],
        sections,
    )


def _curve(result: Plan) -> Markup:
    price, curve = result.breakdown.price, result.solution.curve

    def tip(cost: float, steps: float) -> str:
        return f"{number(steps)} steps for {number(cost)}"

    marks = [
        Mark(point.price, point.steps, tip(point.price, point.steps), hollow=not point.proven)
        for point in curve
        if point.price != price
    ]
    marks.append(Mark(price, result.objective, tip(price, result.objective), "This plan", colour=COPPER))
    caption = (
        None if all(point.proven for point in curve) else "A hollow point is not proven to be the best for its price."
    )
    plot = step_plot("Price of the nozzles", "Pick-up steps", sorted(marks))
    return figure(plot, {"This plan": COPPER, "Other budgets": GREEN}, caption)


def _purchase(problem: NozzleSelectionProblem, solution: NozzleSelectionSolution, colours: dict[str, str]) -> Markup:
    rows = (
        (swatch(colours[nozzle.id]) + nozzle.id, copies, nozzle.price, copies * nozzle.price)
        for nozzle in problem.nozzles
        if (copies := solution.purchase.get(nozzle.id))
    )
    return sheet(["Nozzle", ">Copies", ">Price of one", ">Price"], rows, empty="Nothing.")


def _arms(problem: NozzleSelectionProblem, result: Plan, colours: dict[str, str]) -> Markup:
    rows = []
    for board in result.breakdown.boards:
        arm = result.solution.arms.get(board.board, {})
        pieces = [Piece(arm[name], colours[name], f"{arm[name]}\xa0×\xa0{name}") for name in colours if arm.get(name)]
        mounted = ", ".join(piece.tip or "" for piece in pieces)
        rows.append((board.board, bar(pieces, problem.capacity), mounted, board.steps, board.batch, board.total_steps))
    return sheet(["Board", "Arm", "Nozzles", ">Steps", ">Batch", ">In all"], rows)
