"""Solves a module configuration by the chosen method."""

import math

from planning.kinds.module_configuration.auto.annealer import Annealer
from planning.kinds.module_configuration.auto.branch_and_bound import ToolingTree
from planning.kinds.module_configuration.auto.search import TOOLING, ModuleRun, Search, side_budget
from planning.kinds.module_configuration.bounds import super_pcb, without_lesser_nozzles
from planning.kinds.module_configuration.encoding import Encoding
from planning.kinds.module_configuration.example import example
from planning.kinds.module_configuration.instance import Instance, any_bit
from planning.kinds.module_configuration.methods import ModuleMeaParameters
from planning.kinds.module_configuration.model import ModuleConfigurationSolution, ModuleSetup, SuperPcbGap
from planning.kinds.module_configuration.plain import plain_setup
from planning.kinds.module_configuration.programs import WholeProgram
from planning.kinds.module_configuration.published.mea import Evolution, Individual
from planning.search.budget import Budget
from planning.search.rng import new_rng

SUPER_PCB_SHARE = 0.01
SUPER_PCB_NODES = 200


def solve(run: ModuleRun) -> None:
    problem, budget = run.problem, run.budget
    if not problem.used_parts():
        idle = ModuleSetup(head=problem.heads[0].id, nozzles=[], parts=[])
        _settle(run, ModuleConfigurationSolution(modules=[idle] * problem.modules, loads=[]))
        return
    encoding = Encoding(problem)
    instance = encoding.instance
    start = plain_setup(instance, budget) if run.start is None else encoding.setup_of(run.start)
    if start is None:
        return
    if not (instance.counts.any() and (instance.place_time + instance.travel_time).any()):
        _settle(run, encoding.solution(start))
        return
    began = budget.elapsed
    run.set_baseline(encoding.solution(start))
    closing = 3 * (budget.elapsed - began)  # the last plan must be built and evaluated within the limit too
    bound = _super_pcb_bound(instance, budget)
    run.raise_bound(bound)
    budget = budget.part(1.0 if budget.iterations else max(0.2, 1 - closing / (budget.remaining or 1)))
    if run.method == "auto":
        budget.side_by_side(run.threads, lambda stream, share: Search(run, encoding, start, stream, share).go())
    elif run.method == "mea":
        budget.side_by_side(run.threads, lambda stream, share: _evolve(run, encoding, stream, share))
    else:
        program = WholeProgram(without_lesser_nozzles(instance), budget)
        run.raise_bound(program.solve(run.seed, run.objective, lambda setup: run.offer(encoding.solution(setup))))
    _add_gap(run, bound)


def _settle(run: ModuleRun, plan: ModuleConfigurationSolution) -> None:
    """For a problem in which no plan takes any time."""
    run.set_baseline(plan)
    run.offer(plan)
    run.raise_bound(0)


def _super_pcb_bound(instance: Instance, budget: Budget) -> float:
    tree = ToolingTree(super_pcb(without_lesser_nozzles(instance)))
    tree.grow(side_budget(budget, min(1.0, SUPER_PCB_SHARE * budget.seconds), SUPER_PCB_NODES), math.inf)
    return tree.bound


def _add_gap(run: ModuleRun, bound: float) -> None:
    if run.best is not None:
        bound = min(bound, run.objective)
        gap = SuperPcbGap(bound=bound, gap=1 - bound / run.objective if run.objective else 0.0)
        run.offer(run.best.model_copy(update={"super_pcb": gap}))


def _evolve(run: ModuleRun, encoding: Encoding, stream: int, budget: Budget) -> None:
    def report(individual: Individual) -> None:
        run.offer_if_due(individual.fitness, lambda: encoding.solution(individual.setup))

    best = Evolution(encoding.instance, run.parameters, run.seed, stream).run(budget, report)
    if best is not None:
        run.offer(encoding.solution(best.setup))


def warm_up(method: str) -> None:
    encoding, budget = Encoding(example()), Budget(1e6, 10)
    instance, plain = encoding.instance, plain_setup(encoding.instance, budget)
    assert plain is not None
    encoding.solution(plain)
    ToolingTree(instance)
    if method == "auto":
        annealer = Annealer(instance, new_rng(0))
        any_bit(new_rng(0), instance.head_nozzles[0])  # `begin` calls it only for a set-up with empty positions
        annealer.begin(plain)
        annealer.cool(TOOLING, 1, budget, lambda: False)
    elif method == "mea":
        Evolution(instance, ModuleMeaParameters(population=2, generations=1), 0, 0).run(budget, lambda _: None)
