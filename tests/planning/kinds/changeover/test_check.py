import pytest

from planning.core.check import check_job
from planning.core.errors import InvalidInput
from tests.planning.kinds.changeover.problems import problem_of

LOCKED = [{"part": "z", "slot": 2, "locked": True}]


@pytest.mark.parametrize(
    ("problem", "path", "message"),
    [
        (problem_of(2, ["a", "abc"]), "jobs[1].parts", "job 'j1' needs 3 slots; the bank has 2"),
        (
            problem_of(3, ["abcz"], loaded=LOCKED),
            "jobs[0].parts",
            "needs 3 slots beside the locked feeders, which leave 2",
        ),
        (problem_of(3, ["az"], {"a": 2}, loaded=LOCKED), "jobs[0].parts", "needs 2 adjacent slots for 'a'"),
        (
            problem_of(1, "aaa", after={0: ["j1"], 1: ["j2"], 2: ["j0"]}),
            "jobs[0].after",
            "'j0' after 'j1' after 'j2' after 'j0'",
        ),
        (problem_of(1, "a", after={0: ["j0"]}), "jobs[0].after", "'j0' after 'j0'"),
        (problem_of(1, "aa", after={0: ["j1"]}, fixed_order=True), "jobs[0].after[0]", "the fixed order has it before"),
        (problem_of(1, "a", after={0: ["x"]}), "jobs[0].after[0]", "'x', which is not in `jobs`"),
        (problem_of(1, "a") | {"parts": []}, "jobs[0].parts[0]", "'a', which is not in `parts`"),
        (problem_of(1, "az", loaded=LOCKED), "loaded[0].slot", "the bank has 1 to 1"),
        (problem_of(1, "a") | {"parts": [{"id": "a"}] * 2}, "parts", "part 'a' appears twice"),
        (problem_of(700, [chr(65 + job) for job in range(900)]), "jobs", "limit of 600,000"),
    ],
)
def test_a_refusal_names_the_cause_and_the_place(problem, path, message):
    with pytest.raises(InvalidInput) as refusal:
        check_job(problem, {})
    assert refusal.value.faults[0].path == f"problem.{path}"
    assert message in refusal.value.faults[0].message


def test_a_circular_bank_has_room_across_its_ends():
    assert check_job(problem_of(3, ["az"], {"a": 2}, loaded=LOCKED, circular=True), {}).problem.circular


def test_exact_refuses_a_large_problem():
    with pytest.raises(InvalidInput, match="up to 30 jobs"):
        check_job(problem_of(1, "a" * 31), {"method": "exact"})
