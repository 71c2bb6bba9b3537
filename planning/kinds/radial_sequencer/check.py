"""What is wrong with a problem before any search."""

from collections.abc import Iterator

from planning.core.errors import Fault
from planning.kinds.radial_sequencer.model import MAX_LOCATIONS, RadialSequencerProblem


def faults(problem: RadialSequencerProblem) -> Iterator[Fault]:
    locations = sum(len(tape.parts) for tape in problem.tapes)
    if locations > MAX_LOCATIONS:
        yield Fault(path="tapes", message=f"the tapes have {locations} locations in all; the limit is {MAX_LOCATIONS}")
    parts = {part.id for part in problem.parts}
    for index, tape in enumerate(problem.tapes):
        for location, part in enumerate(tape.parts):
            if part not in parts:
                yield Fault(path=f"tapes[{index}].parts[{location}]", message=f"part {part!r} is not in `parts`")


def shortages(problem: RadialSequencerProblem) -> Iterator[Fault]:
    """One slot for each part is all that a plan needs, so a problem without these has one."""
    used = problem.used_parts()
    if len(used) > problem.slots:
        yield Fault(path="slots", message=f"the tapes use {len(used)} parts; the sequencer has {problem.slots} slots")
    slow = sum(part.delay > 0 for part in used)
    if problem.slow_slots is not None and slow > problem.slow_slots:
        message = f"the tapes use {slow} slow parts, and only {problem.slow_slots} slots may hold one"
        yield Fault(path="slow_slots", message=message)
