"""Solves a sequencer problem by the chosen method."""

from planning.kinds.radial_sequencer import auto, published
from planning.kinds.radial_sequencer.auto import SequencerRun
from planning.kinds.radial_sequencer.bound import least_delay
from planning.kinds.radial_sequencer.encoding import Encoding
from planning.kinds.radial_sequencer.example import example
from planning.kinds.radial_sequencer.methods import SequencerPatternParameters
from planning.kinds.radial_sequencer.searcher import Searcher
from planning.kinds.radial_sequencer.tape_construction import construct
from planning.search.budget import Budget


def solve(run: SequencerRun) -> None:
    encoding = Encoding(run.problem)
    belt, plain = encoding.belt, encoding.solution(encoding.plain())
    run.set_baseline(plain)
    run.raise_bound(sum(least_delay(belt, strand) for strand in encoding.strands))
    if not encoding.strands:
        run.offer(plain)
    elif run.method == "exact":
        auto.prove(run, encoding, run.budget)
    elif run.method == "simple":
        run.offer(encoding.solution(construct(belt, published.simple(belt, run.seed))))
    else:  # `auto` begins with `patterns` too, so that it is never worse, however short the time
        lengths = run.parameters if run.method == "patterns" else SequencerPatternParameters()
        slots = published.patterns(belt, run.seed, lengths.shortest, lengths.longest, run.budget)
        run.offer(encoding.solution(construct(belt, slots)))
        if run.method == "auto":
            auto.search(run, encoding, run.budget)


def warm_up(method: str) -> None:
    encoding = Encoding(example())
    belt, plain, budget = encoding.belt, encoding.plain(), Budget(1e6)
    encoding.solution(plain)
    if method == "auto":
        searcher = Searcher(belt, 0, 0, lambda _: None)
        searcher.anneal(plain, auto.ADAPTIVE, 1, budget)
        searcher.squeeze(plain, 1, budget)
    if method != "exact":
        construct(belt, published.simple(belt, 0) if method == "simple" else published.patterns(belt, 0, 2, 2, budget))
