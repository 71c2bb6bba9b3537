import math
import random
from itertools import product
from threading import Event

import numpy as np
import pytest

from benchmarks.cases.radial_sequencer import generate
from benchmarks.cases.radial_sequencer import problem as generated
from planning.core.solve import solve
from planning.kinds.radial_sequencer import KIND
from planning.kinds.radial_sequencer.auto.local_search import LocalSearch
from planning.kinds.radial_sequencer.auto.search import ADAPTIVE
from planning.kinds.radial_sequencer.encoding import Encoding
from planning.kinds.radial_sequencer.instance import choose_sources
from planning.kinds.radial_sequencer.programs import close_cover
from planning.kinds.radial_sequencer.published.feeder_assignment import frequent_runs, simple
from planning.kinds.radial_sequencer.published.tape_construction import construct
from planning.search.budget import Budget

METHODS = ["auto", "simple", "patterns", "exact"]


def tiny(seed):
    rng = random.Random(seed)
    return {
        "kind": KIND.name,
        "slots": rng.randint(4, 5),
        "slow_slots": rng.choice([None, 3, 4]),
        "spacing": rng.randint(1, 3),
        "parts": [{"id": "f", "delay": 0}] + [{"id": part, "delay": rng.choice([1, 1, 0.4, 3])} for part in "ABC"],
        "tapes": [
            {"id": str(n), "lot": rng.choice([0, 1, 1, 4]), "parts": rng.choices("fAABC", k=rng.randint(3, 8))}
            for n in range(2)
        ],
    }


def one_tape(parts, slots, **more):
    slow = [{"id": part, "delay": 1} for part in dict.fromkeys(parts)]
    return {"kind": KIND.name, "slots": slots, "parts": slow, "tapes": [{"id": "T", "parts": list(parts)}], **more}


def best_sources(problem, slots):
    delays, total = {part["id"]: part["delay"] for part in problem["parts"]}, 0
    for tape in problem["tapes"]:
        slow = [(location, part) for location, part in enumerate(tape["parts"]) if delays[part]]
        ways = [[(i - problem["spacing"] * s, delays[p]) for s, held in enumerate(slots) if held == p] for i, p in slow]
        total += tape["lot"] * min(sum(dict(sorted(way)).values()) for way in product(*ways))
    return total


def brute_force(problem):
    used = {part for tape in problem["tapes"] for part in tape["parts"]}
    return min(
        best_sources(problem, slots)
        for slots in product("fABC", repeat=problem["slots"])
        if used <= set(slots) and len(slots) - slots.count("f") <= (problem["slow_slots"] or math.inf)
    )


@pytest.mark.parametrize("seed", range(25))
def test_against_brute_force(seed):
    problem = tiny(seed)
    optimum = brute_force(problem)
    for method in METHODS:
        result = solve(problem, {"method": method, "iterations": 2000 if method == "auto" else None, "time_limit": 60})
        assert result.lower_bound - 1e-6 <= optimum <= result.objective + 1e-9
        assert result.optimal or method in ("simple", "patterns")


@pytest.mark.parametrize("seed", range(20))
def test_the_closing_cover_is_the_best_for_its_reels(seed):
    problem = tiny(seed) | {"slots": 9, "slow_slots": None}
    problem["tapes"][0] |= {"lot": 1, "parts": random.Random(seed).choices("ABC", k=8)}
    encoding = Encoding(KIND.problem(**problem))
    slots, lengths = simple(encoding.belt, seed), np.zeros(len(encoding.belt.parts))
    choose_sources(encoding.belt, slots, lengths, np.zeros(len(lengths), np.int64))
    for strand in encoding.strands:
        close_cover(encoding.belt, strand, slots, lengths, Budget(60))
    names = [part.id for part in KIND.problem(**problem).used_parts() if part.delay]
    best = best_sources(problem, [names[part] if part >= 0 else None for part in slots])
    assert lengths @ encoding.belt.lots == pytest.approx(best)


