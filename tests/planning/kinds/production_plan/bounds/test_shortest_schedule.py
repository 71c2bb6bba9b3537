import numpy as np
import pytest

from planning.kinds.production_plan.bounds.shortest_schedule import NONE, Queue, cheapest_sequence, labels_for


def every_sequence(queue, prices, sequence=(), time=0, value=0.0):
    yield value, sequence
    alone = [order for order in queue.only_order if order != NONE]
    before = queue.process[sequence[-1]] if sequence else -1
    for order in range(len(prices)):
        alternates = sequence[-2:-1] == (order,) and order in alone and sequence[-1] in alone
        end = time + queue.lead[before, order]
        if end < len(queue.wall) and sequence[-1:] != (order,) and not alternates:
            late = max(0, max(queue.wall[end], queue.soonest[order]) - queue.due[order])
            own = queue.change_cost[before, order] + queue.cost[order] + queue.late_rate[order] * late - prices[order]
            yield from every_sequence(queue, prices, (*sequence, order), end, value + own)


@pytest.mark.parametrize("seed", range(60))
def test_it_finds_the_cheapest_of_all_sequences(seed):
    rng = np.random.default_rng(seed)
    process = np.array([[0, 0, 0, 0], [0, 1, 2, 3], [0, 0, 1, 2]][seed % 3])
    only_order = np.array([*(np.argmax(process == p) if (process == p).sum() == 1 else NONE for p in range(4)), NONE])
    changes = rng.integers(2, 6, (5, 4)), rng.random((5, 4))
    queue = Queue(process, *rng.random((2, 4)), *12 * rng.random((2, 4)), *changes, only_order, rng.random(20).cumsum())
    labels = labels_for(queue)
    for prices in 8 * rng.random((2, 4)):
        visits, (value, sequence) = np.zeros(4), min(every_sequence(queue, prices))
        assert cheapest_sequence(queue, labels, prices, visits) == pytest.approx(value)
        assert visits.tolist() == [sequence.count(order) for order in range(4)]
