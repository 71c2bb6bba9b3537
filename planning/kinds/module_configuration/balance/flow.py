"""Routes one board's placements from parts, through nozzles, to modules, as a maximum flow.

The equal nozzles of one head form a group. With `trips` trips a group takes `trips * copies` placements.
"""

from typing import NamedTuple

import numpy as np

from planning.kinds.module_configuration.instance import Instance, Setup
from planning.search.kernel import Array, inline_kernel, kernel

UNSEEN = -2
ROOT = -1
ROUTED = 0
GAVE_UP = -1


class Network(NamedTuple):
    first_group: Array
    """By module, with one more entry: a module's groups run up to the next module's first."""
    group_module: Array
    group_nozzle: Array
    group_copies: Array
    group_parts: Array
    group_degree: Array
    part_groups: Array
    part_degree: Array
    part_modules: Array
    """By part: a mask of the modules that can place it."""
    flow: Array
    """By group and part."""
    group_room: Array
    module_room: Array
    came_from: Array
    """The search tree, by node. Nodes number the parts, then the groups, then the modules."""
    queue: Array
    effort_left: Array
    """One number: how much more work this board may take."""


def new_network(instance: Instance) -> Network:
    parts, groups = len(instance.width), instance.modules * int(instance.capacity.max())
    return Network(
        first_group=np.zeros(instance.modules + 1, np.int64),
        group_module=np.zeros(groups, np.int64),
        group_nozzle=np.zeros(groups, np.int64),
        group_copies=np.zeros(groups, np.int64),
        group_parts=np.zeros((groups, parts), np.uint16),
        group_degree=np.zeros(groups, np.int64),
        part_groups=np.zeros((parts, groups), np.uint16),
        part_degree=np.zeros(parts, np.int64),
        part_modules=np.zeros(parts, np.int64),
        flow=np.zeros((groups, parts), np.int32),
        group_room=np.zeros(groups, np.int64),
        module_room=np.zeros(instance.modules, np.int64),
        came_from=np.full(parts + groups + instance.modules, UNSEEN, np.int64),
        queue=np.zeros(parts + groups + instance.modules, np.int64),
        effort_left=np.zeros(1, np.int64),
    )


@kernel
def connect(instance: Instance, setup: Setup, net: Network) -> None:
    """Builds a set-up's network."""
    for part in range(len(instance.width)):
        net.part_degree[part] = net.part_modules[part] = 0
    for module in range(instance.modules):
        _group_nozzles(setup, net, module)
        for group in range(net.first_group[module], net.first_group[module + 1]):
            degree = 0
            for part in range(len(instance.width)):
                if setup.reels[module, part] and instance.part_nozzles[part] & net.group_nozzle[group]:
                    net.group_parts[group, degree] = part
                    net.part_groups[part, net.part_degree[part]] = group
                    net.part_degree[part] += 1
                    net.part_modules[part] |= 1 << module
                    degree += 1
            net.group_degree[group] = degree


@inline_kernel
def _group_nozzles(setup: Setup, net: Network, module: int) -> None:
    end = net.first_group[module]
    for nozzle in setup.nozzles[module]:
        if nozzle:
            group = net.first_group[module]
            while group < end and net.group_nozzle[group] != nozzle:
                group += 1
            if group == end:
                net.group_module[group], net.group_nozzle[group], net.group_copies[group] = module, nozzle, 0
                end += 1
            net.group_copies[group] += 1
    net.first_group[module + 1] = end


@kernel
def route(net: Network, counts: Array, trips: Array, limits: Array, positions: Array) -> int:
    """Routes `counts` within each module's trips and its limit on placements. Gives ROUTED or GAVE_UP, or else the
    placements of a set of parts that cannot all be placed; `positions` then has each module's nozzles for that set.
    """
    for module in range(len(trips)):
        net.module_room[module] = limits[module]
        for group in range(net.first_group[module], net.first_group[module + 1]):
            net.group_room[group] = trips[module] * net.group_copies[group]
            net.effort_left[0] -= net.group_degree[group]
            for index in range(net.group_degree[group]):
                net.flow[group, net.group_parts[group, index]] = 0
    for part in range(len(counts) - 1, -1, -1):  # rare parts first, as they have the fewest reels
        left = _pour(net, part, counts[part]) if net.part_degree[part] else 0
        while left:
            if net.effort_left[0] <= 0:
                return GAVE_UP
            last, seen = _find_room(net, part)
            overload = 0
            if last == UNSEEN:
                overload = _note_overload(net, counts, seen, positions)
            else:
                left -= _push(net, last, left)
            for index in range(seen):
                net.came_from[net.queue[index]] = UNSEEN
            if overload:
                return overload
    return ROUTED


