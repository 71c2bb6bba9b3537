"""The rules and the objective of a sequencer plan."""

from collections.abc import Iterator
from itertools import chain, islice

from planning.core.errors import Violation
from planning.core.result import MAX_VIOLATIONS, Evaluation
from planning.kinds.radial_sequencer.model import RadialSequencerBreakdown as Breakdown
from planning.kinds.radial_sequencer.model import RadialSequencerProblem as Problem
from planning.kinds.radial_sequencer.model import RadialSequencerSolution as Solution
from planning.kinds.radial_sequencer.model import SequencerTape, SequencerTapeDelay


def evaluate(problem: Problem, solution: Solution) -> Evaluation[Breakdown]:
    rules = (slot_count, known_parts, slow_slot_limit, known_tapes, every_location_filled, sources_hold_parts)
    found = chain.from_iterable(rule(problem, solution) for rule in rules)
    if violations := list(islice(found, MAX_VIOLATIONS)):
        return Evaluation.illegal(violations)
    delays = {part.id: part.delay for part in problem.parts}
    tapes = [_tape_delay(tape, solution.sources[tape.id], problem.spacing, delays) for tape in problem.tapes]
    breakdown = Breakdown(
        tapes=tapes,
        stops=sum(tape.lot * delay.stops for tape, delay in zip(problem.tapes, tapes, strict=True)),
        slots_used=sum(part is not None for part in solution.slots),
        slow_slots_used=_slow_slots_used(problem, solution),
    )
    return Evaluation.legal(sum(tape.lot_delay for tape in tapes), breakdown)


def slot_count(problem: Problem, solution: Solution) -> Iterator[Violation]:
    if len(solution.slots) != problem.slots:
        message = f"the sequencer has {problem.slots} slots, not {len(solution.slots)}"
        yield Violation(code="wrong_slot_count", message=message, path="slots")


def known_parts(problem: Problem, solution: Solution) -> Iterator[Violation]:
    parts = {part.id for part in problem.parts}
    for index, part in enumerate(solution.slots):
        if part is not None and part not in parts:
            yield Violation(code="unknown_part", message=f"no part is {part!r}", path=f"slots[{index}]")


def slow_slot_limit(problem: Problem, solution: Solution) -> Iterator[Violation]:
    used = _slow_slots_used(problem, solution)
    if problem.slow_slots is not None and used > problem.slow_slots:
        message = f"{used} slots hold slow parts, and only {problem.slow_slots} may"
        yield Violation(code="too_many_slow_slots", message=message, path="slots")


def known_tapes(problem: Problem, solution: Solution) -> Iterator[Violation]:
    tapes = {tape.id for tape in problem.tapes}
    for tape in solution.sources:
        if tape not in tapes:
            yield Violation(code="unknown_tape", message=f"no tape is {tape!r}", path=f"sources.{tape}")


def every_location_filled(problem: Problem, solution: Solution) -> Iterator[Violation]:
    for tape in problem.tapes:
        sources = solution.sources.get(tape.id)
        if sources is None:
            yield Violation(code="missing_tape", message=f"tape {tape.id!r} has no sources", path="sources")
        elif len(sources) != len(tape.parts):
            message = f"tape {tape.id!r} has {len(tape.parts)} locations, not {len(sources)}"
            yield Violation(code="wrong_source_count", message=message, path=f"sources.{tape.id}")


def sources_hold_parts(problem: Problem, solution: Solution) -> Iterator[Violation]:
    for tape in problem.tapes:
        for index, (part, slot) in enumerate(zip(tape.parts, solution.sources.get(tape.id, []), strict=False)):
            if slot > len(solution.slots) or solution.slots[slot - 1] != part:
                message = f"slot {slot} does not hold {part!r}"
                yield Violation(code="wrong_source", message=message, path=f"sources.{tape.id}[{index}]")


def stops(tape: SequencerTape, sources: list[int], spacing: int, delays: dict[str, float]) -> dict[int, float]:
    """The length of each stop, by its offset `location - spacing * slot`. Its locations are filled together."""
    lengths: dict[int, float] = {}
    for location, (part, slot) in enumerate(zip(tape.parts, sources, strict=True), 1):
        if delays[part]:
            offset = location - spacing * slot
            lengths[offset] = max(lengths.get(offset, 0.0), delays[part])
    return lengths


def _tape_delay(tape: SequencerTape, sources: list[int], spacing: int, delays: dict[str, float]) -> SequencerTapeDelay:
    lengths = stops(tape, sources, spacing, delays)
    delay = sum(lengths.values())
    slow = sum(delays[part] > 0 for part in tape.parts)
    return SequencerTapeDelay(
        tape=tape.id, slow_locations=slow, stops=len(lengths), delay=delay, lot_delay=tape.lot * delay
    )


def _slow_slots_used(problem: Problem, solution: Solution) -> int:
    slow = {part.id for part in problem.parts if part.delay}
    return sum(part in slow for part in solution.slots)
