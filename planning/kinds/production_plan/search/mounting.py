"""A set-up to start from: each reel in the cheapest slots that are left."""

from collections.abc import Sequence

import numpy as np

from planning.factory import Feeder
from planning.kinds.placement.tooling.banks import mount, plain_feeders
from planning.kinds.production_plan.search.prices import Prices
from planning.kinds.production_plan.search.shop import Floor


def cheapest_feeders(floor: Floor, index: int, wanted: Sequence[str], prices: Prices) -> list[Feeder]:
    """A machine's locked feeders and a reel of each wanted part. Wide reels choose first, but spare others' places."""
    machine, parts = floor.machines[index], floor.shop.work.parts
    feeders = plain_feeders(machine.locked)
    locked = {feeder.part for feeder in feeders}
    price = {part: prices.of_slots(index, part) for part in wanted if part not in locked}
    places = [(bank, slot) for bank in machine.banks for slot in range(1, bank.slots + 1)]
    claims = np.zeros(len(places) + 1)
    homes = {part: prices.homes_on(index, part) for part in price}
    for slots, worth in (home for own in homes.values() for home in own):
        claims[slots.start : slots.stop] += worth / len(slots)
    taken = np.zeros(len(places) + 1, int)
    for feeder in feeders:
        taken[floor.slots_of(index, feeder)] = True
    for part in sorted(price, key=lambda part: (-parts[part].feeder_width, not homes[part])):
        for slots, worth in homes[part]:
            claims[slots.start : slots.stop] -= worth / len(slots)
        ends, overhangs = floor.ends_of(index, part)
        blocked, claimed = (a.cumsum() - a for a in (taken, claims))
        cost = np.where(overhangs | (blocked[ends] > blocked[:-1]), np.inf, price[part] + claimed[ends] - claimed[:-1])
        start = int(cost.round(6).argmin())
        if np.isinf(cost[start]):
            packed = mount(machine, parts, machine.locked, list(price))
            assert packed is not None, "the division was checked with the same packing"
            return packed
        taken[start : ends[start]] = True
        feeders.append(Feeder(bank=places[start][0].id, slot=places[start][1], part=part))
    return feeders
