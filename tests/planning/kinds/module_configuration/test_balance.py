import math

import numpy as np
import pytest

from planning.kinds.module_configuration import KIND
from planning.kinds.module_configuration.balance import FUEL, balance, install
from planning.kinds.module_configuration.encoding import Encoding
from planning.kinds.module_configuration.plain import plain_setup
from planning.kinds.module_configuration.trips import new_workspace
from planning.kinds.module_configuration.walker import Cooling, Walker
from planning.search.budget import Budget
from planning.search.mip import Mip
from planning.search.rng import new_rng
from tests.planning.kinds.module_configuration.small import random_problem


def wander(seed, most):
    problem = random_problem(seed, modules=4, parts=7, most=most, boards=1)
    problem["boards"][0]["batch"] = 3
    problem = KIND.problem(**problem)
    encoding = Encoding(problem)
    walker = Walker(encoding.shop, new_rng(seed))
    walker.begin(plain_setup(encoding.shop, Budget(60)))
    walker.cool(Cooling(0.5, 0.5, 0.5), 20, Budget(60, 20), lambda: False)
    return problem, encoding, walker


def published_program(shop, setup):
    """Toth et al.'s equations 21 to 28."""
    mip = Mip()
    cycle = mip.variables(1, cost=1)
    allowed = (setup.nozzles[:, :, None] & shop.part_nozzles != 0) & setup.reels[:, None, :]
    loads = mip.variables(allowed.shape, upper=allowed * shop.counts[0], integer=True)
    for part, count in enumerate(shop.counts[0]):
        mip.row((loads[:, :, part], 1), lower=count, upper=count)
    for head, module in zip(setup.heads, loads, strict=True):
        trips = mip.variables(1, integer=True)
        mip.row((module, shop.place_time[head]), (trips, shop.travel_time[head]), (cycle, -1), upper=0)
        for position in module:
            mip.row((position, 1), (trips, -1), upper=0)
    return mip.solve(Budget(60)).objective


@pytest.mark.parametrize("seed", range(40))
def test_balancing_gives_the_optimum_of_the_published_program(seed):
    problem, encoding, walker = wander(seed, most=(6, 30, 200)[seed % 3])
    assert walker.total == pytest.approx(3 * published_program(encoding.shop, walker.best), abs=1e-4)
    assert walker.total == pytest.approx(KIND.evaluate(problem, encoding.solution(walker.best)).objective)


@pytest.mark.parametrize("seed", range(10))
def test_without_fuel_the_bound_and_the_time_still_enclose_the_optimum(seed):
    _, encoding, walker = wander(seed, most=60)
    shop, workspace = encoding.shop, new_workspace(encoding.shop)
    install(shop, walker.best, *workspace)
    for fuel in np.geomspace(1, FUEL, 30).astype(int).tolist():
        bound, time = balance(*workspace, shop.counts[0], 0.0, math.inf, fuel)
        assert bound - 1e-9 <= walker.total / 3 <= time + 1e-9 < math.inf
