"""A module configuration as CSV tables."""

from collections import Counter

from planning.core.kind import Table
from planning.kinds.module_configuration.model import ModuleConfigurationBreakdown as Breakdown
from planning.kinds.module_configuration.model import ModuleConfigurationProblem as Problem
from planning.kinds.module_configuration.model import ModuleConfigurationSolution as Solution


def nozzles(problem: Problem, solution: Solution, breakdown: Breakdown) -> Table:
    rows = [
        (number, module.head, position, nozzle)
        for number, module in enumerate(solution.modules, 1)
        for position, nozzle in enumerate(module.nozzles, 1)
    ]
    return Table(("module", "head", "position", "nozzle"), rows)


def feeders(problem: Problem, solution: Solution, breakdown: Breakdown) -> Table:
    widths, batches = {part.id: part.slots for part in problem.parts}, {b.id: b.batch for b in problem.boards}
    picks: Counter[tuple[int, str]] = Counter()
    for load in solution.loads:
        picks[load.module, load.part] += batches[load.board] * load.count
    rows = [
        (number, part, widths[part], picks[number, part])
        for number, module in enumerate(solution.modules, 1)
        for part in module.parts
    ]
    return Table(("module", "part", "slots", "picks"), rows)


def loads(problem: Problem, solution: Solution, breakdown: Breakdown) -> Table:
    rows = [
        (x.board, x.module, x.position, solution.modules[x.module - 1].nozzles[x.position - 1], x.part, x.count)
        for x in solution.loads
    ]
    return Table(("board", "module", "position", "nozzle", "part", "count"), rows)


def times(problem: Problem, solution: Solution, breakdown: Breakdown) -> Table:
    rows = [
        (board.board, number, work.placements, work.trips, work.time, work.time == board.cycle_time)
        for board in breakdown.boards
        for number, work in enumerate(board.modules, 1)
    ]
    return Table(("board", "module", "placements", "trips", "time_s", "bottleneck"), rows)


TABLES = {"nozzles": nozzles, "feeders": feeders, "loads": loads, "times": times}
