import pytest

from planning import evaluate
from planning.kinds.changeover import KIND
from planning.kinds.changeover.model import ChangeoverProblem, ChangeoverSolution
from tests.planning.kinds.changeover.problems import problem_of


def plan(**banks):
    """Each bank is written as parts and their slots, such as `a1 b2`."""
    return {
        "steps": [
            {"job": job, "feeders": [{"part": feeder[0], "slot": int(feeder[1:])} for feeder in bank.split()]}
            for job, bank in banks.items()
        ]
    }


@pytest.mark.parametrize(
    ("rules", "second_bank", "cost"),
    [
        ({}, "a1 c2", 3),
        ({}, "a2 c1", 4),
        ({"costs": {"c": 2.5}}, "a1 c2", 4.5),
        ({"stop_cost": 10}, "a1 c2", 23),
        ({"stop_cost": 10, "count_first_load": False}, "a1 c2", 11),
        ({"loaded": [{"part": "a", "slot": 1}, {"part": "b", "slot": 3}]}, "a1 c2", 2),
        ({"widths": {"c": 2}, "circular": True}, "a2 c3", 4),
    ],
)
def test_each_new_feeder_and_each_stop_is_charged(rules, second_bank, cost):
    assert evaluate(problem_of(3, ["ab", "ac"], **rules), plan(j0="a1 b2", j1=second_bank)).objective == cost


def test_taking_a_feeder_off_is_no_stop():
    verdict = evaluate(problem_of(2, ["ab", "a"], stop_cost=10), plan(j0="a1 b2", j1="a1"))
    assert (verdict.objective, verdict.breakdown.groups) == (12, [["j0", "j1"]])


@pytest.mark.parametrize(
    ("rules", "banks", "code", "path"),
    [
        ({}, {"j0": "a1"}, "job_missing", "steps"),
        ({}, {"j0": "a1", "j1": "b1", "j9": ""}, "unknown_job", "steps[2].job"),
        ({"fixed_order": True}, {"j1": "b1", "j0": "a1"}, "order_changed", "steps[0].job"),
        ({"after": {0: ["j1"]}}, {"j0": "a1", "j1": "b1"}, "job_too_early", "steps[0].job"),
        ({}, {"j0": "a1", "j1": "a1"}, "part_missing", "steps[1].feeders"),
        ({}, {"j0": "a1 z2", "j1": "b1"}, "unknown_part", "steps[0].feeders[1].part"),
        ({}, {"j0": "a1 a2", "j1": "b1"}, "part_loaded_twice", "steps[0].feeders[1]"),
        ({}, {"j0": "a0", "j1": "b1"}, "outside_bank", "steps[0].feeders[0].slot"),
        ({"widths": {"a": 2}}, {"j0": "a3", "j1": "b1"}, "outside_bank", "steps[0].feeders[0].slot"),
        (
            {"widths": {"a": 2}, "circular": True},
            {"j0": "a3 b1", "j1": "b1"},
            "feeders_overlap",
            "steps[0].feeders[1].slot",
        ),
        (
            {"loaded": [{"part": "a", "slot": 1, "locked": True}]},
            {"j0": "a1", "j1": "b2"},
            "locked_feeder_moved",
            "steps[1].feeders",
        ),
    ],
)
def test_a_broken_rule_is_named(rules, banks, code, path):
    verdict = evaluate(problem_of(3, ["a", "b"], **rules), plan(**banks))
    assert [(violation.code, violation.path) for violation in verdict.violations] == [(code, path)]


def test_a_job_runs_only_once():
    verdict = evaluate(problem_of(1, ["a"]), {"steps": plan(j0="a1")["steps"] * 2})
    assert [violation.code for violation in verdict.violations] == ["job_repeated"]


def test_the_tables_say_what_to_take_off_and_what_to_load_where():
    problem = ChangeoverProblem.model_validate(problem_of(3, ["ab", "a", "c"], {"c": 2}))
    solution = ChangeoverSolution.model_validate(plan(j0="b3 a1", j1="a1 b3", j2="a1 c2"))
    breakdown = KIND.evaluate(problem, solution).breakdown
    tables = {name: table(problem, solution, breakdown).rows for name, table in KIND.tables.items()}
    assert tables["sequence"] == [[1, "j0", 1, 0, 2, 2], [2, "j1", 1, 0, 0, 0], [3, "j2", 2, 1, 1, 1]]
    assert tables["swaps"][2:] == [[3, "j2", "unload", 3, 1, "b"], [3, "j2", "load", 2, 2, "c"]]
    assert tables["setups"] == [[1, "j0", 1, 1, "a"], [1, "j0", 3, 1, "b"], [2, "j2", 1, 1, "a"], [2, "j2", 2, 2, "c"]]
