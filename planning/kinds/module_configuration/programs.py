"""The integer programs: of the whole problem, and of the reels alone once heads and nozzles are fixed.

Both count each module's placements and trips in whole numbers. The loads may then be fractions, since a flow within
whole limits can always be made whole; the balancer does so.
"""

import math
from collections import Counter
from collections.abc import Callable

import numpy as np

from planning.kinds.module_configuration.instance import Instance, Setup, bits, new_setup
from planning.search.budget import Budget
from planning.search.grain import round_up
from planning.search.kernel import Array
from planning.search.mip import Mip, Values


def _tick(instance: Instance) -> tuple[float, bool]:
    """A unit of time for HiGHS, and whether every time is a whole number of it, which lets it round its bound up."""
    times = np.concatenate([instance.place_time, instance.travel_time])
    milliseconds = np.rint(times * 1000)
    step = math.gcd(*milliseconds.astype(np.int64).tolist())
    if step and np.allclose(times * 1000, milliseconds, rtol=1e-12, atol=0) and milliseconds.max() <= 1000 * step:
        return step / 1000, True
    return float(times.max()) / 1000 or 1.0, False


class _Program:
    """What both share: reels within the slots, and loads that make every placement from a loaded reel.

    Building stops short once the budget is interrupted, since HiGHS is then never run.
    """

    def __init__(self, instance: Instance, nozzles: list[list[int]], budget: Budget) -> None:
        self.instance, self.mip, self.budget = instance, Mip(), budget
        self.tick, self.whole = _tick(instance)
        self.place_time, self.travel_time = instance.place_time / self.tick, instance.travel_time / self.tick
        mip = self.mip
        holds = [(np.array(row, np.int64)[:, None] & instance.part_nozzles) != 0 for row in nozzles]
        self.reels = mip.binaries((instance.modules, len(instance.width)), allowed=[rows.any(axis=0) for rows in holds])
        self.cycles = mip.variables(len(instance.batch), cost=instance.batch, integer=self.whole)
        for row in self.reels:
            mip.row((row, instance.width), upper=instance.slots)
        for column in self.reels.T:
            mip.row((column, 1), lower=1)
        self.loads = [self._loads(counts, holds) for counts in instance.counts if not budget.interrupted]
        """By board, module and nozzle type: the variables of its parts."""

    def _loads(self, counts: Array, holds: list[Array]) -> list[list[Array]]:
        by_module = []
        by_part: list[list[int]] = [[] for _ in counts]
        for reels, fitting in zip(self.reels, holds, strict=True):
            nozzles, parts = np.nonzero(fitting & (counts > 0))
            loads = self.mip.variables(len(parts))
            by_module.append([loads[nozzles == nozzle] for nozzle in range(len(fitting))])
            for part in np.unique(parts):
                self.mip.row((loads[parts == part], 1), (reels[part], -counts[part]), upper=0)
                by_part[part] += loads[parts == part].tolist()
        for part in np.flatnonzero(counts):
            self.mip.row((by_part[part], 1), lower=counts[part], upper=counts[part])
        return by_module

    def read(self, values: Values) -> Setup:
        setup = new_setup(self.instance)
        setup.reels[:] = values[self.reels] > 0.5
        return setup

    def solve(self, seed: int, ceiling: float, found: Callable[[Setup], object]) -> float:
        """Seeks set-ups better than `ceiling`, and gives a proven bound, which is no higher than that."""
        cutoff = ceiling / self.tick - 0.5 * self.whole
        outcome = self.mip.solve(
            self.budget, seed=seed, on_solution=lambda values: found(self.read(values)), objective_bound=cutoff
        )
        if outcome.status == "infeasible" or outcome.bound >= cutoff:
            return ceiling
        return (round_up(outcome.bound, 1) if self.whole else outcome.bound) * self.tick


