"""What it costs, in seconds of the line, to have a reel in each slot during one set-up.

A reel is free where an earlier set-up left it, and saves a load where a later one wants it. Anywhere else it costs a
load or a kitting, and so does each waiting reel that it pushes out.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from planning.kinds.production_plan.auto.allocation.division import Division
from planning.kinds.production_plan.auto.allocation.state import Rates
from planning.kinds.production_plan.auto.equipment import NONE, Place
from planning.kinds.production_plan.auto.instance import NumberedLine
from planning.kinds.production_plan.auto.plan import SetUp
from planning.search.kernel import Array

HORIZON = 64
"""Set-ups that are looked through, either way."""
UNPLANNED = 0.3
"""The chance that a reel lasts through set-ups that are yet to be built, where the allocation does not keep it."""
CREW_SHARE = 0.25
"""How much of the crew's time is expected to keep the line waiting."""


def rates_of(line: NumberedLine, load_weight: float) -> Rates:
    """A reel that gains nothing by moving stays, even where loading takes no time."""
    own = line.line
    kit = own.kitting_seconds * line.kitting_rate / line.worth if load_weight <= 1 and line.kitting_rate else 0.0
    seconds = own.stop_time, max(own.feeder_time, 1e-3), min(kit, 1e3 * own.kitting_seconds) + 1e-4
    stop, load, kit = (float(load_weight * each) for each in seconds)
    return Rates(stop, load, kit, float(own.kitting_seconds), float(load_weight))


class Sighting(NamedTuple):
    """A feeder of another set-up that could wait in its slots until this one, or from it."""

    place: Place
    worth: float
    """What the wait would save."""
    is_sure: bool
    """Whether the set-ups between are built."""


