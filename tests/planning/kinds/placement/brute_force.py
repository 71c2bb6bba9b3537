"""The least time of a tiny task, over every set-up and every program. It shares no code with the solvers."""

import math
from collections import defaultdict
from itertools import combinations, permutations, product

import numpy as np

from planning.factory import Gantry


def least_time(task):
    """Infinite if there is no legal program. Quick up to three or four placements, two heads and five slots."""
    if not task.placements:
        return 0.0
    search = _gantry_time if isinstance(task.machine, Gantry) else _chip_shooter_time
    return min((search(task, reels) for reels in _set_ups(task)), default=math.inf)


def _set_ups(task):
    """Each as a map from a part to its reels, and a reel as its pick point and its slots."""
    banks = {bank.id: bank for bank in task.machine.banks}

    def reel(bank, slot, part):
        slots = range(slot, slot + bank.slots_for(task.parts[part]))
        return bank.pick_point(slot, task.parts[part]), frozenset((bank.id, each) for each in slots)

    def extend(reels, parts):
        cells = [cell for mounted in reels.values() for _, slots in mounted for cell in slots]
        if len(set(cells)) < len(cells) or any(slot > banks[bank].slots for bank, slot in cells):
            return
        if not parts:
            yield reels
            return
        part, locked = parts[0], reels.get(parts[0], [])
        sites = [reel(bank, slot, part) for bank in banks.values() for slot in range(1, bank.slots + 1)]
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
                xs = [point[0] for point, _ in chosen]
                shifts = np.roll(np.abs(np.roll(xs, -1) - xs), -machine.gap) / machine.carrier_speed
                best = min(best, np.maximum(np.maximum(table, shifts), machine.index_time).sum())
    return float(best)


def _gantry_time(task, reels):
    """Dynamic programming over what is placed and where the arm is.

    A state's value is a matrix, by the nozzles that the program ends with and those on the heads now.
    """
    machine, travel = task.machine, task.machine.motion.time
    mounts = _mounts(machine)
    changes = np.array([[_change_time(machine, before, after) for after in mounts] for before in mounts])
    states = defaultdict(dict)
    states[frozenset()][machine.home.xy] = np.where(np.eye(len(mounts)), 0.0, math.inf)
    cycles = _cycles(task, reels, mounts)
    for done in (frozenset(s) for size in range(len(task.placements)) for s in combinations(task.placements, size)):
        waiting = set(task.placements) - done
        for arm, kept in states[done].items():
            changer = machine.nozzle_changer.xy if machine.nozzle_changer else arm
            changed = (kept[:, :, None] + changes).min(axis=1) + travel(arm, changer)
            for (placements, entry, end), inside in cycles.items():
                if placements <= waiting and all(
                    _in_layer_order(task, pair) for pair in product(placements, waiting - placements)
                ):
                    time = np.minimum(kept + travel(arm, entry), changed + travel(changer, entry)) + inside
                    states[done | placements][end] = np.minimum(time, states[done | placements].get(end, math.inf))
    ends = states[frozenset(task.placements)].items()
    return float(min((time.diagonal().min() + travel(arm, machine.home.xy) for arm, time in ends), default=math.inf))


def _mounts(machine):
    """Every legal choice of a nozzle, or none, for each head."""
    choices = [
        [None, *(nozzle for nozzle in machine.nozzles if nozzle.changeable or head in machine.fixed_heads)]
        for head in range(1, machine.heads + 1)
    ]
    return [m for m in product(*choices) if all(m.count(n) <= (n.count or math.inf) for n in machine.nozzles)]


def _change_time(machine, before, after):
    heads = {head for head in range(1, machine.heads + 1) if before[head - 1] is not after[head - 1]}
    return len(heads) * machine.nozzle_change_time if heads and not heads & set(machine.fixed_heads) else math.inf


def _cycles(task, reels, mounts):
    """By the placements made, the first stroke and the last stop: the least time between them, for each mount."""
    machine, found = task.machine, {}
    for size in range(1, machine.heads + 1):
        for placements, heads in product(permutations(task.placements, size), permutations(range(machine.heads), size)):
            if not _in_layer_order(task, placements):
                continue
            load = list(zip(placements, heads, strict=True))
            holds = [all(m[h] and m[h].fits(task.parts[s.part]) for s, h in load) for m in mounts]
            barred = np.where(holds, 0.0, math.inf) if machine.nozzles else 0.0
            origin = machine.board_origin
            places = [(origin.x + s.x - h * machine.head_pitch, origin.y + s.y) for s, h in load]
            for picks in product(*([(h, reel) for reel in reels[s.part]] for s, h in load)):
                for strokes in (_strokes(machine, order) for order in permutations(picks)):
                    stops = [*strokes, *([machine.camera.xy] if machine.camera else []), *places]
                    time = sum(map(machine.motion.time, stops, stops[1:])) + machine.camera_time
                    time += len(strokes) * machine.pick_time + size * machine.place_time
                    key = frozenset(placements), stops[0], stops[-1]
                    found[key] = np.minimum(time + barred, found.get(key, math.inf))
    return found


def _strokes(machine, picks):
    stops, tapped = [], []
    reach = -1 if machine.pick_tolerance is None else machine.pick_tolerance + 1e-6
    for head, reel in picks:
        x, y = reel[0][0] - head * machine.head_pitch, reel[0][1]
        if not stops or reel in tapped or max(abs(x - stops[-1][0]), abs(y - stops[-1][1])) > reach:
            stops.append((x, y))
            tapped = []
        tapped.append(reel)
    return stops
