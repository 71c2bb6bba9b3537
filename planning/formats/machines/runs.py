"""A plan as one program after another, each with the reels that its machine holds before it and during it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from planning.core.model import Model
from planning.factory import Board, Feeder, Machine, Part, Side
from planning.formats.machines.files import safe_name
from planning.kinds.placement.model import PlacementProblem, Program
from planning.kinds.production_plan.model import ProductionPlanProblem, ProductionPlanSolution


@dataclass(frozen=True)
class Run:
    """One machine's share of one side."""

    folder: str
    """Empty for a lone program; otherwise it ends with a slash."""
    title: str
    machine: Machine
    board: Board
    side: Side
    program: Program
    before: Sequence[Feeder]
    after: Sequence[Feeder]


def runs_of(problem: Model, solution: Model, parts: Mapping[str, Part]) -> Iterator[Run]:
    if isinstance(problem, PlacementProblem) and isinstance(solution, Program):
        machine, title = problem.machine, f"{problem.board.id}, {problem.side} side, on {problem.machine.id}"
        after = _set_up(machine, parts, solution)
        yield Run("", title, machine, problem.board, problem.side, solution, machine.loaded, after)
    elif isinstance(problem, ProductionPlanProblem) and isinstance(solution, ProductionPlanSolution):
        yield from _planned_runs(problem, solution)


def _set_up(machine: Machine, parts: Mapping[str, Part], program: Program) -> list[Feeder]:
    """The program's feeders, and those loaded ones that neither are in their way nor have moved."""
    banks = {bank.id: bank for bank in machine.banks}

    def slots(feeder: Feeder) -> set[tuple[str, int]]:
        return {(feeder.bank, feeder.slot + step) for step in range(banks[feeder.bank].slots_for(parts[feeder.part]))}

    loaded, taken = {feeder.key for feeder in machine.loaded}, {slot for f in program.feeders for slot in slots(f)}
    moved = {feeder.part for feeder in program.feeders if feeder.key not in loaded}
    staying = [f for f in machine.loaded if f.part in parts and f.part not in moved and not slots(f) & taken]
    return [*program.feeders, *staying]


def _planned_runs(problem: ProductionPlanProblem, solution: ProductionPlanSolution) -> Iterator[Run]:
    lines, orders = {line.id: line for line in problem.lines}, {order.id: order for order in problem.orders}
    number = 0
    for schedule in solution.lines:
        machines = lines[schedule.line].machines
        before: list[Sequence[Feeder]] = [machine.loaded for machine in machines]
        for run in schedule.runs:
            number += 1
            folder = safe_name(f"{number:03} {schedule.line[:30]} {run.order[:40]} {run.side}")
            for place, (machine, program) in enumerate(zip(machines, run.programs, strict=True)):
                title = f"{run.order}, {run.side} side, {run.quantity:,} boards, on {machine.id} of {schedule.line}"
                path, board = f"{folder}/{safe_name(f'{place + 1} {machine.id[:40]}')}/", orders[run.order].board
                yield Run(path, title, machine, board, run.side, program, before[place], program.feeders)
                before[place] = program.feeders
