import numpy as np
import pytest

import planning
from planning.kinds.placement.arrays.sites import Sites
from planning.kinds.placement.methods import HeaParameters
from planning.kinds.placement.published.hea.operators import cycle_crossover
from planning.kinds.placement.published.hea.workloads import assign_workloads
from planning.kinds.placement.task import Task
from planning.search.budget import Budget
from tests.planning.kinds.placement.random_problems import problem_of, unit_gantry

TWO_NOZZLES = [{"id": "fine"}, {"id": "wide"}]
OWN_NOZZLES = {"a": {"nozzles": ["fine"]}, "b": {"nozzles": ["wide"]}}


def solve(problem, generations=10, **parameters):
    options = {"method": "hea", "time_limit": 300, "iterations": generations, "parameters": parameters}
    return planning.solve(problem, options)


def first_stage(machine, counts, **parameters):
    """Each head's placements on the two nozzles."""
    problem = problem_of(machine, [(part, 0, 0) for part in counts], **OWN_NOZZLES)
    workloads = assign_workloads(problem.machine, Sites(Task.of(problem)), HeaParameters(**parameters), Budget(300))
    return workloads.load[0].tolist()


def test_the_first_stage_weighs_cycles_against_nozzles():
    machine = unit_gantry(2, nozzles=TWO_NOZZLES)
    assert sorted(first_stage(machine, "aaaaaaab")) == [[3, 1], [4, 0]]
    assert sorted(first_stage(machine, "aaaaaaab", nozzle_weight=2)) == [[0, 1], [7, 0]]


def test_the_first_stage_keeps_a_static_nozzle_on_its_static_head():
    machine = unit_gantry(2, nozzles=[{"id": "fine"}, {"id": "wide", "changeable": False}], fixed_heads=[2])
    assert first_stage(machine, "aaaaaaab") == [[7, 0], [0, 1]]


def test_the_first_stage_uses_no_more_nozzles_than_there_are():
    machine = unit_gantry(3, nozzles=[{"id": "fine", "count": 1}, {"id": "wide"}])
    assert max(first_stage(machine, "aaaaaab")) == [6, 0]


def test_the_cycle_crossover_trades_one_cycle_of_places():
    one, other = np.array([0, 1, 2, 3, 4]), np.array([2, 4, 3, 0, 1])
    cycle_crossover(one, other, one.argsort(), 0)
    assert (one.tolist(), other.tolist()) == ([2, 1, 3, 0, 4], [0, 4, 2, 3, 1])


def test_a_cycle_picks_in_one_sweep():
    loaded = [{"bank": "front", "slot": slot, "part": part, "locked": True} for slot, part in enumerate("cadb", 1)]
    result = solve(problem_of(unit_gantry(4, loaded=loaded), [(part, 30, 10) for part in "abcd"]))
    assert [pick.slot for pick in result.solution.cycles[0].picks] == [1, 2, 3, 4]


def test_it_lines_feeders_up_to_pick_them_together():
    machine = unit_gantry(3, slots=9, head_pitch=20, pick_tolerance=0.1, pick_time=50)
    result = solve(problem_of(machine, [("a", 0, 40), ("b", 20, 40), ("c", 40, 40)]), tabu_rate=1)
    assert (result.breakdown.strokes, result.objective) == (1, pytest.approx(50 + 2 * 40))


def test_a_run_ends_when_it_stops_gaining():
    problem = problem_of(unit_gantry(2), [("a", 50, 40), ("b", 20, 70), ("a", 90, 10)])
    assert solve(problem, generations=10**6, runs=1, patience=2).stop_reason == "finished"
