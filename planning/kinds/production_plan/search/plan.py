"""A plan while it is worked on: each line's set-ups, and the runs that share each."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from planning.factory import Feeder
from planning.kinds.placement.model import Program
from planning.kinds.placement.task import Task
from planning.kinds.placement.timing import breakdown
from planning.kinds.placement.tooling.banks import plain_feeders
from planning.kinds.production_plan.model import LineSchedule, Order, PlannedRun, ProductionPlanSolution
from planning.kinds.production_plan.search.shop import Floor, Job, Shop
from planning.kinds.production_plan.work import panels

Bank = dict[tuple[str, int, str], Feeder]
"""A machine's feeders by their keys."""

OVERTIME = 1e3
"""How many times as much a second counts beyond a line's `available_time`."""


@dataclass(frozen=True)
class Share:
    """What one machine does in one run."""

    task: Task
    program: Program

    @cached_property
    def time(self) -> float:
        return breakdown(self.task, self.program).total


@dataclass(frozen=True)
class Lot:
    """One side of some of an order."""

    job: Job
    quantity: int

    @property
    def panels(self) -> int:
        return panels(self.job.order, self.quantity)


@dataclass(frozen=True)
class SetUp:
    lots: Sequence[Lot]
    feeders: Sequence[Sequence[Feeder]] = ()
    """For each machine, those that are locked or picked from. Empty until the set-up is built."""
    shares: Sequence[Sequence[Share]] = ()
    """By lot and machine."""

    @classmethod
    def of(
        cls, floor: Floor, lots: Sequence[Lot], held: Sequence[Sequence[Feeder]], shares: Sequence[Sequence[Share]]
    ) -> "SetUp":
        """Leaves out those of the feeders `held` that it does not need."""
        machines = range(len(floor.machines))
        return cls(lots, [needed(floor, m, held[m], [run[m] for run in shares]) for m in machines], shares)

    def cycle_time(self, run: int) -> float:
        return max(share.time for share in self.shares[run])


@dataclass
class LinePlan:
    floor: Floor
    set_ups: list[SetUp] = field(default_factory=list)

    def banks(self) -> Iterator[list[Bank]]:
        """What each machine holds at first, and then during each set-up. A reel stays until its place is needed."""
        parts = self.floor.shop.work.parts
        held = [{f.key: f for f in plain_feeders(m.loaded) if f.part in parts} for m in self.floor.machines]
        yield held
        for set_up in self.set_ups:
            held = self._after(held, set_up.feeders) if set_up.feeders else held
            yield held

    def ends(self) -> Iterator[tuple[Lot, float]]:
        line, clock, banks = self.floor.line, 0.0, self.banks()
        for set_up, before in zip(self.set_ups, banks, strict=False):
            loads = sum(f.key not in held for own, held in zip(set_up.feeders, before, strict=True) for f in own)
            clock += line.stop_time + loads * line.feeder_time if loads else 0.0
            for run, lot in enumerate(set_up.lots):
                clock += lot.panels * (set_up.cycle_time(run) + line.transfer_time)
                yield lot, clock

    def cost(self, load_weight: float) -> float:
        """Of this line alone, in seconds of it: its time, with changeovers weighted, and its runs' lateness."""
        shop, ends = self.floor.shop, list(self.ends())
        total = ends[-1][1]
        running = sum(
            lot.panels * (s.cycle_time(run) + self.floor.line.transfer_time)
            for s in self.set_ups
            for run, lot in enumerate(s.lots)
        )
        weighted = running + load_weight * (total - running)
        late = sum(_late_cost(shop, lot.job, end) for lot, end in ends if lot.job is shop.jobs_of[lot.job.order.id][-1])
        return weighted + OVERTIME * overtime(self.floor, total) + late / max(shop.rate(self.floor), 1e-9)

    def schedule(self) -> LineSchedule:
        runs = []
        for set_up, held in zip(self.set_ups, list(self.banks())[1:], strict=True):
            feeders = [[bank[key] for key in sorted(bank)] for bank in held]
            for lot, shares in zip(set_up.lots, set_up.shares, strict=True):
                programs = [Program(feeders=f, cycles=s.program.cycles) for f, s in zip(feeders, shares, strict=True)]
                runs.append(
                    PlannedRun(order=lot.job.order.id, side=lot.job.side, quantity=lot.quantity, programs=programs)
                )
        return LineSchedule(line=self.floor.line.id, runs=runs)

    def _after(self, before: list[Bank], wanted: Sequence[Sequence[Feeder]]) -> list[Bank]:
        reels = Counter(feeder.part for own in wanted for feeder in own)
        after = []
        for machine, (held, own) in enumerate(zip(before, wanted, strict=True)):
            bank = {feeder.key: feeder for feeder in own}
            taken = {slot for feeder in own for slot in self.floor.slots_of(machine, feeder)}
            for key, feeder in held.items():
                if taken.isdisjoint(self.floor.slots_of(machine, feeder)) and reels[
                    feeder.part
                ] < self.floor.reel_limit(feeder.part):
                    bank[key] = feeder
                    reels[feeder.part] += 1
            after.append(bank)
        return after


def needed(floor: Floor, machine: int, feeders: Sequence[Feeder], shares: Sequence[Share]) -> list[Feeder]:
    """Those of a machine's feeders that are locked, or that some shares pick from."""
    used = {(pick.bank, pick.slot) for share in shares for cycle in share.program.cycles for pick in cycle.picks}
    used |= {(feeder.bank, feeder.slot) for feeder in floor.machines[machine].locked}
    return [feeder for feeder in feeders if (feeder.bank, feeder.slot) in used]


def overtime(floor: Floor, total: float) -> float:
    return 0.0 if floor.line.available_time is None else max(0.0, total - floor.line.available_time)


def _late_cost(shop: Shop, job: Job, end: float) -> float:
    due = shop.problem.due_in(job.order)
    if due is None or shop.problem.objective == "makespan":
        return 0.0
    return max(0.0, end - due) * job.order.late_cost_per_hour / 3600


def objective(shop: Shop, plan: Sequence[LinePlan]) -> tuple[float, float]:
    """The seconds by which lines overrun, which makes a plan illegal, and then the objective."""
    totals, late = [], defaultdict[str, float](float)
    for line in plan:
        end = 0.0
        for lot, end in line.ends():
            late[lot.job.order.id] = max(late[lot.job.order.id], _late_cost(shop, lot.job, end))
        totals.append(end)
    over = sum(overtime(line.floor, total) for line, total in zip(plan, totals, strict=True))
    if shop.problem.objective == "makespan":
        return over, max(totals)
    return over, sum(shop.rate(line.floor) * total for line, total in zip(plan, totals, strict=True)) + sum(
        late.values()
    )


def solution_of(plan: Sequence[LinePlan]) -> ProductionPlanSolution:
    return ProductionPlanSolution(lines=[line.schedule() for line in plan])


def lots_of(shop: Shop, order: Order, panels_of_lines: Sequence[int]) -> list[list[Lot]]:
    """An order's lots on each of several lines, the bottom first. Only the last panel of all is short of boards."""
    lots, left = [], order.quantity
    for count in panels_of_lines:
        quantity = min(left, count * order.board.copies)
        lots.append([Lot(job, quantity) for job in shop.jobs_of[order.id] if quantity])
        left -= quantity
    return lots