@pytest.mark.parametrize("delays", [1, 3, 12])
def test_the_kernels_keep_true_costs(delays):
    problem = KIND.problem(**generated(delays, patterns=2, tapes=3, length=120, delays=delays))
    encoding = Encoding(problem)
    belt, budget = encoding.belt, Budget(600)
    local_search = LocalSearch(belt, 0, 0, lambda _: None)
    annealed = local_search.anneal(encoding.plain(), ADAPTIVE, 200, budget)
    for cost, plan in (annealed, local_search.squeeze(local_search.graft(annealed.plan), 200, budget)):
        total = belt.level_delays[plan.stops] @ belt.lots
        for place in belt.locations:
            level = belt.levels[belt.parts[place]]
            if plan.stops[place - np.flatnonzero(plan.slots == belt.parts[place])].max() < level:
                total += belt.lots[place] * belt.level_delays[level]
        assert cost == pytest.approx(total)
        assert KIND.evaluate(problem, encoding.solution(plan)).objective <= cost


def test_the_thesis_example_takes_three_stops():
    problem = one_tape("ABCDEFGHIJ" * 2 + "A", 40, slow_slots=20)
    assert solve(problem, {"stop_at": 3, "time_limit": 60}).objective == 3


def test_patterns_come_most_frequent_first_then_widest():
    belt = Encoding(KIND.problem(**one_tape("ABCABCAB", 3, spacing=1))).belt
    runs = ["ABCABCAB"[first : first + length] for first, length in frequent_runs(belt, 2, 10)]
    assert (runs[0], set(runs[1:4]), set(runs[4:])) == ("AB", {"ABC", "BCA", "CAB"}, {"BC", "CA"})


def test_simple_gives_reels_in_proportion_to_use():
    belt = Encoding(KIND.problem(**one_tape("A" * 60 + "B" * 39 + "C", 20, slow_slots=10))).belt
    assert np.bincount(simple(belt, 0) + 1).tolist() == [10, 6, 3, 1]


@pytest.mark.parametrize("seed", range(5))
def test_tape_construction_serves_every_location(seed):
    belt = Encoding(KIND.problem(**generated(seed, patterns=seed % 2, length=200, delays=1 + seed))).belt
    slots, stops = construct(belt, simple(belt, seed))
    for place, part in zip(belt.locations, belt.parts[belt.locations], strict=True):
        assert stops[place - np.flatnonzero(slots == part)].max() >= belt.levels[part]


@pytest.mark.parametrize("name", ["one-pattern", "mixed-patterns", "8-boards"])
def test_auto_beats_patterns_which_beats_simple(name):
    problem, options = generate()[name]["problem"], {"iterations": 2000, "time_limit": 120}
    auto, at_random, patterns = (solve(problem, options | {"method": method}).objective for method in METHODS[:3])
    assert auto < 0.75 * patterns < 0.75 * at_random


@pytest.mark.parametrize("threads", [1, 2])
def test_a_seed_repeats(threads):
    problem = generated(1, patterns=2, length=200)
    options = {"iterations": 600, "seed": 3, "threads": threads, "time_limit": 120}
    assert solve(problem, options).objective == solve(problem, options).objective


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("tapes", [[], [{"id": "T", "parts": []}], [{"id": "T", "lot": 0, "parts": ["choke", "LED"]}]])
def test_nothing_to_make_takes_no_time(method, tapes):
    result = solve(KIND.example().model_dump() | {"tapes": tapes}, {"method": method})
    assert (result.objective, result.optimal) == (0, True)


@pytest.mark.parametrize("stopped", [False, True])
def test_a_start_is_never_made_worse(stopped):
    problem, stop = generated(1, patterns=2, length=200), Event()
    first = solve(problem, {"iterations": 1000, "time_limit": 120})
    if stopped:
        stop.set()
    again = solve(problem, {"iterations": 100, "time_limit": 120, "start": first.solution.model_dump()}, stop=stop)
    assert again.objective <= again.baseline == first.objective