class SlotPrices:
    """`planned` has the division of each set-up until all are built."""

    def __init__(
        self,
        line: NumberedLine,
        set_ups: Sequence[SetUp],
        index: int,
        rates: Rates,
        planned: Sequence[Division] | None = None,
        horizon: int = HORIZON,
    ) -> None:
        self._line, self._set_ups, self._index, self._planned = line, set_ups, index, planned
        self._load = rates.load
        self._kit = min(rates.load, rates.kit + CREW_SHARE * rates.wait * rates.kitting_time)
        self._fresh = np.zeros(len(line.equipment.room), bool)
        """The slots that can be kitted."""
        behind, ahead = list(self._look_behind(horizon)), list(self._look_ahead(horizon))
        own = {part for run in set_ups[index].runs for part in run.side.product.parts.tolist()}
        self._homes: dict[int, list[tuple[Place, float]]] = {}
        self._seen = [{sighting.place.part for sighting in way} for way in (behind, ahead)]
        rent = np.zeros(len(self._fresh) + 1)
        both = {sighting.place for sighting in behind} & {sighting.place for sighting in ahead}
        for step, sightings in ((-1, behind), (1, ahead)):
            for place, worth, is_sure in sightings:
                if place.part in own:
                    if step < 0 and self._fresh[place.slot] and not line.equipment.parts[place.part].single_reel:
                        worth = self._kit
                    chance = 1.0 if is_sure or self._zone_in(index + step, place.part) != NONE else UNPLANNED
                    self._homes.setdefault(place.part, []).append((place, chance * worth))
                elif self._waits(place, step, place in both):
                    rent[place.slot + 1 : place.slot + 1 + place.width] += worth / place.width
        self._rent_before = rent.cumsum()
        self._prices: dict[int, Array] = {}
        self._usual: dict[tuple[int, bool], tuple[Array, Array]] = {}

    def of_part(self, part: int) -> Array:
        """For a reel that begins in each slot of the line. Where none can, the price means nothing."""
        if part not in self._prices:
            equipment, homes = self._line.equipment, self._homes.get(part, [])
            kind = id(equipment.widths[part]), equipment.parts[part].single_reel
            if kind not in self._usual:
                ends = np.arange(len(self._fresh)) + equipment.widths[part]
                self._usual[kind] = ends, self._rent_before[ends] - self._rent_before[:-1] + self._supply(part)
            ends, price = self._usual[kind]
            if homes or self._planned:
                price = price + sum(worth for _, worth in homes[1:])  # a further reel must never come out ahead
                for place, worth in homes:
                    price[place.slot] -= worth
                for step in (-1, 1) if self._planned else ():
                    price += self._leaving_the_plan(part, step, ends)
                price = np.maximum(price, 0)
            self._prices[part] = price
        return self._prices[part]

    def of_zones(self, parts: Array) -> Array:
        """By part and zone, the least price."""
        equipment = self._line.equipment
        prices = np.array([np.where(equipment.widths[part] > 0, self.of_part(part), np.inf) for part in parts.tolist()])
        least = np.column_stack(
            [prices[:, equipment.zone_of == z].min(axis=1) for z in range(len(equipment.zone_slots))]
        )
        return np.where(np.isinf(least), 0, least)

    def cheapest(self, machine: int, parts: Sequence[int]) -> list[Place] | None:
        """A reel of each part on a machine. Those with a slot of their own choose first, or else the widest."""
        equipment, own = self._line.equipment, self._line.equipment.slots_of[machine]
        claims = np.zeros(len(self._fresh) + 1)
        for place, worth in (home for part in parts for home in self._homes.get(part, [])):
            claims[place.slot + 1 : place.slot + 1 + place.width] += worth / place.width
        claimed, starts = claims.cumsum(), np.arange(own.start, own.stop)
        ranked: dict[int, tuple[list[int], list[int]]] = {}
        for part in parts:
            if id(self.of_part(part)) not in ranked:
                widths, price = equipment.widths[part][own], self.of_part(part)[own].round(6)
                order = np.lexsort((claimed[starts + widths] - claimed[own], price))
                order = order[widths[order] > 0]
                ranked[id(self.of_part(part))] = starts[order].tolist(), widths[order].tolist()
        widest_first = sorted(parts, key=lambda part: (-equipment.parts[part].feeder_width, part not in self._homes))
        for turns in (sorted(widest_first, key=lambda part: part not in self._homes), widest_first):
            # A slot that was in the way stays so, and a part goes on where the last with the same prices left off.
            taken, places, untried = 0, [], {key: zip(*slots, strict=True) for key, slots in ranked.items()}
            for part in turns:
                for slot, width in untried[id(self.of_part(part))]:
                    if not taken >> slot & (1 << width) - 1:
                        places.append(Place(slot, width, part, int(equipment.cart_of[slot])))
                        taken |= places[-1].mask
                        break
            if len(places) == len(parts):
                return places
        return None

    def _waits(self, place: Place, step: int, on_both_sides: bool) -> bool:
        """Whether a reel that is seen one way would stand idle through this set-up. Each is counted once."""
        if self._planned and place.part not in self._planned[self._index].held:
            return False
        return step > 0 if on_both_sides else bool(self._planned) and place.part not in self._seen[step < 0]

    def _supply(self, part: int) -> Array:
        """What it costs to put a reel in each slot."""
        return np.where(self._fresh & (not self._line.equipment.parts[part].single_reel), self._kit, self._load)

    def _zone_in(self, index: int, part: int) -> int:
        """Where the allocation has a part during a set-up."""
        return self._planned[index].held.get(part, NONE) if self._planned and 0 <= index < len(self._planned) else NONE

    def _leaving_the_plan(self, part: int, step: int, ends: Array) -> Array | float:
        """A reel that is to stay until an unbuilt set-up needs its zone, and slots that are clear until then."""
        equipment, zone, index = self._line.equipment, self._zone_in(self._index, part), self._index
        taken = np.zeros(len(self._fresh) + 1, int)
        while zone != NONE and part not in self._seen[step > 0] and self._zone_in(index + step, part) == zone:
            cart = equipment.zone_cart[zone]
            if cart != NONE and self._set_ups[max(index, index + step)].carts >> cart & 1:
                break
            index += step
            if self._set_ups[index].runs[0].program is not None:
                for place in self._set_ups[index].places:
                    taken[place.slot + 1 : place.slot + 1 + place.width] = 1
            elif any(part in run.side.product.parts for run in self._set_ups[index].runs):
                blocked = taken.cumsum()
                return self._load * ((equipment.zone_of != zone) | (blocked[ends] > blocked[:-1]))  # type: ignore[no-any-return]
        return 0.0

    def _look_behind(self, horizon: int) -> Iterator[Sighting]:
        view, exchanged, cart_of = _View(), 0, self._line.equipment.cart_of
        for index in range(self._index, max(-1, self._index - horizon), -1):
            for cart in range(self._set_ups[index].carts.bit_length()):
                if (self._set_ups[index].carts & ~exchanged) >> cart & 1:
                    self._fresh |= (cart_of == cart) & [not view.taken >> slot & 1 for slot in range(len(cart_of))]
            exchanged |= self._set_ups[index].carts
            view.swapped ^= self._set_ups[index].carts
            places = view.through(self._set_ups[index - 1]) if index else view.of(self._line.loaded, self._line.spare)
            yield from (Sighting(place, self._load, view.is_sure) for place in places)

    def _look_ahead(self, horizon: int) -> Iterator[Sighting]:
        view, exchanged = _View(), 0
        for set_up in self._set_ups[self._index + 1 : self._index + 1 + horizon]:
            exchanged, view.swapped = exchanged | set_up.carts, view.swapped ^ set_up.carts
            for place in view.through(set_up):
                kitted = _is_among(place, exchanged) and not self._line.equipment.parts[place.part].single_reel
                yield Sighting(place, self._kit if kitted else self._load, view.is_sure)


def _is_among(place: Place, carts: int) -> bool:
    return place.cart != NONE and bool(carts >> place.cart & 1)


class _View:
    """Outward from a set-up, what nearer set-ups hide of the further ones."""

    def __init__(self) -> None:
        self.taken = self.swapped = 0
        """A bit for each slot that is used on the way, and for each bank that has its other cart in."""
        self.parts: set[int] = set()
        self.is_sure = True

    def through(self, set_up: SetUp) -> list[Place]:
        if set_up.runs[0].program is None:
            self.is_sure = False
            return []
        found = self.of(set_up.places, [])
        self.taken = -1 if set_up.is_verbatim else self.taken
        return found

    def of(self, on_line: Sequence[Place], on_spares: Sequence[Place]) -> list[Place]:
        same_carts = (
            [place for place in on_line if not _is_among(place, self.swapped)] if self.swapped else list(on_line)
        )
        same_carts += [place for place in on_spares if _is_among(place, self.swapped)]
        found = [place for place in same_carts if place.part not in self.parts and not place.mask & self.taken]
        for place in same_carts:
            self.taken |= place.mask
        self.parts.update(place.part for place in on_line)
        return found
