import math

import numpy as np
import pytest

from planning.kinds.module_configuration import KIND
from planning.kinds.module_configuration.auto.annealer import Annealer, Cooling
from planning.kinds.module_configuration.balance.cycle_time import MOST_EFFORT, balance, install
from planning.kinds.module_configuration.balance.trips import new_workspace
from planning.kinds.module_configuration.encoding import Encoding
from planning.kinds.module_configuration.plain import plain_setup
from planning.search.budget import Budget
from planning.search.mip import Mip
from planning.search.rng import new_rng
from tests.planning.kinds.module_configuration.small import random_problem


def wander(seed, most):
    problem = random_problem(seed, modules=4, parts=7, most=most, boards=1)
    problem["boards"][0]["batch"] = 3
    problem = KIND.problem(**problem)
    encoding = Encoding(problem)
    annealer = Annealer(encoding.instance, new_rng(seed))
    annealer.begin(plain_setup(encoding.instance, Budget(60)))
    annealer.cool(Cooling(0.5, 0.5, 0.5), 20, Budget(60, 20), lambda: False)
    return problem, encoding, annealer


def published_program(instance, setup):
    """Toth et al.'s equations 21 to 28."""
    mip = Mip()
    cycle = mip.variables(1, cost=1)
    allowed = (setup.nozzles[:, :, None] & instance.part_nozzles != 0) & setup.reels[:, None, :]
    loads = mip.variables(allowed.shape, upper=allowed * instance.counts[0], integer=True)
    for part, count in enumerate(instance.counts[0]):
        mip.row((loads[:, :, part], 1), lower=count, upper=count)
    for head, module in zip(setup.heads, loads, strict=True):
        trips = mip.variables(1, integer=True)
        mip.row((module, instance.place_time[head]), (trips, instance.travel_time[head]), (cycle, -1), upper=0)
        for position in module:
            mip.row((position, 1), (trips, -1), upper=0)
    return mip.solve(Budget(60)).objective


@pytest.mark.parametrize("seed", range(40))
def test_balancing_gives_the_optimum_of_the_published_program(seed):
    problem, encoding, annealer = wander(seed, most=(6, 30, 200)[seed % 3])
    assert annealer.total == pytest.approx(3 * published_program(encoding.instance, annealer.best), abs=1e-4)
    assert annealer.total == pytest.approx(KIND.evaluate(problem, encoding.solution(annealer.best)).objective)


@pytest.mark.parametrize("seed", range(10))
def test_without_effort_left_the_bound_and_the_time_still_enclose_the_optimum(seed):
    _, encoding, annealer = wander(seed, most=60)
    instance, workspace = encoding.instance, new_workspace(encoding.instance)
    install(instance, annealer.best, *workspace)
    for effort_left in np.geomspace(1, MOST_EFFORT, 30).astype(int).tolist():
        bound, time = balance(*workspace, instance.counts[0], 0.0, math.inf, effort_left)
        assert bound - 1e-9 <= annealer.total / 3 <= time + 1e-9 < math.inf
