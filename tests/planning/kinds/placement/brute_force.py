"""The least time of a tiny task, over every set-up and every program. It shares no code with the solvers."""

import math
from collections import defaultdict
from itertools import combinations, pairwise, permutations, product

import numpy as np

from planning.factory import Gantry


def least_time(task):
    """Infinite if there is no legal program. Quick up to three or four placements, two heads and five slots."""
    if not task.placements:
        return 0.0
    search = _gantry_time if isinstance(task.machine, Gantry) else _chip_shooter_time
    return min((search(task, reels) for reels in _set_ups(task)), default=math.inf)


def _set_ups(task):
    """Each as a map from a part to its reels, and a reel as its pick point, its slots and its bank."""
    banks = {bank.id: bank for bank in task.machine.banks}

    def reel(bank, slot, part):
        slots = range(slot, slot + bank.slots_for(task.parts[part]))
        return bank.pick_point(slot, task.parts[part]), frozenset((bank.id, each) for each in slots), bank

    def extend(reels, parts):
        cells = [cell for mounted in reels.values() for _, slots, _ in mounted for cell in slots]
        if len(set(cells)) < len(cells) or any(slot > banks[bank].slots for bank, slot in cells):
            return
        if not parts:
            yield {part: [r for r in own if r[2].takes(task.parts[part])] for part, own in reels.items()}
            return
        part, locked = parts[0], reels.get(parts[0], [])
        taking = [bank for bank in banks.values() if bank.takes(task.parts[part])]
        sites = [reel(bank, slot, part) for bank in taking for slot in range(1, bank.slots + 1)]
        for count in range(0 if locked else 1, task.reel_limit(part) - len(locked) + 1):
            for added in combinations(sites, count):
                yield from extend({**reels, part: [*locked, *added]}, parts[1:])

    locked = defaultdict(list)
    for feeder in task.machine.locked:
        locked[feeder.part].append(reel(banks[feeder.bank], feeder.slot, feeder.part))
    return extend(locked, list(task.counts))


def _in_layer_order(task, placements):
    layers = [task.parts[placement.part].layer for placement in placements]
    return layers == sorted(layers)


def _chip_shooter_time(task, reels):
    machine, best = task.machine, math.inf
    for placements in permutations(task.placements):
        if _in_layer_order(task, placements):
            table = [
                machine.motion.time((placements[i - 1].x, placements[i - 1].y), (s.x, s.y))
                for i, s in enumerate(placements)
            ]
            for chosen in product(*(reels[placement.part] for placement in placements)):
                xs = [point[0] for point, _, _ in chosen]
                shifts = np.roll(np.abs(np.roll(xs, -1) - xs), -machine.gap) / machine.carrier_speed
                best = min(best, np.maximum(np.maximum(table, shifts), machine.index_time).sum())
    return float(best)


def _gantry_time(task, reels):
    """Dynamic programming over what is placed, where the arm is, the heads last used and the changes made.

    A state's value is a matrix, by the nozzles that the program ends with and those on the heads now.
    """
    machine, travel = task.machine, task.machine.motion.time
    mounts, states = _mounts(machine), defaultdict(dict)
    states[frozenset()][machine.home.xy, None, 0] = np.where(np.eye(len(mounts)), 0.0, math.inf)
    cycles = _cycles(task, reels, mounts)
    changes = {busy: _changes(machine, mounts, busy) for _, _, _, busy, _ in cycles}
    for done in (frozenset(s) for size in range(len(task.placements)) for s in combinations(task.placements, size)):
        waiting = set(task.placements) - done
        for (placed, entry, end, busy, opener), inside in cycles.items():
            if not placed <= waiting or not all(_in_layer_order(task, p) for p in product(placed, waiting - placed)):
                continue
            for (arm, used, made), kept in states[done].items():
                if used is not None and opener not in used:
                    continue
                changer = machine.nozzle_changer.xy if machine.nozzle_changer else arm
                ways = {0: kept + travel(arm, entry)}
                for count, time in changes[busy].items():
                    ways[count] = (kept[:, :, None] + time).min(axis=1) + travel(arm, changer) + travel(changer, entry)
                for count, time in ways.items():
                    total = 0 if machine.max_nozzle_changes is None else made + count
                    key, after = (end, busy if machine.head_order == "listed" else None, total), states[done | placed]
                    if total <= (machine.max_nozzle_changes or 0):
                        after[key] = np.minimum(time + inside, after.get(key, math.inf))
    ends = states[frozenset(task.placements)].items()
    return float(min((t.diagonal().min() + travel(key[0], machine.home.xy) for key, t in ends), default=math.inf))


