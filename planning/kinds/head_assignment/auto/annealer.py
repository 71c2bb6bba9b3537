"""The heuristic: short rounds of annealing and rebalancing, each aimed at one of the front's open levels."""

from collections.abc import Callable, Iterator
from math import ceil

import numpy as np

from planning.kinds.head_assignment.auto.moves import Heat, anneal
from planning.kinds.head_assignment.auto.relaxation import Sketch, lay_out
from planning.kinds.head_assignment.auto.state import Heads, Records, regrade
from planning.kinds.head_assignment.auto.two_heads import new_table, rebalance
from planning.kinds.head_assignment.front import Front
from planning.kinds.head_assignment.instance import Instance, Plan, plan_of
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.rng import new_rng

# Each round draws its settings from these ranges, since no one setting suits every board and level.
MOVES = (30, 600)
"""For each pair of a head and a part."""
TRADES = (20, 200)
"""For each head."""
HOT, COLD = (0.3, 3), (0.05, 0.3)
"""In grades."""
FIRST_FINE = (1, 20)
"""In grades for the time of one placement."""
LAST_FINE = (0.3, 20)
"""In grades for one step of workload."""

LONGEST_ROUND = 2_000_000
CHUNKS = 10
"""A stage of a round looks at the clock this often."""
FASTEST_SHARE = 0.2
"""Of the rounds, while the least workload is not proven."""
SKETCH_SHARE = 0.3


class Annealer:
    """One iteration of the budget is one round."""

    def __init__(self, instance: Instance, grain: float, seed: int, stream: int) -> None:
        self.instance, self.rng, self.dice = instance, new_rng(seed, stream), np.random.default_rng([seed, stream])
        tickets = 1 + np.rint(len(instance.time) * instance.placements / instance.placements.sum()).astype(np.int64)
        self.lottery = np.repeat(np.arange(len(tickets)), tickets)
        self.usual_time = (
            float(np.average(instance.time, weights=instance.placements)) or float(instance.change_time.max()) or 1.0
        )
        self.table = new_table(len(instance.time), self.usual_time, grain)

    def search(
        self, front: Front, sketches: list[Sketch], budget: Budget, rounds: float, on_round: Callable[[], object]
    ) -> None:
        while rounds > 0 and not budget.over and (levels := front.open_levels()):
            level = 0 if levels[0] == 0 and self._chance(FASTEST_SHARE) else int(self.dice.choice(levels))
            if self._chance(SKETCH_SHARE) and (promising := [s for s in sketches if _promises(s, front, level)]):
                heads, target = self._from_sketch(promising[self.dice.integers(len(promising))])
            else:
                heads, target = self._from_front(front, level)
            placed, mounted = np.zeros((2, *heads.placed.shape), np.int32), np.stack([heads.mounted] * 2)
            records = Records(level, target * (1 + 1e-9), np.full(2, np.inf), np.zeros(2, np.int64), placed, mounted)
            self._anneal(heads, records, target, max(front.step, 1e-3 * self.usual_time), budget)
            self._rebalance(heads, records, target, budget)
            for record in zip(placed, mounted, strict=True):
                front.add(plan_of(self.instance, *record))
            budget.spend()
            rounds -= 1
            on_round()

    def _from_sketch(self, sketch: Sketch) -> tuple[Heads, float]:
        instance = self.instance
        mounted = lay_out(sketch, len(instance.change_time), self.dice)
        mounted = mounted[instance.change_time.argsort().argsort()]  # the mixed heads are those that change fastest
        placed = np.zeros((len(mounted), len(instance.time)), np.int64)
        placed[(instance.grade * mounted[:, None]).max(axis=2).argmax(axis=0), np.arange(len(instance.time))] = (
            instance.placements
        )
        return heads_of(instance, placed, mounted), sketch.workload

    def _from_front(self, front: Front, level: int) -> tuple[Heads, float]:
        """Aims under the level's best workload, or at the workload of a plan, to give that plan more suitability."""
        start = front.at(level) or front.plans[-1]
        if self._chance(0.5):
            below = [plan for plan in front.plans if plan.suitability < level]
            start = below[-1] if below and self._chance(0.5) else start
            target = start.workload
        else:
            steps = max(1.0, (start.workload - front.lower_bound(level)) / front.step + 1)
            target = start.workload - front.step * int(self._between(1, steps))
            start = front.plans[self.dice.integers(len(front.plans))] if self._chance(0.3) else start
        mounted = self._shaken(start) if self._chance(0.25) else start.mounted
        return heads_of(self.instance, start.placed, mounted), max(target, front.lower_bound(0))

    def _shaken(self, plan: Plan) -> Array:
        """Changing a nozzle that carries many parts costs too much for annealing, so a round may begin with it."""
        mounted = plan.mounted.copy()
        for head in self.dice.integers(len(mounted), size=self.dice.integers(1, 3)):
            if mounted[head].any() and self._chance(0.7):
                mounted[head, self.dice.choice(np.flatnonzero(mounted[head]))] = False
            if not mounted[head].any() or self._chance(0.6):
                mounted[head, self.dice.integers(mounted.shape[1])] = True
        return mounted

    def _anneal(self, heads: Heads, records: Records, target: float, step: float, budget: Budget) -> None:
        length = min(LONGEST_ROUND, self._between(*MOVES) * heads.placed.size + 2000)
        hot, fine = self._between(*HOT), self._between(*FIRST_FINE) / self.usual_time
        cooling = (self._between(*COLD) / hot) ** (1 / length)
        stiffening = max(1.0, self._between(*LAST_FINE) / step / fine) ** (1 / length)
        keep_nozzles = self._chance(0.5)
        for done, moves in _chunks(length, budget):
            heat = Heat(target, hot * cooling**done, cooling, fine * stiffening**done, stiffening, keep_nozzles)
            anneal(self.instance, self.lottery, heads, records, self.rng, heat, moves)

    def _rebalance(self, heads: Heads, records: Records, target: float, budget: Budget) -> None:
        fines = np.full(len(heads.load), self._between(*FIRST_FINE) / self.usual_time)
        for _, trades in _chunks(self._between(*TRADES) * len(fines), budget):
            rebalance(self.instance, heads, records, self.table, self.rng, fines, target, trades)

    def _chance(self, probability: float) -> bool:
        return self.dice.random() < probability

    def _between(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self.dice.random())


def heads_of(instance: Instance, placed: Array, mounted: Array) -> Heads:
    mounted = mounted.copy()
    mounted[~mounted.any(axis=1), 0] = True  # an idle head's first nozzle is free
    load = placed @ instance.time + instance.change_time * (mounted.sum(axis=1) - 1)
    heads = Heads(placed.astype(np.int64), mounted, np.zeros(placed.shape, np.int64), load, np.zeros(2, np.int64))
    for head in range(len(load)):
        regrade(instance, heads, head)
    return heads


def _chunks(length: float, budget: Budget) -> Iterator[tuple[int, int]]:
    """Yields how much is done and how much to do next."""
    size = ceil(length / CHUNKS)
    for chunk in range(CHUNKS):
        if not budget.interrupted:
            yield chunk * size, size


def _promises(sketch: Sketch, front: Front, level: int) -> bool:
    """Whether a sketch that reaches the level is better than every plan so far, and no slower than the level's."""
    rival, known = front.at(int(sketch.suitability + 1e-3)), front.at(level)
    better = rival is None or rival.workload > sketch.workload
    return better and sketch.suitability >= level and (known is None or sketch.workload <= known.workload + front.step)
