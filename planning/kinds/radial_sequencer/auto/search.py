"""Our own method: annealing and a weighting search, then grafts on the best plan, then an exact set cover."""

import math

import numpy as np

from planning.kinds.radial_sequencer.auto.local_search import LocalSearch, Schedule, Scored
from planning.kinds.radial_sequencer.auto.simulated_annealing import Temperatures
from planning.kinds.radial_sequencer.encoding import Encoding
from planning.kinds.radial_sequencer.instance import Plan, choose_sources
from planning.kinds.radial_sequencer.model import RadialSequencerProblem, RadialSequencerSolution
from planning.kinds.radial_sequencer.programs import close_cover, solve_whole
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.run import Run

SequencerRun = Run[RadialSequencerProblem, RadialSequencerSolution]

ADAPTIVE = Schedule(Temperatures(0.2, 0.45, 0.07, 0.012, 0.006), Temperatures(0.04, 0.1, 0.38, 0.05, 0.006))
"""From nothing, for tapes with patterns."""
MENDING = Schedule(Temperatures(0.1, 0.25, 0.15, 0.02, 0.006), Temperatures(0.04, 0.1, 0.38, 0.05, 0.006))
"""After a graft."""
TRIAL_SWEEPS = 4_000
FRESH_STARTS = 5
SECOND_LOOKS = ((1.1, 300), (1.04, 2_000))
"""A graft within this factor of the current plan is squeezed for this many sweeps."""
PATIENCE = 600
"""Grafts without gain before we start afresh."""
DRIFT = 0.007
"""The mean fraction by which a graft may be worse, and yet be built on."""
SMALL_PROGRAM = 1_000
"""Locations times slots up to which HiGHS may well prove the optimum."""
NODES = 200
"""HiGHS's share of a search that is measured by iterations."""


def steady(sharing: float) -> Schedule:
    """For tapes without patterns, whose stops serve `sharing` locations each. Weights do not adapt."""
    first, last = min(0.8, 1.85 / sharing), min(1.0, 2.3 / sharing)
    return Schedule(Temperatures(0.14, 0.28, first, 0, 1), Temperatures(0.11, 0.21, last, 0, 1))


def search(run: SequencerRun, encoding: Encoding, budget: Budget) -> None:
    belt = encoding.belt
    best = Scored(math.inf, encoding.plain() if run.start is None else encoding.plan_of(run.start))
    if len(belt.locations) * belt.slots <= SMALL_PROGRAM:
        best = _explore(
            run, encoding, best, budget.part(0.1 if budget.iterations else 1 / max(10, budget.seconds)), run.threads
        )
        prove(run, encoding, _for_highs(budget, 0.7))
    found = budget.part(0.97).side_by_side(run.threads, lambda i, share: _explore(run, encoding, best, share, i))
    _close(run, encoding, min(found, key=_cost).plan, budget)


def prove(run: SequencerRun, encoding: Encoding, budget: Budget) -> None:
    def found(slots: Array, lengths: Array) -> None:
        run.offer(encoding.solution_with(slots, lengths))

    if not budget.interrupted:
        run.raise_bound(solve_whole(encoding, budget, run.seed, run.objective, found))


def _for_highs(budget: Budget, share: float) -> Budget:
    return budget.part(share) if budget.iterations is None else Budget(budget.remaining, NODES, budget.halted)


def _cost(scored: Scored) -> float:
    return scored.cost


def _explore(run: SequencerRun, encoding: Encoding, start: Scored, budget: Budget, stream: int) -> Scored:
    """A short trial of both schedules shows which kind of tapes these are."""

    def report(scored: Scored) -> None:
        run.offer_if_due(scored.cost, lambda: encoding.solution(scored.plan))

    belt, plain = encoding.belt, encoding.plain()
    local_search = LocalSearch(belt, run.seed, stream, report)
    patterned = local_search.anneal(plain, ADAPTIVE, TRIAL_SWEEPS, budget.part(0.03))
    unshared = belt.lots[belt.locations] @ belt.delays[belt.parts[belt.locations]]
    schedule = steady(max(1.0, unshared / patterned.cost))
    patternless = local_search.anneal(plain, schedule, TRIAL_SWEEPS, budget.part(0.03))
    found = [start, patterned, patternless]
    if run.start is not None:
        found.append(local_search.squeeze(start.plan, TRIAL_SWEEPS, budget.part(0.05)))
    if patternless.cost < patterned.cost:
        sweeps = 2_000 * len(belt.locations)
        found += [
            _fresh_start(local_search, plain, schedule, sweeps, budget.part(share)) for share in (0.3, 0.43, 0.75)
        ]
    else:
        found += [
            _fresh_start(local_search, plain, ADAPTIVE, TRIAL_SWEEPS, budget.part(0.1)) for _ in range(FRESH_STARTS)
        ]
    leader = min(found, key=_cost)
    leader = min(leader, local_search.squeeze(leader.plan, 4 * TRIAL_SWEEPS, budget.part(0.2)), key=_cost)
    best = _graft(local_search, leader, plain, budget)
    run.offer(encoding.solution(best.plan))
    return best


def _fresh_start(local_search: LocalSearch, plain: Plan, schedule: Schedule, sweeps: int, budget: Budget) -> Scored:
    annealed = local_search.anneal(plain, schedule, sweeps, budget.part(0.85))
    return min(annealed, local_search.squeeze(annealed.plan, 2 * TRIAL_SWEEPS, budget.part(1.0)), key=_cost)


def _graft(local_search: LocalSearch, best: Scored, plain: Plan, budget: Budget) -> Scored:
    """Mends each graft by annealing, and spends more on those that then come near the plan that they left."""
    random, current, idle = local_search.random, best, 0
    while not budget.over:
        if idle < PATIENCE:
            trial = local_search.anneal(
                local_search.graft(current.plan), MENDING, int(random.integers(100, 400)), budget.part(1)
            )
            for near, sweeps in SECOND_LOOKS:
                if trial.cost <= near * current.cost:
                    trial = min(trial, local_search.squeeze(trial.plan, sweeps, budget.part(1)), key=_cost)
            idle = 0 if trial.cost < best.cost else idle + 1
            if trial.cost <= current.cost * (1 + DRIFT * random.exponential()):
                current = trial
        else:
            current = trial = _fresh_start(local_search, plain, ADAPTIVE, TRIAL_SWEEPS, budget.part(1))
            idle = 0
        best = min(best, trial, key=_cost)
    return best


def _close(run: SequencerRun, encoding: Encoding, plan: Plan, budget: Budget) -> None:
    belt = encoding.belt
    if budget.interrupted:
        return
    lengths = belt.level_delays[plan.stops]
    choose_sources(belt, plan.slots, lengths, np.zeros(len(lengths), np.int64))
    for index, strand in enumerate(encoding.strands):
        if not budget.interrupted:
            close_cover(belt, strand, plan.slots, lengths, _for_highs(budget, 1 / (len(encoding.strands) - index)))
    run.offer(encoding.solution_with(plan.slots, lengths))
