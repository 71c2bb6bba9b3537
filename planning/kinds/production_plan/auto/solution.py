"""Reads the JSON of a plan, and writes it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from planning.kinds.placement.model import Program
from planning.kinds.production_plan.auto.equipment import NONE, Place
from planning.kinds.production_plan.auto.instance import Instance, NumberedLine
from planning.kinds.production_plan.auto.plan import LineProgram, MachineProgram, Plan, Run, SetUp
from planning.kinds.production_plan.model import (
    Exchange,
    FrozenRun,
    LineSchedule,
    PlannedRun,
    ProductionPlanSolution,
)
from planning.search.kernel import Array


def frozen_set_ups(instance: Instance, line: NumberedLine) -> list[SetUp]:
    set_ups = []
    for frozen in instance.work.frozen[line.line.id]:
        run = Run(instance.side_of(frozen.order, frozen.side), frozen.quantity)
        if frozen.programs:
            machines = [
                replace(
                    own, places=line.equipment.places(index, (feeder.key for feeder in frozen.programs[index].feeders))
                )
                for index, own in enumerate(_read_programs(line, run, frozen.programs).machines)
            ]
            run = replace(run, program=LineProgram(machines), verbatim=frozen)
        set_ups.append(SetUp([run], _carts_of(line, frozen) if frozen.programs else 0))
    return set_ups


def read_plan(instance: Instance, solution: ProductionPlanSolution) -> Plan:
    """The solution must be legal. Runs with no feeder work between them share a set-up."""
    planned, plan = {schedule.line: schedule.runs for schedule in solution.lines}, []
    for line in instance.lines:
        frozen, runs = frozen_set_ups(instance, line), planned.get(line.line.id, [])
        set_ups: list[SetUp] = []
        for position, own in enumerate(runs):
            if position < len(frozen) and frozen[position].is_verbatim:
                set_ups.append(frozen[position])
                continue
            run = Run(instance.side_of(own.order, own.side), own.quantity)
            run = replace(run, program=_read_programs(line, run, own.programs))
            if set_ups and not set_ups[-1].is_verbatim and _needs_no_feeder_work(runs[position - 1], own):
                set_ups[-1] = SetUp([*set_ups[-1].runs, run], set_ups[-1].carts)
            else:
                set_ups.append(SetUp([run], _carts_of(line, own)))
        plan.append(set_ups)
    return plan


def _needs_no_feeder_work(before: PlannedRun, run: PlannedRun) -> bool:
    pairs = zip(before.programs, run.programs, strict=True)
    return not run.exchanges and all({f.key for f in old.feeders} >= {f.key for f in new.feeders} for old, new in pairs)


def _carts_of(line: NumberedLine, run: PlannedRun | FrozenRun) -> int:
    machines = {machine.id: index for index, machine in enumerate(line.line.machines)}
    carts = (line.equipment.cart_number.get((machines[own.machine], own.bank)) for own in run.exchanges)
    return sum(1 << cart for cart in carts if cart is not None)


def _read_programs(line: NumberedLine, run: Run, programs: Sequence[Program]) -> LineProgram:
    by_ref = {placement.ref: placement for placement in run.side.product.placements}
    placed = ([by_ref[ref] for cycle in program.cycles for ref in cycle.places] for program in programs)
    return LineProgram([MachineProgram.of(line.equipment, i, own, programs[i]) for i, own in enumerate(placed)])


class Writer:
    """It gives a program that has not changed the same object again, which the evaluator then need not check."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._written: dict[tuple[MachineProgram, int], Program] = {}

    def write(self, plan: Plan, held_from: Array) -> ProductionPlanSolution:
        """`held_from` is what `true_loads` found for the plan."""
        earlier, self._written = self._written, {}
        lines = [
            LineSchedule(line=line.line.id, runs=list(self._runs(line, set_ups, held_from[line.number], earlier)))
            for line, set_ups in zip(self._instance.lines, plan, strict=True)
        ]
        return ProductionPlanSolution(lines=lines)

    def _runs(
        self,
        line: NumberedLine,
        set_ups: Sequence[SetUp],
        held_from: Array,
        earlier: dict[tuple[MachineProgram, int], Program],
    ) -> Iterator[PlannedRun]:
        came_off = [0] * len(line.equipment.carts)
        for number, (set_up, places) in enumerate(zip(set_ups, _contents(line, set_ups, held_from), strict=True), 1):
            exchanges = []
            for _, cart in sorted((when, cart) for cart, when in enumerate(came_off) if set_up.carts >> cart & 1):
                (machine, bank), came_off[cart] = line.equipment.carts[cart], number
                exchanges.append(Exchange(machine=line.line.machines[machine].id, bank=bank.id))
            feeders = line.equipment.feeders(places)
            for run in set_up.runs:
                programs = []
                for own, held in zip(run.built.machines, feeders, strict=True):
                    program = earlier.get((own, line.number))
                    if program is None or program.feeders != held:
                        program = Program.model_construct(feeders=held, cycles=own.program.cycles)
                    programs.append(program)
                    self._written[own, line.number] = program
                if run.verbatim and run.verbatim.programs:
                    programs, exchanges = run.verbatim.programs, run.verbatim.exchanges
                order, side = run.side.order.id, run.side.side
                yield PlannedRun(order=order, side=side, quantity=run.quantity, programs=programs, exchanges=exchanges)
                exchanges = []


def _contents(line: NumberedLine, set_ups: Sequence[SetUp], held_from: Array) -> Iterator[set[Place]]:
    """What the line holds during each set-up. A reel that is done with stays until it is in the way."""
    faces = [0]
    for set_up in set_ups:
        faces.append(faces[-1] ^ set_up.carts)
    wanted, since = [set(), *(set(set_up.places) for set_up in set_ups)], iter(held_from.tolist())
    for number, set_up in enumerate(set_ups, 1):
        for place in (place for run in set_up.runs for place in run.built.places):
            for waiting in range(max(1, next(since)), number):
                if place.cart == NONE or not (faces[waiting] ^ faces[number]) >> place.cart & 1:
                    wanted[waiting].add(place)
    held, spare, equipment = set(line.loaded), set(line.spare), line.equipment
    for set_up, places in zip(set_ups, wanted[1:], strict=True):
        if set_up.carts:
            changing = {place for place in held | spare if place.cart != NONE and set_up.carts >> place.cart & 1}
            held, spare = (held - changing) | (spare & changing), (spare - changing) | (held & changing)
        taken, reels = sum(place.mask for place in places), Counter(place.part for place in places)
        for place in () if set_up.is_verbatim else sorted(held - places):
            # An idle single reel would keep the crew from kitting it.
            may_stay = not (equipment.carts and equipment.parts[place.part].single_reel)
            if may_stay and not place.mask & taken and reels[place.part] < equipment.free_reels[place.part]:
                places.add(place)
                reels[place.part] += 1
        yield (held := places)
