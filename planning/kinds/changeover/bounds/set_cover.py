"""The fewest set-ups, by set covering on a growing core of jobs.

The fewest groups that hold the core bound the whole. Jobs that then fit into none of those groups join the core. Once
all of them fit, the bound is met.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import islice
from operator import or_
from typing import NamedTuple

import numpy as np

from planning.kinds.changeover.instance import Groups, Instance
from planning.search.budget import Budget
from planning.search.mip import Mip

MOST_GROUPS = 30_000
MOST_CORE_JOBS = 150
FIRST_CORE, CORE_GROWTH = 8, 4


class Cover(NamedTuple):
    stops: int
    """No plan has fewer."""
    order: list[int]
    """Every job, group by group."""


def covers(instance: Instance, budget: Budget) -> Iterator[Cover]:
    """Ever better bounds. They ignore precedence and slot positions, which only add stops."""
    jobs = sorted(np.flatnonzero(~instance.ready).tolist(), key=lambda job: -instance.width[instance.needs[job]].sum())
    core: list[int] = []
    left_over = jobs[:FIRST_CORE]
    while left_over and len(core) < MOST_CORE_JOBS:
        core += left_over
        groups = list(islice(_full_groups(instance, core, budget), MOST_GROUPS))
        if len(groups) == MOST_GROUPS or budget.over:
            return
        bound, chosen = _fewest_covering(core, groups, budget)
        left_over = _fit_in(instance, chosen, [job for job in jobs if job not in core])
        order = np.flatnonzero(instance.ready).tolist() + [job for group in chosen for job in group] + left_over + jobs
        yield Cover(bound - instance.free_start, list(dict.fromkeys(order)))
        left_over = left_over[: max(CORE_GROWTH, len(core) // 4)]


def _full_groups(instance: Instance, core: list[int], budget: Budget) -> Iterator[list[int]]:
    """Every group of the core that fits the bank and has room for no more of it."""
    parts = np.flatnonzero(instance.needs_of(core))
    slots = np.repeat(parts, instance.width[parts])
    masks = {job: int.from_bytes(np.packbits(instance.needs[job, slots]).tobytes()) for job in core}

    def fitting(jobs: list[int], held: int) -> list[int]:
        return [job for job in jobs if (held | masks[job]).bit_count() <= instance.capacity]

    def grow(group: list[int], held: int, open_to: list[int], passed: list[int]) -> Iterator[list[int]]:
        budget.spend(len(core))
        everything = reduce(or_, (masks[job] for job in open_to), held)
        if budget.over or any(masks[job] | held == held for job in passed):
            return
        if everything.bit_count() <= instance.capacity:
            if not fitting(passed, everything):
                yield group + open_to
            return
        for index, job in enumerate(open_to):
            more = held | masks[job]
            rest, skipped = fitting(open_to[index + 1 :], more), fitting(passed + open_to[:index], more)
            yield from grow([*group, job], more, rest, skipped)

    return grow([], 0, core, [])


def _fewest_covering(core: list[int], groups: Groups, budget: Budget) -> tuple[int, Groups]:
    mip = Mip()
    chosen = mip.binaries(len(groups), cost=1)
    holding: dict[int, list[int]] = {job: [] for job in core}
    for column, group in zip(chosen.tolist(), groups, strict=True):
        for job in group:
            holding[job].append(column)
    for columns in holding.values():
        mip.row((columns, 1), lower=1)
    outcome = mip.solve(for_nodes(budget), presolve="off")
    picked = [] if outcome.values is None else np.flatnonzero(outcome.values).tolist()
    unplaced, cover = set(core), []
    for column in picked:
        cover.append([job for job in groups[column] if job in unplaced])
        unplaced -= set(cover[-1])
    return int(np.ceil(max(1.0, outcome.bound) - 1e-6)), cover


def _fit_in(instance: Instance, groups: Groups, jobs: list[int]) -> list[int]:
    """Adds each job to the group that it widens least. Gives those that fit nowhere."""
    held = np.array([instance.needs_of(group) for group in groups], bool).reshape(len(groups), len(instance.parts))
    room, left_over = instance.capacity - held @ instance.width, []
    for job in jobs:
        growth = ~held[:, instance.needs[job]] @ instance.width[instance.needs[job]]
        if len(fits := np.flatnonzero(growth <= room)):
            best = fits[growth[fits].argmin()]
            groups[best].append(job)
            held[best] |= instance.needs[job]
            room[best] -= growth[best]
        else:
            left_over.append(job)
    return left_over


def for_nodes(budget: Budget) -> Budget:
    """What is left, for HiGHS. Against a count, one of its nodes is worth some ten thousand moves."""
    return budget if budget.iterations is None else budget.part(1e-4)
