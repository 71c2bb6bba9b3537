import pytest

import planning
from planning.core.check import check_job
from planning.core.errors import IllegalStart, Impossible, InvalidInput
from tests.planning.kinds.placement.random_problems import bank, problem_of, unit_gantry

ROWS = [("a", 0, 20), ("b", 10, 20), ("c", 20, 20)]
QUICK = {"iterations": 2000, "time_limit": 600}


def refusal(problem):
    with pytest.raises(InvalidInput) as caught:
        check_job(problem, {})
    return caught.value.faults[0].path, caught.value.faults[0].message


def test_too_few_slots_are_counted_out():
    problem = problem_of(unit_gantry(1, slots=3), ROWS, a={"feeder_width": 12})
    assert refusal(problem) == ("problem.machine.banks", "the top side needs 4 slots; machine has 3")


def test_a_reel_wider_than_any_free_stretch_is_named():
    machine = unit_gantry(1, slots=5, loaded=[{"bank": "front", "slot": 3, "part": "a", "locked": True}])
    assert "24 mm reel of 'b'" in refusal(problem_of(machine, ROWS, b={"feeder_width": 24}))[1]


def test_too_few_fixed_heads_are_named():
    machine = unit_gantry(1, nozzles=[{"id": "x"}, {"id": "y"}], fixed_heads=[1])
    assert (
        refusal(problem_of(machine, ROWS, a={"nozzles": ["x"]}, b={"nozzles": ["y"]}))[0]
        == "problem.machine.fixed_heads"
    )


def test_an_unknown_part_is_named_with_its_place():
    problem = problem_of(unit_gantry(1), ROWS).model_dump()
    problem["parts"].pop(1)
    assert refusal(problem)[0] == "problem.board.placements[1].part"


def test_a_field_of_a_machine_is_named_without_its_type():
    problem = problem_of(unit_gantry(1), ROWS).model_dump()
    problem["machine"]["heads"] = 0
    assert refusal(problem)[0] == "problem.machine.heads"


def test_an_illegal_start_comes_back_with_its_violations():
    with pytest.raises(IllegalStart) as caught:
        check_job(problem_of(unit_gantry(1), ROWS), {"start": {"feeders": [], "cycles": []}})
    assert {violation.code for violation in caught.value.violations} == {"not_placed"}


def test_widths_that_add_up_but_cannot_be_packed_are_proven_impossible():
    machine = unit_gantry(1, banks=[bank("front", (0, 0), (10, 0), 3), bank("rear", (0, 50), (10, 0), 3)])
    with pytest.raises(Impossible, match="cannot be fitted"):
        planning.solve(problem_of(machine, ROWS, **{part: {"feeder_width": 16} for part in "abc"}), QUICK)


def test_widths_that_only_an_exact_packing_fits_get_a_program():
    machine = unit_gantry(1, banks=[bank("front", (0, 0), (10, 0), 7), bank("rear", (0, 50), (10, 0), 7)])
    widths = dict(zip("abcdef", (24, 24, 16, 16, 16, 16), strict=True))
    problem = problem_of(machine, [(p, 0, 20) for p in widths], **{p: {"feeder_width": w} for p, w in widths.items()})
    assert len(planning.solve(problem, QUICK).solution.feeders) == 6


def test_parts_for_hand_placement_are_listed_with_the_reason():
    machine = unit_gantry(1, nozzles=[{"id": "fine", "max_size": 2}])
    result = planning.solve(problem_of(machine, ROWS, a={"manual": True}, b={"size": 9}), QUICK)
    assert [(entry.part, entry.refs, entry.reason) for entry in result.manual] == [
        ("a", ["C1"], "the part is marked manual"),
        ("b", ["C2"], "no nozzle fits the part"),
    ]


def test_a_placement_off_the_board_gets_a_warning():
    assert planning.solve(problem_of(unit_gantry(1), [("a", -1, 0)]), QUICK).warnings == [
        "outside the outline of board: C1"
    ]


def test_an_empty_side_takes_no_time():
    result = planning.solve(problem_of(unit_gantry(2), ROWS).model_copy(update={"side": "bottom"}), QUICK)
    assert (result.objective, result.optimal, result.solution.cycles) == (0, True, [])