class ReelProgram(_Program):
    def __init__(self, instance: Instance, tooling: Setup, budget: Budget) -> None:
        self._heads, self._nozzles = tooling.heads.copy(), tooling.nozzles.copy()
        copies = [Counter(row[row != 0].tolist()) for row in tooling.nozzles]
        super().__init__(instance, [list(counter) for counter in copies], budget)
        mip = self.mip
        for cycle, board_loads in zip(self.cycles, self.loads, strict=False):
            for head, counter, loads in zip(tooling.heads, copies, board_loads, strict=True):
                placements, trips = mip.variables(2, integer=True)
                mip.row(*((load, 1) for load in loads), (placements, -1), upper=0)
                mip.row((placements, self.place_time[head]), (trips, self.travel_time[head]), (cycle, -1), upper=0)
                for load, count in zip(loads, counter.values(), strict=True):
                    mip.row((load, 1), (trips, -count), upper=0)

    def read(self, values: Values) -> Setup:
        return super().read(values)._replace(heads=self._heads, nozzles=self._nozzles)


class WholeProgram(_Program):
    """Toth et al.'s model, with the true number of trips in place of their estimate.

    A nozzle type takes `copies * trips` placements. That product is made linear by one binary for each further copy,
    which opens room for one more placement a trip.
    """

    def __init__(self, instance: Instance, budget: Budget) -> None:
        self._types = bits(np.bitwise_or.reduce(instance.head_nozzles))
        super().__init__(instance, [self._types] * instance.modules, budget)
        mip = self.mip
        self._heads = mip.binaries((instance.modules, len(instance.capacity)))
        self._copies = mip.binaries((instance.modules, len(self._types), int(instance.capacity.max())))
        for module in range(instance.modules):
            self._tooling_rules(module)
            for board in range(len(instance.batch)):
                if not budget.interrupted:
                    self._time_rules(board, module)
        ranks = np.arange(len(instance.capacity))
        for before, after in zip(self._heads, self._heads[1:], strict=False):  # modules are interchangeable
            mip.row((before, ranks), (after, -ranks), upper=0)

    def _tooling_rules(self, module: int) -> None:
        instance, mip, heads, copies = self.instance, self.mip, self._heads[module], self._copies[module]
        mip.row((heads, 1), lower=1, upper=1)
        mip.row((copies, 1), (heads, -instance.capacity), upper=0)
        for nozzle, row in zip(self._types, copies, strict=True):
            for index, copy in enumerate(row):
                mip.row(
                    (copy, 1), (heads[(instance.head_nozzles & nozzle != 0) & (instance.capacity > index)], -1), upper=0
                )
                if index:
                    mip.row((copy, 1), (row[index - 1], -1), upper=0)
        for reel, mask in zip(self.reels[module], instance.part_nozzles, strict=True):
            mip.row((reel, 1), (copies[self._types & mask != 0, 0], -1), upper=0)

    def _time_rules(self, board: int, module: int) -> None:
        instance, mip, loads = self.instance, self.mip, self.loads[board][module]
        placements, trips = mip.variables((2, len(instance.capacity)), integer=True)  # all 0 but the mounted head's
        mip.row(*((load, 1) for load in loads), (placements, -1), upper=0)
        mip.row((placements, self.place_time), (trips, self.travel_time), (self.cycles[board], -1), upper=0)
        for head, chosen in enumerate(self._heads[module]):
            most = instance.counts[board] @ (instance.part_nozzles & instance.head_nozzles[head] != 0)
            mip.row((placements[head], 1), (chosen, -most), upper=0)
            mip.row((placements[head], 1), (trips[head], -instance.capacity[head]), upper=0)
        for nozzle, load, copies in zip(self._types, loads, self._copies[module], strict=True):
            most = instance.counts[board] @ (instance.part_nozzles & nozzle != 0)
            shares = mip.variables(len(copies))
            mip.row((load, 1), (shares, -1), upper=0)
            for number, (share, copy) in enumerate(zip(shares, copies, strict=True), 1):
                mip.row((share, 1), (trips, -1), upper=0)
                mip.row((share, 1), (copy, most // -number), upper=0)

    def read(self, values: Values) -> Setup:
        setup = super().read(values)
        setup.heads[:] = values[self._heads].argmax(axis=1)
        for row, copies in zip(setup.nozzles, values[self._copies].sum(axis=2).astype(np.int64), strict=True):
            row[: copies.sum()] = np.repeat(self._types, copies)
        return setup
