"""Puts some set-ups of a line in the kernels' arrays, anneals them, and reads their divisions."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from planning.kinds.production_plan.auto.allocation import state as arrays
from planning.kinds.production_plan.auto.allocation.division import Division, Reel
from planning.kinds.production_plan.auto.allocation.metropolis import walk
from planning.kinds.production_plan.auto.allocation.speeds import Speeds
from planning.kinds.production_plan.auto.allocation.state import NONE, PORTIONS, Rates, State
from planning.kinds.production_plan.auto.equipment import Place
from planning.kinds.production_plan.auto.instance import NumberedLine
from planning.kinds.production_plan.auto.plan import SetUp, runs_of
from planning.search.budget import Budget
from planning.search.kernel import Array

FREE = Rates(0.0, 0.0, 0.0, 0.0, 0.0)
MOVES_A_STEP = 1500
MOST_STEPS = 60
"""Of the cooling."""
STATION_MARGIN = 0.93
"""A machine is held this far under a station's time, since its estimate may be wrong."""


class Allocator:
    def __init__(self, line: NumberedLine, speeds: Speeds, set_ups: Sequence[SetUp], rates: Rates = FREE) -> None:
        self._equipment, self._speeds, self._set_ups = line.equipment, speeds, set_ups
        runs = list(runs_of(set_ups))
        self._first_run = np.cumsum([0, *(len(set_up.runs) for set_up in set_ups)])
        set_up_of = np.repeat(np.arange(len(set_ups)), np.diff(self._first_run))
        part, count = (np.concatenate([getattr(r.side.product, name) for r in runs]) for name in ("parts", "counts"))
        run = np.repeat(np.arange(len(runs)), [len(own.side.product.parts) for own in runs])
        order = np.argsort(part, kind="stable")
        counts = np.zeros(len(order), arrays.COUNT)
        counts["run"], counts["placements"] = run[order], count[order]
        chosen = np.flatnonzero(np.isin(speeds.reel_part, part))
        self._part, reels = speeds.reel_part[chosen], speeds.reels[chosen]
        reels["layer"], reels["loaded"], reels["in_spare"] = (
            np.unique(reels["layer"], return_inverse=True)[1],
            NONE,
            NONE,
        )
        uses = self._uses(reels, part[order], set_up_of[counts["run"]])
        rows = np.zeros(len(runs), arrays.RUN)
        rows["panels"] = [own.panels for own in runs]
        rows["station_time"] = [STATION_MARGIN * (line.panel_time(r.side, 0) - line.line.transfer_time) for r in runs]
        level = np.bincount(run, count) / (1 / speeds.each).sum()
        exposed = rows["panels"] * np.where(level > 0.8 * rows["station_time"], 1, 0.05) / (1 / speeds.each).sum()
        at_stake = np.concatenate([[0], np.cumsum(exposed[counts["run"]] * counts["placements"])])
        self._at_stake = at_stake[uses["end_count"]] - at_stake[uses["first_count"]]
        uses["misplaced"] = speeds.slowing * self._at_stake / 2
        durations = np.zeros(len(set_ups), arrays.SET_UP)
        busy = rows["panels"] * (np.maximum(level, rows["station_time"]) + line.line.transfer_time)
        durations["duration"] = np.bincount(set_up_of, busy + line.line.product_change_time)
        zones_at = np.zeros((len(set_ups), len(speeds.zones)), arrays.ZONE_AT)
        carts = line.equipment.zone_cart
        zones_at["exchanged"] = (np.array([[s.carts] for s in set_ups]) >> np.maximum(carts, 0) & 1) * (carts != NONE)
        shape = len(runs), len(speeds.machines)
        self.state = State(
            rates=rates,
            speeds=speeds.machines,
            stock=speeds.stock,
            zones=speeds.zones.copy(),
            reels=reels,
            width=speeds.reel_width[chosen],
            price=np.zeros((len(chosen), len(speeds.zones))),
            nozzle=speeds.nozzle[self._part],
            extra=speeds.extra[self._part],
            uses=uses,
            in_order=np.argsort(uses["set_up"], kind="stable"),
            counts=counts,
            runs=rows,
            usual_cycles=np.outer(level, 1 / (speeds.each * speeds.machines["heads"])),
            correction=np.zeros(shape),
            handling=np.zeros(shape),
            times=np.zeros(shape),
            on_nozzle=np.zeros((len(runs), *speeds.stock.shape), np.int64),
            in_layer=np.zeros((len(runs), reels["layer"].max() + 1, shape[1]), np.int64),
            set_ups=durations,
            zones_at=zones_at,
            held_for=np.full((len(chosen), len(set_ups)), NONE, np.int32),
            totals=np.zeros(1, arrays.TOTALS),
            touched=np.zeros(len(runs), np.int64),
            saved=uses.copy(),
            scratch=np.zeros(speeds.stock.shape[1], np.int64),
        )
        self._deal()

    @property
    def parts(self) -> Array:
        """Of each reel."""
        return self._part

    def start_loaded(self, loaded: Sequence[Place], spare: Sequence[Place]) -> None:
        """Reels that are at the line begin in their zones."""
        reels, uses = self.state.reels, self.state.uses
        for name, places in (("in_spare", spare), ("loaded", loaded)):
            for reel, zone in self._match([(p.part, int(self._equipment.zone_of[p.slot]), False) for p in places]):
                reels[name][reel] = uses["zone"][uses["reel"] == reel] = zone

    def start_from(self, reels: Sequence[Reel]) -> None:
        """For one set-up."""
        uses, matched = self.state.uses, list(self._match([(r.part, r.zone, r.locked) for r in reels]))
        if len(matched) == len(reels):
            uses["portion"] = 0
            for (reel, zone), own in zip(matched, reels, strict=True):
                uses[reel]["zone"], uses[reel]["portion"] = zone, own.portion

    def as_built(self) -> Division:
        """For one set-up that has programs: its division, with each part where the most of it is placed."""
        equipment, (set_up,) = self._equipment, self._set_ups
        placed = Counter(
            (equipment.part_number[placement.part], machine)
            for run in set_up.runs
            for machine, own in enumerate(run.built.machines)
            for placement in own.placements
        )
        machine_of = {part: machine for (part, machine), _ in reversed(placed.most_common())}
        reels = [Reel(place.part, int(equipment.zone_of[place.slot]), PORTIONS, False) for place in set_up.places]
        reels += [Reel(part, zone, PORTIONS, True) for part, zones in equipment.locked_zones.items() for zone in zones]
        main = {reel.part: reel for reel in reels if machine_of.get(reel.part) == equipment.zone_machine[reel.zone]}
        self.start_from(list(main.values()))
        walk(self.state, np.zeros(1, np.uint64), 0.0, 0.0, 0, 0, False)
        return self.divisions()[0]

    def anneal(self, rng: Array, moves: int, budget: Budget, heat: float = 1.0) -> float:
        """Gives the cost. Too few slots, and layers out of order, cost more and more for as long as they last."""
        state, load = self.state, self.state.rates.load
        at_stake = np.bincount(state.uses["set_up"], self._at_stake) / np.bincount(state.uses["set_up"])
        hot = heat * max(at_stake.max() / 3, load / 3, 1e-9)
        cold = max(hot / 2000, min(at_stake.min() / 50, load / 15 or np.inf, hot / 10))
        forbidden = 100 * (self._at_stake.sum() + load + state.rates.stop + np.ptp(state.price)) + 1
        steps = min(MOST_STEPS, 3 + moves // MOVES_A_STEP) if moves and len(state.zones) > 1 else 0
        strictness, has_carts = 1.0, bool(state.zones["is_cart"].any()) and state.rates.load > 0
        for step in range(steps):
            temperature = hot * (cold / hot) ** (step / (steps - 1))
            penalty = forbidden if step >= steps - 1 - steps // 15 else strictness * (3 * temperature + 1.3 * load)
            exchanges = has_carts * (3 * step > steps) * (1 + moves // steps // (5 * len(state.reels)))
            walk(state, rng, temperature, penalty, moves // steps, exchanges, False)
            broken = (
                state.totals[0]["overflow"] > len(state.set_ups) * (1 - step / steps) or state.runs["misordered"].any()
            )
            strictness = strictness * 2 ** (30 / steps) if broken else max(1.0, strictness / 1.3)
            if budget.halted() or (step and budget.remaining == 0):
                break
        return walk(state, rng, 0.0, forbidden, moves // 20 if steps else 0, 0, load > 0)

    def set_ups(self) -> list[SetUp]:
        """With the exchanges that it has chosen."""
        bits = self.state.zones_at["exchanged"] @ (1 << np.maximum(self._equipment.zone_cart, 0))
        return [SetUp(set_up.runs, carts) for set_up, carts in zip(self._set_ups, bits.tolist(), strict=True)]

    def divisions(self) -> list[Division]:
        state, found = self.state, []
        too_wide = (state.zones_at["slots"] - state.zones["slots"]).max(axis=1) > 0
        for index, set_up in enumerate(self._set_ups):
            on_line = np.flatnonzero(state.held_for[:, index] != NONE)
            uses, runs = state.uses[state.held_for[on_line, index]], slice(*self._first_run[index : index + 2])
            rows = zip(
                *(
                    a.tolist()
                    for a in (self._part[on_line], uses["zone"], uses["portion"], state.reels["locked"][on_line])
                ),
                strict=True,
            )
            reels = [Reel(*row) for row in rows]
            found.append(
                Division(
                    equipment=self._equipment,
                    products=[run.side.product for run in set_up.runs],
                    reels=[reel for reel, needed in zip(reels, uses["set_up"] == index, strict=True) if needed],
                    times=state.times[runs].copy(),
                    keeps_rules=not too_wide[index] and not state.runs["misordered"][runs].any(),
                    held={reel.part: reel.zone for reel in reels if not reel.locked},
                )
            )
        return found

    def _uses(self, reels: Array, part: Array, set_up: Array) -> Array:
        """`part` and `set_up` are those of each count. A part's reels all have the same uses."""
        first_count = np.flatnonzero(np.diff(part * len(self._set_ups) + set_up, prepend=-1))
        end_count = np.append(first_count[1:], len(part))
        first, end = (np.searchsorted(part[first_count], self._part, side) for side in ("left", "right"))
        reels["uses"], reels["first_of_part"] = end - first, np.searchsorted(self._part, self._part)
        reels["of_part"] = np.searchsorted(self._part, self._part, "right") - reels["first_of_part"]
        reels["first_use"] = np.cumsum(reels["uses"]) - reels["uses"]
        reel = np.repeat(np.arange(len(reels)), reels["uses"])
        of_part = first[reel] + np.arange(len(reel)) - reels["first_use"][reel]
        uses = np.zeros(len(reel), arrays.USE)
        uses["reel"], uses["first_count"], uses["end_count"] = reel, first_count[of_part], end_count[of_part]
        uses["set_up"], uses["portion"] = set_up[uses["first_count"]], PORTIONS * (reels["first_of_part"][reel] == reel)
        return uses

    def _deal(self) -> None:
        """Spreads the reels over the zones that can take them, by the zones' sizes."""
        state = self.state
        room = np.cumsum((state.width != NONE) * (state.zones["slots"] + 1e-6), axis=1)
        spread = (np.arange(1, len(room) + 1) * 0.618034 % 1)[:, None] * room[:, -1:]
        state.uses["zone"] = (room > spread).argmax(axis=1)[state.uses["reel"]]

    def _match(self, wanted: Sequence[tuple[int, int, bool]]) -> list[tuple[int, int]]:
        """A reel of its own, with the zone, for each part, zone and whether it is locked, as far as there are any."""
        state, found = self.state, {}
        firsts = np.searchsorted(self._part, [part for part, _, _ in wanted]).tolist()
        for reel, (part, zone, locked) in zip(firsts, wanted, strict=True):
            for own in range(reel, len(self._part)):
                if self._part[own] != part:
                    break
                if own not in found and state.width[own, zone] != NONE and (state.width[own, zone] == 0) == locked:
                    found[own] = zone
                    break
        return list(found.items())
