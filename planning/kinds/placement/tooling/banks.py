"""Finds room for feeders in a machine's banks."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from planning.factory import Bank, Feeder, Machine, Part


class Gap(NamedTuple):
    """A stretch of free slots."""

    bank: Bank
    first: int
    slots: int

    def holds(self, part: Part) -> bool:
        return self.bank.slots_for(part) <= self.slots and self.bank.takes(part)


def plain_feeders(feeders: Iterable[Feeder]) -> list[Feeder]:
    """Loaded feeders as a program lists them, without their `locked`."""
    return [Feeder(bank=feeder.bank, slot=feeder.slot, part=feeder.part) for feeder in feeders]


def gaps(machine: Machine, parts: Mapping[str, Part], feeders: Sequence[Feeder]) -> list[Gap]:
    found, on_bank = [], defaultdict(list)
    for feeder in feeders:
        on_bank[feeder.bank].append(feeder)
    for bank in machine.banks:
        taken = {f.slot + i for f in on_bank[bank.id] for i in range(bank.slots_for(parts[f.part]))}
        for is_taken, stretch in groupby(range(1, bank.slots + 1), taken.__contains__):
            slots = list(stretch)
            if not is_taken:
                found.append(Gap(bank, slots[0], len(slots)))
    return found


def mount(
    machine: Machine, parts: Mapping[str, Part], staying: Sequence[Feeder], wanted: Sequence[str]
) -> list[Feeder] | None:
    """Adds a feeder for each of `wanted` to those that stay: in the order given if that fits, else choosiest first.

    None is no proof that they cannot fit.
    """
    free = gaps(machine, parts, staying)
    reels = [parts[part] for part in wanted]
    added = _fill(list(free), reels, snug=False)
    if added is None:
        reels.sort(key=lambda part: (sum(bank.takes(part) for bank in machine.banks), -part.feeder_width))
        added = _fill(free, reels, snug=True)
    return None if added is None else plain_feeders(staying) + added


def _fill(free: list[Gap], wanted: Sequence[Part], snug: bool) -> list[Feeder] | None:
    """Takes the first gap that is long enough or, if `snug`, the one where least is wasted."""
    feeders = []
    for part in wanted:
        fitting = (index for index, gap in enumerate(free) if gap.slots and gap.holds(part))
        index = min(fitting, key=lambda i: _waste(free[i], part), default=None) if snug else next(fitting, None)
        if index is None:
            return None
        bank, first, slots = free[index]
        feeders.append(Feeder(bank=bank.id, slot=first, part=part.id))
        free[index] = Gap(bank, first + bank.slots_for(part), slots - bank.slots_for(part))
    return feeders


def _waste(gap: Gap, part: Part) -> tuple[int, int, int]:
    return len(gap.bank.supplies), gap.bank.slots_for(part), gap.slots
