import numpy as np
import pytest

from planning.kinds.changeover.auto.population_annealing import PopulationAnnealer
from planning.kinds.changeover.instance import singly
from planning.kinds.changeover.loads.longest_path import added_by_joining, read_backward, read_forward
from tests.planning.kinds.changeover.problems import equal_problem, instance_of, setups_of


@pytest.mark.parametrize(("jobs", "parts", "slots"), [(2, 5, 3), (9, 8, 4), (40, 30, 28), (40, 128, 50)])
@pytest.mark.parametrize("seed", range(4))
def test_a_walk_keeps_its_cost_and_its_precedence(seed, jobs, parts, slots):
    instance = instance_of(equal_problem(seed, jobs, parts, slots, after={0: ["j1"]}))
    annealer = PopulationAnnealer(instance, seed, 0)
    assert annealer._splicer is not None
    population = annealer._population(singly(instance.turns), 1)
    for _ in range(10):
        annealer._walk(population, 300, 0.5, 0.0)
        assert population.cost[0] == setups_of(instance, annealer._groups(population.step_of[0])).stored().cost
        assert population.step_of[0, 1] < population.step_of[0, 0]


@pytest.mark.parametrize("seed", range(8))
def test_a_reversal_is_priced_no_higher_than_it_costs(seed):
    splicer = PopulationAnnealer(instance_of(equal_problem(seed, 40, 100, 40)), seed, 0)._splicer
    spans, order, first, last = splicer.spans, splicer.known, 3 + seed, 30 + seed
    before = read_forward(spans, order, 1, 40)
    read_backward(spans, order, 1, 40)
    up_to, onward = spans.forward.ends, spans.backward.ends
    rejoined = [added_by_joining(spans, up_to[step], onward[step + 1]) for step in range(1, 40)]
    assert max(rejoined) == np.median(rejoined) == 0
    price = added_by_joining(spans, up_to[first - 1], up_to[last])
    price += added_by_joining(spans, onward[first], onward[last + 1])
    order[first : last + 1] = np.flip(order[first : last + 1]).copy()
    assert price <= read_forward(spans, order, first, last) - before
