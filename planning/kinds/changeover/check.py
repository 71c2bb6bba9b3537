"""What can be told of a changeover problem without solving it."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import groupby

from planning.core.errors import Fault
from planning.kinds.changeover.evaluate import misplaced_feeders
from planning.kinds.changeover.model import MAX_PLAN_FEEDERS, ChangeoverProblem


def faults(problem: ChangeoverProblem) -> Iterator[Fault]:
    widths, jobs = problem.widths(), {job.id for job in problem.jobs}
    feeders = min(problem.slots, len(widths))
    if len(jobs) * feeders > MAX_PLAN_FEEDERS:
        message = f"{len(jobs)} jobs with up to {feeders} feeders each pass a plan's limit of {MAX_PLAN_FEEDERS:,}"
        yield Fault(path="jobs", message=message)
    for index, job in enumerate(problem.jobs):
        for place, part in enumerate(job.parts):
            if part not in widths:
                message = f"job {job.id!r} needs {part!r}, which is not in `parts`"
                yield Fault(path=f"jobs[{index}].parts[{place}]", message=message)
        for place, earlier in enumerate(job.after):
            if earlier not in jobs:
                message = f"job {job.id!r} runs after {earlier!r}, which is not in `jobs`"
                yield Fault(path=f"jobs[{index}].after[{place}]", message=message)
    for violation in misplaced_feeders(problem, widths, problem.loaded, "loaded"):
        yield Fault(path=violation.path, message=violation.message)


def shortages(problem: ChangeoverProblem) -> Iterator[Fault]:
    yield from _jobs_too_wide(problem)
    yield from _cycle(problem)
    yield from _fixed_order_against_after(problem)


def free_stretches(problem: ChangeoverProblem) -> list[list[int]]:
    """The runs of adjacent slots between locked feeders. On a circular bank one may pass from the last to the first."""
    widths = problem.widths()
    locked = {slot for f in problem.loaded if f.locked for slot in problem.slots_under(f.slot, widths[f.part])}
    slots = problem.slots_under(min(locked) if problem.circular and locked else 1, problem.slots)
    return [list(stretch) for taken, stretch in groupby(slots, locked.__contains__) if not taken]


def _jobs_too_wide(problem: ChangeoverProblem) -> Iterator[Fault]:
    widths, locked = problem.widths(), {feeder.part for feeder in problem.loaded if feeder.locked}
    lengths = [len(stretch) for stretch in free_stretches(problem)]
    free, longest = sum(lengths), max(lengths, default=0)
    for index, job in enumerate(problem.jobs):
        to_place = sorted(set(job.parts) - locked)
        needed = sum(widths[part] for part in to_place)
        if needed > free:
            room = f" beside the locked feeders, which leave {free}" if locked else f"; the bank has {free}"
            yield Fault(path=f"jobs[{index}].parts", message=f"job {job.id!r} needs {needed} slots{room}")
        elif to_place and widths[widest := max(to_place, key=widths.__getitem__)] > longest:
            message = (
                f"job {job.id!r} needs {widths[widest]} adjacent slots for {widest!r}; "
                f"the locked feeders leave {longest} at most"
            )
            yield Fault(path=f"jobs[{index}].parts", message=message)


def _cycle(problem: ChangeoverProblem) -> Iterator[Fault]:
    try:
        TopologicalSorter({job.id: job.after for job in problem.jobs}).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        index = [job.id for job in problem.jobs].index(cycle[0])
        yield Fault(path=f"jobs[{index}].after", message=f"`after` has a cycle: {' after '.join(map(repr, cycle))}")


def _fixed_order_against_after(problem: ChangeoverProblem) -> Iterator[Fault]:
    if problem.fixed_order:
        position = {job.id: index for index, job in enumerate(problem.jobs)}
        for index, job in enumerate(problem.jobs):
            for place, earlier in enumerate(job.after):
                if position[earlier] > index:
                    message = f"job {job.id!r} must run after {earlier!r}, but the fixed order has it before"
                    yield Fault(path=f"jobs[{index}].after[{place}]", message=message)