def _mounts(machine):
    """Every legal choice of a nozzle, or none, for each head."""
    heads = range(1, machine.heads + 1)
    choices = [[None, *(nozzle for nozzle in machine.nozzles if machine.may_carry(head, nozzle))] for head in heads]
    return [m for m in product(*choices) if all(m.count(n) <= (n.count or math.inf) for n in machine.nozzles)]


def _changes(machine, mounts, busy):
    """For each number of heads that change, the time from mount to mount before a cycle of the `busy` heads."""
    times = defaultdict(lambda: np.full((len(mounts), len(mounts)), math.inf))
    for (row, before), (column, after) in product(enumerate(mounts), repeat=2):
        heads = {head for head in range(machine.heads) if before[head] is not after[head]}
        needless = [h for h in heads - busy if after[h] or after.count(before[h]) != before[h].count]
        if (
            heads
            and not any(h + 1 in machine.fixed_heads for h in heads)
            and (machine.idle_heads_change or not needless)
        ):
            times[len(heads)][row, column] = machine.nozzle_stop_time + len(heads) * machine.nozzle_change_time
    return dict(times)


def _cycles(task, reels, mounts):
    """By what is placed, the first and last stops, the heads and the first of them: the least time, for each mount."""
    machine, found = task.machine, {}
    for size in range(1, machine.heads + 1):
        for placements, heads in product(permutations(task.placements, size), permutations(range(machine.heads), size)):
            if not _in_layer_order(task, placements) or (machine.head_order == "rising" and sorted(heads) != [*heads]):
                continue
            load = [(head, task.parts[placement.part]) for head, placement in zip(heads, placements, strict=True)]
            barred = np.where([_may_load(machine, mount, load) for mount in mounts], 0.0, math.inf)
            places = [(machine.board_origin.x + p.x, machine.board_origin.y + p.y) for p in placements]
            opener = heads[0] if machine.head_order == "listed" else None
            for picks in product(*([(head, part, reel) for reel in reels[part.id]] for head, part in load)):
                for order in permutations(picks) if machine.head_order == "free" else [picks]:
                    stops = _stops(machine, order, load, places)
                    time = sum(dwell for _, dwell, _, _ in stops)
                    for before, (point, _, speed, at_least) in pairwise(stops):
                        time += max(machine.motion.time(before[0], point) / speed, at_least)
                    key = frozenset(placements), stops[0][0], stops[-1][0], frozenset(heads), opener
                    found[key] = np.minimum(time + barred, found.get(key, math.inf))
    return found


def _may_load(machine, mount, load):
    if machine.nozzles and not all(mount[head] and mount[head].fits(part) for head, part in load):
        return False
    skipped = set(range(load[-1][0])) - {head for head, _ in load} if machine.head_order == "rising" else []
    for idle in skipped:
        fixed = idle + 1 in machine.fixed_heads
        usable = [n for n in machine.nozzles if (n is mount[idle] if fixed else machine.may_carry(idle + 1, n))]
        if not machine.nozzles or any(n.fits(part) for n in usable for head, part in load if head > idle):
            return False
    return True


def _stops(machine, picks, load, places):
    """Each with its dwell, and the speed and the least time of the move to it."""

    def arm(head, point):
        return point[0] - machine.offsets[head][0], point[1] - machine.offsets[head][1]

    stops, strokes, speed = [], [[], []], 1
    reach = -1 if machine.pick_tolerance is None else machine.pick_tolerance + 1e-6
    for head, part, (point, slots, bank) in picks:
        (x, y), again = arm(head, point), slots in strokes[-1]
        feeding = again or (bank.feed_time and slots in strokes[-2])
        if not stops or feeding or max(abs(x - stops[-1][0][0]), abs(y - stops[-1][0][1])) > reach:
            stops.append(((x, y), machine.pick_time + bank.pick_delay, speed, again * bank.feed_time))
            strokes.append([])
        strokes[-1].append(slots)
        speed = min(speed, part.speed)
    seen = [head for head, part, _ in picks if part.vision]
    for head in seen if machine.camera_per_head else seen[:1]:
        camera = machine.camera and (arm(head, machine.camera.xy) if machine.camera_per_head else machine.camera.xy)
        stops.append((camera or stops[-1][0], machine.camera_time, speed, 0))
    for done, ((head, _), point) in enumerate(zip(load, places, strict=True)):
        stops.append((arm(head, point), machine.place_time, min(part.speed for _, part in load[done:]), 0))
    return stops
