"""What a line holds when it is planned again: its feeders, its spare carts, its product and its time left."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from planning.factory import Bank, Line, LoadedFeeder, Machine, Part, SpareFeeder
from planning.factory.working_clock import AT_CLOSING
from planning.kinds.placement.check import listed
from planning.kinds.placement.rules.program import banks_take_supplies, feeders_fit
from planning.kinds.production_plan.line_clock import Cart, LineClock, Mounted
from planning.kinds.production_plan.replan.progress import Progress


class LineState:
    """A line of the old plan, after its last run that has begun."""

    def __init__(self, progress: Progress, line: Line, parts: Mapping[str, Part]) -> None:
        self._parts, self._worked = parts, progress.worked[line.id]
        self._machines = {machine.id for machine in line.machines}
        begun, previous = progress.begun(line.id), progress.work.problem.previous
        self.has_begun = bool(begun) or (previous is not None and line.id in previous.begun_lines)
        self.warnings: list[str] = []
        if skipped := [run.planned.order for run in begun if not run.begun]:
            last = begun[-1].planned.order
            self.warnings.append(
                f"{line.id} is taken to hold the set-up of {last}, whose count puts it ahead of {listed(skipped)}; "
                f"if {last} was cancelled or built elsewhere, replan with it in `remove`"
            )
        self._clock = LineClock(progress.work, line)
        for run in begun:
            self._clock.run(run.planned, cycle_time=0)
        next_kits = {kit.cart: kit for run in reversed(progress.runs[line.id][len(begun) :]) for kit in run.times.kits}
        self._kitted: dict[Cart, set[Mounted]] = {
            cart: self._clock.spares[cart] - kit.take_off | kit.load
            for cart, kit in next_kits.items()
            if self._worked and kit.end <= self._worked + AT_CLOSING
        }

    def on(self, line: Line) -> Line:
        """The line, or its replacement, in this state. Until a run has begun, what a replacement says of it holds."""
        changes: dict[str, Any] = {"machines": [self._machine(machine) for machine in line.machines]}
        if (self.has_begun or line.set_for is None) and self._clock.set_for.model_dump(exclude_none=True):
            changes["set_for"] = self._clock.set_for
        if line.available_time is not None:
            changes["available_time"] = max(0.0, line.available_time - self._worked)
        return line.model_copy(update=changes)

    def _machine(self, machine: Machine) -> Machine:
        if machine.id not in self._machines:
            return machine
        loaded = machine.loaded
        if self.has_begun or not loaded:
            held = {feeder for feeder in self._clock.loaded if feeder[0] == machine.id}
            held -= {(machine.id, *feeder.key) for feeder in machine.locked}
            loaded = [*machine.locked, *_feeders(held)]
        banks = [self._bank(machine, bank) for bank in machine.banks]
        return machine.model_copy(update={"loaded": self._fitting(machine, loaded), "banks": banks})

    def _bank(self, machine: Machine, bank: Bank) -> Bank:
        cart = machine.id, bank.id
        if bank.trolley is None or cart not in self._clock.spares:
            return bank
        if cart in self._kitted or self.has_begun or not bank.trolley.spare:
            held = self._kitted.get(cart, self._clock.spares[cart])
        else:
            held = {(*cart, feeder.slot, feeder.part) for feeder in bank.trolley.spare}
        spare = [SpareFeeder(slot=feeder.slot, part=feeder.part) for feeder in self._fitting(machine, _feeders(held))]
        return bank.model_copy(update={"trolley": bank.trolley.model_copy(update={"spare": spare})})

    def _fitting(self, machine: Machine, feeders: Sequence[LoadedFeeder]) -> list[LoadedFeeder]:
        """A changed bank or tape width can leave a reel without room. A locked one stays, for the checks to report."""
        rules = feeders_fit, banks_take_supplies
        broken = {v.path for rule in rules for v in rule(machine, feeders, self._parts, "") if v.code != "unknown_part"}
        off = [feeder for index, feeder in enumerate(feeders) if f"[{index}]" in broken and not feeder.locked]
        if off:
            names = listed([f"{feeder.part} in {feeder.bank} {feeder.slot}" for feeder in off])
            self.warnings.append(f"take off {machine.id} first what no longer fits there: {names}")
        return [feeder for feeder in feeders if feeder not in off]


def _feeders(mounted: Iterable[Mounted]) -> list[LoadedFeeder]:
    return [LoadedFeeder(bank=bank, slot=slot, part=part) for _, bank, slot, part in sorted(mounted)]
