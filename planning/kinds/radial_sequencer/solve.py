"""Solves a sequencer problem by the chosen method."""

from planning.kinds.radial_sequencer.auto.local_search import LocalSearch
from planning.kinds.radial_sequencer.auto.search import ADAPTIVE, SequencerRun, prove, search
from planning.kinds.radial_sequencer.bounds import least_delay
from planning.kinds.radial_sequencer.encoding import Encoding
from planning.kinds.radial_sequencer.example import example
from planning.kinds.radial_sequencer.methods import SequencerPatternParameters
from planning.kinds.radial_sequencer.published import feeder_assignment
from planning.kinds.radial_sequencer.published.tape_construction import construct
from planning.search.budget import Budget


def solve(run: SequencerRun) -> None:
    encoding = Encoding(run.problem)
    belt, plain = encoding.belt, encoding.solution(encoding.plain())
    run.set_baseline(plain)
    run.raise_bound(sum(least_delay(belt, strand) for strand in encoding.strands))
    if not encoding.strands:
        run.offer(plain)
    elif run.method == "exact":
        prove(run, encoding, run.budget)
    elif run.method == "simple":
        run.offer(encoding.solution(construct(belt, feeder_assignment.simple(belt, run.seed))))
    else:  # `auto` begins with `patterns` too, so that it is never worse, however short the time
        lengths = run.parameters if run.method == "patterns" else SequencerPatternParameters()
        slots = feeder_assignment.patterns(belt, run.seed, lengths.shortest, lengths.longest, run.budget)
        run.offer(encoding.solution(construct(belt, slots)))
        if run.method == "auto":
            search(run, encoding, run.budget)


def warm_up(method: str) -> None:
    encoding = Encoding(example())
    belt, plain, budget = encoding.belt, encoding.plain(), Budget(1e6)
    encoding.solution(plain)
    if method == "auto":
        local_search = LocalSearch(belt, 0, 0, lambda _: None)
        local_search.anneal(plain, ADAPTIVE, 1, budget)
        local_search.squeeze(plain, 1, budget)
    if method != "exact":
        construct(
            belt,
            feeder_assignment.simple(belt, 0)
            if method == "simple"
            else feeder_assignment.patterns(belt, 0, 2, 2, budget),
        )