@inline_kernel
def _pour(net: Network, part: int, left: int) -> int:
    """Uses the room that is free without moving another part."""
    for index in range(net.part_degree[part]):
        if left == 0:
            break
        group = net.part_groups[part, index]
        module = net.group_module[group]
        amount = min(left, net.group_room[group], net.module_room[module])
        net.flow[group, part] += amount
        net.group_room[group] -= amount
        net.module_room[module] -= amount
        left -= amount
    return left


@inline_kernel
def _visit(net: Network, node: int, parent: int, seen: int) -> int:
    if net.came_from[node] != UNSEEN:
        return seen
    net.came_from[node], net.queue[seen] = parent, node
    return seen + 1


@inline_kernel
def _find_room(net: Network, part: int) -> tuple[int, int]:
    """Searches breadth first for a module with room. Gives its node, or UNSEEN, and how many nodes were seen."""
    groups_from = len(net.part_degree)
    modules_from = groups_from + len(net.group_room)
    seen, done = _visit(net, part, ROOT, 0), 0
    while done < seen:
        node = net.queue[done]
        done += 1
        if node < groups_from:
            net.effort_left[0] -= net.part_degree[node]
            for index in range(net.part_degree[node]):
                group = net.part_groups[node, index]
                seen = _visit(net, groups_from + group, node, seen)
                if net.group_room[group]:
                    module = net.group_module[group]
                    seen = _visit(net, modules_from + module, groups_from + group, seen)
                    if net.module_room[module]:
                        return modules_from + module, seen
        elif node < modules_from:
            group = node - groups_from
            net.effort_left[0] -= net.group_degree[group]
            for index in range(net.group_degree[group]):
                if net.flow[group, net.group_parts[group, index]]:
                    seen = _visit(net, net.group_parts[group, index], node, seen)
        else:
            for group in range(net.first_group[node - modules_from], net.first_group[node - modules_from + 1]):
                seen = _visit(net, groups_from + group, node, seen)
    return UNSEEN, seen


@inline_kernel
def _push(net: Network, last: int, amount: int) -> int:
    """Sends as much of `amount` as it can along the path that ends at the module node `last`."""
    groups_from = len(net.part_degree)
    modules_from = groups_from + len(net.group_room)
    amount = min(amount, net.module_room[last - modules_from])
    node = last
    while net.came_from[node] != ROOT:
        parent = net.came_from[node]
        if node >= modules_from:
            amount = min(amount, net.group_room[parent - groups_from])
        elif node < groups_from:
            amount = min(amount, net.flow[parent - groups_from, node])
        node = parent
    net.module_room[last - modules_from] -= amount
    node = last
    while net.came_from[node] != ROOT:
        parent = net.came_from[node]
        if node >= modules_from:
            net.group_room[parent - groups_from] -= amount
        elif node < groups_from:
            net.flow[parent - groups_from, node] -= amount
        elif parent >= modules_from:
            net.group_room[node - groups_from] += amount
        else:
            net.flow[node - groups_from, parent] += amount
        node = parent
    return amount


@inline_kernel
def _note_overload(net: Network, counts: Array, seen: int, positions: Array) -> int:
    groups_from = len(counts)
    placements = 0
    for module in range(len(positions)):
        positions[module] = 0
    for index in range(seen):
        part = net.queue[index]
        if part < groups_from:
            placements += counts[part]
            for link in range(net.part_degree[part]):
                group = net.part_groups[part, link]
                if net.came_from[groups_from + group] != UNSEEN:  # unmarked here, so that it counts once
                    net.came_from[groups_from + group] = UNSEEN
                    positions[net.group_module[group]] += net.group_copies[group]
    return placements
