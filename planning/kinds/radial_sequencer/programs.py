"""The integer programs: the set cover of one strand by given reels, and the whole problem."""

from collections.abc import Callable

import numpy as np

from planning.kinds.radial_sequencer.bounds import least_delay
from planning.kinds.radial_sequencer.encoding import Encoding, Strand
from planning.kinds.radial_sequencer.instance import EMPTY, Belt
from planning.search.budget import Budget
from planning.search.grain import grain_of, round_up
from planning.search.kernel import Array
from planning.search.mip import Mip, Values

MAX_COVER_ENTRIES = 200_000


class _Stops:
    """For each offset, one binary for each delay that it might need: whether its stop lasts at least that long."""

    def __init__(self, mip: Mip, offsets: Array, delays: Array, lot: float) -> None:
        pairs, chosen = np.unique(np.stack([offsets, delays]), axis=1, return_inverse=True)
        self.offsets, self.delays = pairs[0].astype(np.int64), pairs[1]
        longer = np.append(False, self.offsets[1:] == self.offsets[:-1])
        self.costs = lot * (self.delays - longer * np.roll(self.delays, 1))
        self.variables = mip.binaries(len(longer), cost=self.costs)
        self.needed = self.variables[chosen.ravel()]
        """The variable of each offset and delay that was given."""
        for variable in self.variables[longer].tolist():
            mip.row((variable, 1), (variable - 1, -1), upper=0)

    def read(self, values: Values, lengths: Array) -> None:
        np.maximum.at(lengths, self.offsets, self.delays * values[self.variables])


def close_cover(belt: Belt, strand: Strand, slots: Array, lengths: Array, budget: Budget) -> None:
    """Shortens a strand's stops in `lengths`, which must serve every location, to the best cover by these reels."""
    parts = belt.parts[strand.places]
    rows, sources = np.nonzero(parts[:, None] == slots)
    if len(rows) > MAX_COVER_ENTRIES:
        return
    mip = Mip()
    stops = _Stops(mip, strand.places[rows] - sources, belt.delays[parts[rows]], 1 / belt.delays[parts].max())
    for choices in np.split(stops.needed, np.flatnonzero(np.diff(rows)) + 1):
        if budget.interrupted:
            return
        mip.row((choices, 1), lower=1)
    start = (lengths[stops.offsets] >= stops.delays).astype(float)
    outcome = mip.solve(budget, start=start)
    if outcome.values is not None and outcome.objective < start @ stops.costs:
        lengths[stops.offsets] = 0
        stops.read(outcome.values, lengths)


def solve_whole(
    encoding: Encoding, budget: Budget, seed: int, ceiling: float, found: Callable[[Array, Array], object]
) -> float:
    """Raduly-Baka et al.'s program, for any delays. Seeks plans up to `ceiling`, and gives a bound no higher than it.

    `found` gets each better plan's slots and stop lengths.
    """
    belt, mip = encoding.belt, Mip()
    reels = mip.binaries((belt.slots, len(belt.delays)))
    for row in reels:
        mip.row((row, 1), upper=1)
    for column in reels.T:
        mip.row((column, 1), lower=1)
    mip.row((reels, 1), upper=belt.reels)
    mip.row((reels[0], 1), lower=1)  # any plan can be shifted to begin at the first slot
    # HiGHS's tolerances are absolute, so the cheapest stop costs 1.
    unit = float(belt.delays.min() * min(strand.lot for strand in encoding.strands))
    all_stops = [_add_strand(mip, belt, strand, reels, unit, budget) for strand in encoding.strands]

    def read(values: Values) -> None:
        lengths, loaded = np.zeros(len(belt.parts)), values[reels]
        for stops in all_stops:
            stops.read(values, lengths)
        found(np.where(loaded.any(axis=1), loaded.argmax(axis=1), EMPTY), lengths)

    outcome = mip.solve(budget, seed=seed, on_solution=read, objective_bound=ceiling / unit)
    grain = grain_of(np.outer([strand.lot for strand in encoding.strands], belt.delays))
    return ceiling if outcome.status == "infeasible" else min(ceiling, round_up(outcome.bound * unit, grain))


def _add_strand(mip: Mip, belt: Belt, strand: Strand, reels: Array, unit: float, budget: Budget) -> _Stops:
    parts = belt.parts[strand.places]
    offsets = strand.places[:, None] - np.arange(belt.slots)
    stops = _Stops(mip, offsets.ravel(), np.repeat(belt.delays[parts], belt.slots), strand.lot / unit)
    mip.row((stops.variables, stops.costs), lower=least_delay(belt, strand) / unit * (1 - 1e-9))
    for part, needed in zip(parts, stops.needed.reshape(offsets.shape), strict=True):
        if budget.interrupted:
            break
        sources = mip.variables(belt.slots)
        mip.row((sources, 1), lower=1, upper=1)
        for source, reel, stop in zip(sources, reels[:, part], needed, strict=True):
            mip.row((source, 1), (reel, -1), upper=0)
            mip.row((source, 1), (stop, -1), upper=0)
    return stops
