"""The rules and the objective of a module configuration."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain, islice

from planning.core.errors import Violation
from planning.core.result import MAX_VIOLATIONS, Evaluation
from planning.kinds.module_configuration.model import (
    ModuleBoardTime,
    ModuleHead,
    ModuleWork,
)
from planning.kinds.module_configuration.model import ModuleConfigurationBreakdown as Breakdown
from planning.kinds.module_configuration.model import ModuleConfigurationProblem as Problem
from planning.kinds.module_configuration.model import ModuleConfigurationSolution as Solution


def evaluate(problem: Problem, solution: Solution) -> Evaluation[Breakdown]:
    # The later rules look things up by id and number, so they wait until all of those are known.
    for rules in ((module_count, known_setups, known_loads), (heads_hold, reels_fit, loads_possible, all_placed)):
        found = chain.from_iterable(rule(problem, solution) for rule in rules)
        if violations := list(islice(found, MAX_VIOLATIONS)):
            return Evaluation.illegal(violations)
    boards = _board_times(problem, solution)
    total = sum(board.batch_time for board in boards)
    busy = [
        sum(board.batch * time.modules[module].time for board, time in zip(problem.boards, boards, strict=True))
        for module in range(problem.modules)
    ]
    utilisation = [time / total if total else 0.0 for time in busy]
    breakdown = Breakdown(boards=boards, slots_used=_slots_used(problem, solution), utilisation=utilisation)
    return Evaluation.legal(total, breakdown)


def module_count(problem: Problem, solution: Solution) -> Iterator[Violation]:
    if len(solution.modules) != problem.modules:
        message = f"the machine has {problem.modules} modules, not {len(solution.modules)}"
        yield Violation(code="wrong_module_count", message=message, path="modules")


def known_setups(problem: Problem, solution: Solution) -> Iterator[Violation]:
    heads, parts = {head.id for head in problem.heads}, {part.id for part in problem.parts}
    for index, module in enumerate(solution.modules):
        if module.head not in heads:
            yield Violation(code="unknown_head", message=f"no head is {module.head!r}", path=f"modules[{index}].head")
        for place, part in enumerate(module.parts):
            if part not in parts:
                path = f"modules[{index}].parts[{place}]"
                yield Violation(code="unknown_part", message=f"no part is {part!r}", path=path)


def known_loads(problem: Problem, solution: Solution) -> Iterator[Violation]:
    boards, parts = {board.id for board in problem.boards}, {part.id for part in problem.parts}
    for index, load in enumerate(solution.loads):
        if load.board not in boards:
            yield Violation(code="unknown_board", message=f"no board is {load.board!r}", path=f"loads[{index}].board")
        if load.part not in parts:
            yield Violation(code="unknown_part", message=f"no part is {load.part!r}", path=f"loads[{index}].part")
        if load.module > len(solution.modules):
            message = f"there is no module {load.module}"
            yield Violation(code="unknown_module", message=message, path=f"loads[{index}].module")
        elif load.position > len(solution.modules[load.module - 1].nozzles):
            message = f"module {load.module} has no nozzle at position {load.position}"
            yield Violation(code="unknown_position", message=message, path=f"loads[{index}].position")


def heads_hold(problem: Problem, solution: Solution) -> Iterator[Violation]:
    for index, (module, head) in enumerate(zip(solution.modules, _heads(problem, solution), strict=True)):
        path = f"modules[{index}].nozzles"
        if len(module.nozzles) > head.capacity:
            message = f"head {head.id!r} holds {head.capacity} nozzles, not {len(module.nozzles)}"
            yield Violation(code="too_many_nozzles", message=message, path=path)
        for place, nozzle in enumerate(module.nozzles):
            if nozzle not in head.nozzles:
                message = f"nozzle {nozzle!r} does not fit head {head.id!r}"
                yield Violation(code="nozzle_misfits_head", message=message, path=f"{path}[{place}]")


def reels_fit(problem: Problem, solution: Solution) -> Iterator[Violation]:
    for index, used in enumerate(_slots_used(problem, solution)):
        if used > problem.slots:
            message = f"the reels take {used} slots, and a module has {problem.slots}"
            yield Violation(code="too_many_slots", message=message, path=f"modules[{index}].parts")


def loads_possible(problem: Problem, solution: Solution) -> Iterator[Violation]:
    fitting = {part.id: part.nozzles for part in problem.parts}
    reels = [set(module.parts) for module in solution.modules]
    for index, load in enumerate(solution.loads):
        if load.part not in reels[load.module - 1]:
            message = f"module {load.module} has no reel of {load.part!r}"
            yield Violation(code="part_not_loaded", message=message, path=f"loads[{index}]")
        nozzle = solution.modules[load.module - 1].nozzles[load.position - 1]
        if nozzle not in fitting[load.part]:
            message = f"nozzle {nozzle!r} cannot hold {load.part!r}"
            yield Violation(code="nozzle_misfits_part", message=message, path=f"loads[{index}]")


def all_placed(problem: Problem, solution: Solution) -> Iterator[Violation]:
    placed: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for load in solution.loads:
        placed[load.board][load.part] += load.count
    for board in problem.boards:
        for part in {**board.placements, **placed[board.id]}:
            wanted, made = board.placements.get(part, 0), placed[board.id][part]
            if made != wanted:
                message = f"board {board.id!r} has {wanted} placements of {part!r}, and the loads make {made}"
                yield Violation(code="wrong_count", message=message, path="loads")


def module_work(head: ModuleHead, position_loads: list[int]) -> ModuleWork:
    """A trip carries one part on each nozzle at most, so the busiest position sets the number of trips."""
    placements, trips = sum(position_loads), max(position_loads, default=0)
    return ModuleWork(placements=placements, trips=trips, time=head.place_time * placements + head.travel_time * trips)


def _board_times(problem: Problem, solution: Solution) -> list[ModuleBoardTime]:
    loads: defaultdict[tuple[str, int], Counter[int]] = defaultdict(Counter)
    for load in solution.loads:
        loads[load.board, load.module][load.position] += load.count
    heads, times = _heads(problem, solution), []
    for board in problem.boards:
        work = [module_work(head, list(loads[board.id, number].values())) for number, head in enumerate(heads, 1)]
        seconds = [module.time for module in work]
        cycle = max(seconds)
        times.append(
            ModuleBoardTime(
                board=board.id,
                cycle_time=cycle,
                batch_time=board.batch * cycle,
                bottleneck=seconds.index(cycle) + 1,
                modules=work,
            )
        )
    return times


def _heads(problem: Problem, solution: Solution) -> list[ModuleHead]:
    heads = {head.id: head for head in problem.heads}
    return [heads[module.head] for module in solution.modules]


def _slots_used(problem: Problem, solution: Solution) -> list[int]:
    widths = {part.id: part.slots for part in problem.parts}
    return [sum(widths[part] for part in module.parts) for module in solution.modules]
