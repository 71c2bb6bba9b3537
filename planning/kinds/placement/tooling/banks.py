"""Finds room for feeders in a machine's banks."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from planning.factory import Bank, Feeder, Machine, Part


class Gap(NamedTuple):
    """A stretch of free slots."""

    bank: Bank
    first: int
    slots: int


def plain_feeders(feeders: Iterable[Feeder]) -> list[Feeder]:
    """Loaded feeders as a program lists them, without their `locked`."""
    return [Feeder(bank=feeder.bank, slot=feeder.slot, part=feeder.part) for feeder in feeders]


def gaps(machine: Machine, parts: Mapping[str, Part], feeders: Sequence[Feeder]) -> list[Gap]:
    found = []
    for bank in machine.banks:
        taken = {f.slot + i for f in feeders if f.bank == bank.id for i in range(bank.slots_for(parts[f.part]))}
        for is_taken, stretch in groupby(range(1, bank.slots + 1), taken.__contains__):
            slots = list(stretch)
            if not is_taken:
                found.append(Gap(bank, slots[0], len(slots)))
    return found


def mount(
    machine: Machine, parts: Mapping[str, Part], staying: Sequence[Feeder], wanted: Sequence[str]
) -> list[Feeder] | None:
    """Adds a feeder for each of `wanted` to those that stay: in the order given if that fits, else widest first.

    None is no proof that they cannot fit.
    """
    free = gaps(machine, parts, staying)
    widest_first = sorted(wanted, key=lambda part: -parts[part].feeder_width)
    for order, snug in ((wanted, False), (widest_first, True)):
        if (added := _fill(list(free), [parts[part] for part in order], snug)) is not None:
            return plain_feeders(staying) + added
    return None


def _fill(free: list[Gap], wanted: Sequence[Part], snug: bool) -> list[Feeder] | None:
    """Takes the first gap that is long enough or, if `snug`, the one where least is wasted."""
    feeders = []
    for part in wanted:
        fitting = [index for index, gap in enumerate(free) if gap.bank.slots_for(part) <= gap.slots]
        if not fitting:
            return None
        index = min(fitting, key=lambda i: (free[i].bank.slots_for(part), free[i].slots)) if snug else fitting[0]
        bank, first, slots = free[index]
        feeders.append(Feeder(bank=bank.id, slot=first, part=part.id))
        free[index] = Gap(bank, first + bank.slots_for(part), slots - bank.slots_for(part))
    return feeders
