"""A sequencer plan as CSV tables."""

from collections import Counter

from planning.core.kind import Cell, Table
from planning.kinds.radial_sequencer.evaluate import stops as stop_lengths
from planning.kinds.radial_sequencer.model import RadialSequencerBreakdown as Breakdown
from planning.kinds.radial_sequencer.model import RadialSequencerProblem as Problem
from planning.kinds.radial_sequencer.model import RadialSequencerSolution as Solution


def slots(problem: Problem, solution: Solution, breakdown: Breakdown) -> Table:
    delays = {part.id: part.delay for part in problem.parts}
    picks: Counter[int] = Counter()
    for tape in problem.tapes:
        for slot in solution.sources[tape.id]:
            picks[slot] += tape.lot
    rows = [(slot, part, delays[part], picks[slot]) for slot, part in enumerate(solution.slots, 1) if part is not None]
    return Table(("slot", "part", "delay_s", "picks"), rows)


def sources(problem: Problem, solution: Solution, breakdown: Breakdown) -> Table:
    """A slow part's row also has the stop that fills it, numbered by rising offset."""
    delays = {part.id: part.delay for part in problem.parts}
    rows: list[tuple[Cell, ...]] = []
    for tape in problem.tapes:
        lengths = stop_lengths(tape, solution.sources[tape.id], problem.spacing, delays)
        numbers = {offset: number for number, offset in enumerate(sorted(lengths), 1)}
        for location, (part, slot) in enumerate(zip(tape.parts, solution.sources[tape.id], strict=True), 1):
            offset = location - problem.spacing * slot
            stop = (numbers[offset], lengths[offset]) if delays[part] else (None, None)
            rows.append((tape.id, location, part, slot, *stop))
    return Table(("tape", "location", "part", "slot", "stop", "stop_s"), rows)


def tapes(problem: Problem, solution: Solution, breakdown: Breakdown) -> Table:
    rows = [
        (tape.id, tape.lot, delay.slow_locations, delay.stops, delay.delay, delay.lot_delay)
        for tape, delay in zip(problem.tapes, breakdown.tapes, strict=True)
    ]
    return Table(("tape", "lot", "slow_locations", "stops", "delay_s", "lot_delay_s"), rows)


TABLES = {"slots": slots, "sources": sources, "tapes": tapes}
