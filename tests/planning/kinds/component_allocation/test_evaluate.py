import pytest

from planning.core.errors import InvalidInput
from planning.core.solve import evaluate, solve
from planning.kinds.component_allocation import KIND

CHIP = {"id": "R", "count": 10, "times": {"A": 0.5, "B": 1}, "max_feeders": 1}
IC = {"id": "U", "count": 2, "times": {"B": 2}, "slots": 2}


def problem(*parts, idle=0):
    machines = [
        {"id": "A", "setup_time": 3, "slots": 1},
        {"id": "B", "slots": 2},
        {"id": "C", "setup_time": idle},
    ]
    return {"kind": "component_allocation", "machines": machines, "parts": list(parts)}


def allocations(*rows):
    return {"allocations": [dict(zip(("machine", "part", "count"), row, strict=True)) for row in rows]}


def test_the_slowest_machine_sets_the_time():
    verdict = evaluate(problem(CHIP, IC), allocations(("A", "R", 4), ("A", "R", 6), ("B", "U", 2)))
    assert (verdict.objective, verdict.breakdown.bottleneck, verdict.breakdown.balance) == (8, "A", 0.5)


def test_an_idle_machine_still_takes_its_set_up():
    assert evaluate(problem(CHIP, idle=9), allocations(("A", "R", 10))).objective == 9


@pytest.mark.parametrize(
    ("code", "parts", "rows"),
    [
        ("unknown_part", [CHIP], [("A", "Q", 10)]),
        ("unknown_machine", [CHIP], [("Z", "R", 10)]),
        ("machine_cannot_place", [CHIP], [("C", "R", 10)]),
        ("wrong_count", [CHIP], [("A", "R", 9)]),
        ("too_many_feeders", [CHIP], [("A", "R", 9), ("B", "R", 1)]),
        ("out_of_slots", [CHIP, IC], [("B", "R", 10), ("B", "U", 2)]),
    ],
)
def test_each_rule(code, parts, rows):
    assert [violation.code for violation in evaluate(problem(*parts), allocations(*rows)).violations] == [code]


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ([{**IC, "times": {}}], "no machine can place U"),
        ([{**IC, "slots": 3}], "the feeder of U takes 3 slots"),
        ([IC, {**IC, "id": "V"}], "must go on B need 4 slots of 2"),
        ([{**IC, "times": {"Z": 1}}], "there is no machine 'Z'"),
        ([IC, IC], "part 'U' appears twice"),
    ],
)
def test_a_hopeless_problem_is_refused_with_the_reason(parts, message):
    with pytest.raises(InvalidInput, match=message):
        solve(problem(*parts))


def test_the_tables_hold_every_placement_and_the_cycle_time():
    example = KIND.example()
    result = solve(example)
    by_part, by_machine = (table(example, result.solution, result.breakdown) for table in KIND.tables.values())
    assert sum(row[2] for row in by_part.rows) == sum(part.count for part in example.parts)
    assert max(row[by_machine.columns.index("time_s")] for row in by_machine.rows) == result.objective
