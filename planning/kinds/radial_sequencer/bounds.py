"""A lower bound on the delay, from the fewest stops that each strand can have."""

from bisect import bisect_left
from itertools import pairwise

import numpy as np

from planning.kinds.radial_sequencer.encoding import Strand, spaced
from planning.kinds.radial_sequencer.instance import Belt
from planning.search.kernel import Array


def least_delay(belt: Belt, strand: Strand) -> float:
    """The locations with at least some delay need stops of at least that length; each such layer adds its part."""
    delays = belt.delays[belt.parts[strand.places]]
    layers = pairwise([0.0, *spaced(np.unique(delays)).tolist()])
    return strand.lot * sum((high - low) * _fewest_stops(belt, strand.places[delays >= high]) for low, high in layers)


def _fewest_stops(belt: Belt, places: Array) -> int:
    counts = np.unique(belt.parts[places], return_counts=True)[1]
    reels = belt.reels - (len(belt.delays) - len(counts))  # every other part takes a slot too
    return max(_stops_by_reach(places.tolist(), belt.slots, reels), _stops_by_reels(counts, reels))


def _stops_by_reach(places: list[int], slots: int, reels: int) -> int:
    """A stop serves at most `reels` locations, all under the sequencer. Taking the leftmost first is best."""
    stops = served = 0
    while served < len(places):
        served = min(served + reels, bisect_left(places, places[served] + slots, served))
        stops += 1
    return stops


def _stops_by_reels(counts: Array, reels: int) -> int:
    """A reel gives one part a stop, so with few stops a part needs many reels."""
    return bisect_left(range(counts.max() + 1), True, 1, key=lambda stops: (-(-counts // stops)).sum() <= reels)
