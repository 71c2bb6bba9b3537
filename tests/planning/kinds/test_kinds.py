"""What holds for every kind and method."""

import subprocess
import sys

import pytest
from numba.core import event

import planning
from planning.core.registry import all_kinds
from planning.core.solve import warm_up

PAIRS = [(kind, method) for kind in all_kinds() for method in kind.methods if not method.misfit(kind.example())]


@pytest.mark.parametrize(("kind", "method"), PAIRS, ids=lambda item: item.name)
def test_the_example_solves_without_compiling_and_its_result_is_accepted_back(kind, method):
    warm_up(kind.name, method.name)
    problem = kind.example().model_dump(mode="json")
    with event.install_recorder("numba:compile") as compiled:
        result = planning.solve(problem, {"method": method.name, "time_limit": 1})
    assert [entry.data["dispatcher"] for _, entry in compiled.buffer] == []
    assert planning.evaluate(problem, result.model_dump(mode="json")["solution"]).objective == result.objective
    for table in kind.tables.values():
        columns, rows = table(kind.example(), result.solution, result.breakdown)
        assert {len(row) for row in rows} <= {len(columns)}


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(("kind", "method"), PAIRS, ids=lambda item: item.name)
def test_a_solve_that_has_no_time_gives_the_plain_plan_at_least(kind, method, threads):
    result = planning.solve(kind.example(), {"method": method.name, "time_limit": 1e-6, "threads": threads})
    assert planning.evaluate(kind.example(), result.solution).objective == result.objective


def test_the_models_and_checks_load_neither_numba_nor_highs():
    probe = (
        "import sys, planning; from planning.core.registry import all_kinds; from planning.core.check import check_job;"
        "[check_job(kind.example(), {}) for kind in all_kinds()]; print({'numba', 'highspy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", probe], text=True).strip() == "set()"


def test_every_kinds_problem_and_solution_are_public():
    public = {getattr(planning, name) for name in planning.__all__}
    assert {model for kind in all_kinds() for model in (kind.problem, kind.solution, kind.breakdown)} <= public
