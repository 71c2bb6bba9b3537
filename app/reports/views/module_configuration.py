"""The modules' loads, each board's time, and what each module carries."""

from collections import Counter

from markupsafe import Markup

from app.reports.blocks import TICK_BOX, Fact, Section, View, handout, handouts, sheet, side_by_side, titled
from app.reports.charts.bars import Piece, bar, profile
from app.reports.wording import counted, duration, number, percent
from planning.core.result import Result
from planning.kinds.module_configuration.model import (
    ModuleBoardTime,
    ModuleConfigurationBreakdown,
    ModuleConfigurationProblem,
    ModuleConfigurationSolution,
    ModuleSetup,
)

Plan = Result[ModuleConfigurationSolution, ModuleConfigurationBreakdown]


def view(problem: ModuleConfigurationProblem, result: Plan) -> View:
    modules, breakdown = result.solution.modules, result.breakdown
    return View(
        "Module configuration",
        f"{counted(len(problem.boards), 'board')} on {counted(problem.modules, 'module')}",
        "Production time",
        [
            Fact("Boards made", number(sum(board.batch for board in problem.boards))),
            Fact("Reels", number(sum(len(module.parts) for module in modules))),
            Fact("Slots used", f"{sum(breakdown.slots_used):,} of {problem.modules * problem.slots:,}"),
            Fact("Modules busy", percent(sum(breakdown.utilisation) / problem.modules)),
        ],
        [
            Section("Module loads", _loads(problem, result), "The share of the production time for which each works."),
            Section("Boards", _boards(problem, breakdown.boards), "A board moves on when its slowest module is done."),
            Section("Set-up sheets", _sheets(problem, modules), handout=True),
        ],
    )


def _loads(problem: ModuleConfigurationProblem, result: Plan) -> Markup:
    modules = zip(result.solution.modules, result.breakdown.utilisation, result.breakdown.slots_used, strict=True)
    rows = (
        (position, module.head, _nozzles(module), bar([Piece(busy)], 1), percent(busy), f"{slots} of {problem.slots}")
        for position, (module, busy, slots) in enumerate(modules, 1)
    )
    return sheet(["Module", "Head", "Nozzles", "", ">Busy", ">Slots"], rows)


def _nozzles(module: ModuleSetup) -> str:
    return ", ".join(f"{count}\xa0×\xa0{nozzle}" for nozzle, count in Counter(module.nozzles).items())


def _boards(problem: ModuleConfigurationProblem, boards: list[ModuleBoardTime]) -> Markup:
    batches = {board.id: board.batch for board in problem.boards}
    rows = (
        (
            board.board,
            profile({f"Module {position}": work.time for position, work in enumerate(board.modules, 1)}),
            board.bottleneck,
            duration(board.cycle_time),
            batches[board.board],
            duration(board.batch_time),
        )
        for board in boards
    )
    return sheet(["Board", "Time on each module", ">Slowest", ">Cycle time", ">Batch", ">Batch time"], rows)


def _sheets(problem: ModuleConfigurationProblem, modules: list[ModuleSetup]) -> Markup:
    widths = {part.id: part.slots for part in problem.parts}

    def setup(position: int, module: ModuleSetup) -> Markup:
        nozzles = sheet(["", "Position", "Nozzle"], ((TICK_BOX, *row) for row in enumerate(module.nozzles, 1)))
        reels = sheet(["", "Part", ">Slots"], ((TICK_BOX, part, widths[part]) for part in module.parts))
        summary = f"head {module.head}, {counted(len(module.parts), 'reel')}"
        return handout(f"Module {position}", summary, side_by_side(titled("Nozzles", nozzles), titled("Reels", reels)))

    return handouts((setup(*numbered) for numbered in enumerate(modules, 1)), len(modules))
