"""The rules of a changeover plan, and its cost."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from math import fsum

from planning.core.errors import Violation
from planning.core.model import repeats
from planning.core.result import MAX_VIOLATIONS, Evaluation
from planning.kinds.changeover.model import (
    ChangeoverBreakdown,
    ChangeoverFeeder,
    ChangeoverProblem,
    ChangeoverSolution,
    ChangeoverSwap,
)

Bank = dict[tuple[str, int], ChangeoverFeeder]
"""The feeders, by part and first slot."""


def evaluate(problem: ChangeoverProblem, solution: ChangeoverSolution) -> Evaluation[ChangeoverBreakdown]:
    broken = (violation for rule in RULES for violation in rule(problem, solution))
    if violations := list(islice(broken, MAX_VIOLATIONS)):
        return Evaluation.illegal(violations)
    breakdown = _breakdown(problem, solution)
    return Evaluation.legal(breakdown.load_cost + breakdown.stop_cost, breakdown)


def every_job_runs_once(problem: ChangeoverProblem, solution: ChangeoverSolution) -> Iterator[Violation]:
    known, order = {job.id for job in problem.jobs}, [step.job for step in solution.steps]
    for index, job in enumerate(order):
        if job not in known:
            yield Violation(code="unknown_job", message=f"there is no job {job!r}", path=f"steps[{index}].job")
    for index, job in repeats(order):
        yield Violation(code="job_repeated", message=f"job {job!r} runs twice", path=f"steps[{index}].job")
    for job in sorted(known.difference(order)):
        yield Violation(code="job_missing", message=f"job {job!r} never runs", path="steps")


def fixed_order_is_kept(problem: ChangeoverProblem, solution: ChangeoverSolution) -> Iterator[Violation]:
    if problem.fixed_order:
        for index, (job, step) in enumerate(zip(problem.jobs, solution.steps, strict=False)):
            if step.job != job.id:
                message = f"the order is fixed, so {job.id!r} runs here, not {step.job!r}"
                yield Violation(code="order_changed", message=message, path=f"steps[{index}].job")
                return


def jobs_wait_their_turn(problem: ChangeoverProblem, solution: ChangeoverSolution) -> Iterator[Violation]:
    position = {step.job: index for index, step in enumerate(solution.steps)}
    for job in problem.jobs:
        for earlier in job.after:
            if job.id in position and position.get(earlier, -1) >= position[job.id]:
                message = f"job {job.id!r} must run after {earlier!r}"
                yield Violation(code="job_too_early", message=message, path=f"steps[{position[job.id]}].job")


def feeders_fit_the_bank(problem: ChangeoverProblem, solution: ChangeoverSolution) -> Iterator[Violation]:
    widths = problem.widths()
    for index, step in enumerate(solution.steps):
        yield from misplaced_feeders(problem, widths, step.feeders, f"steps[{index}].feeders")


def jobs_have_their_parts(problem: ChangeoverProblem, solution: ChangeoverSolution) -> Iterator[Violation]:
    needs = {job.id: job.parts for job in problem.jobs}
    for index, step in enumerate(solution.steps):
        for part in sorted(set(needs.get(step.job, ())) - {feeder.part for feeder in step.feeders}):
            message = f"job {step.job!r} needs {part!r}, which is not on the bank"
            yield Violation(code="part_missing", message=message, path=f"steps[{index}].feeders")


def locked_feeders_stay(problem: ChangeoverProblem, solution: ChangeoverSolution) -> Iterator[Violation]:
    if locked := _bank([feeder for feeder in problem.loaded if feeder.locked]):
        for index, step in enumerate(solution.steps):
            for part, slot in sorted(locked.keys() - _bank(step.feeders)):
                message = f"{part!r} is locked in slot {slot}"
                yield Violation(code="locked_feeder_moved", message=message, path=f"steps[{index}].feeders")


RULES = (
    every_job_runs_once,
    fixed_order_is_kept,
    jobs_wait_their_turn,
    feeders_fit_the_bank,
    jobs_have_their_parts,
    locked_feeders_stay,
)


def misplaced_feeders(
    problem: ChangeoverProblem, widths: Mapping[str, int], feeders: Sequence[ChangeoverFeeder], path: str
) -> Iterator[Violation]:
    """What is wrong with one state of the bank."""
    for index, part in repeats(feeder.part for feeder in feeders):
        yield Violation(code="part_loaded_twice", message=f"{part!r} is on the bank twice", path=f"{path}[{index}]")
    holder: dict[int, str] = {}
    for index, feeder in enumerate(feeders):
        part, first, width = feeder.part, feeder.slot, widths.get(feeder.part)
        if width is None:
            yield Violation(code="unknown_part", message=f"there is no part {part!r}", path=f"{path}[{index}].part")
        elif not problem.has_room_at(first, width):
            message = f"{part!r} takes slots {first} to {first + width - 1}; the bank has 1 to {problem.slots}"
            yield Violation(code="outside_bank", message=message, path=f"{path}[{index}].slot")
        else:
            for slot in problem.slots_under(first, width):
                if slot in holder:
                    message = f"{part!r} and {holder[slot]!r} both take slot {slot}"
                    yield Violation(code="feeders_overlap", message=message, path=f"{path}[{index}].slot")
                    break
                holder[slot] = part


def _breakdown(problem: ChangeoverProblem, solution: ChangeoverSolution) -> ChangeoverBreakdown:
    cost_of = {part.id: part.cost for part in problem.parts}
    load_costs: list[float] = []
    stops = 0
    groups: list[list[str]] = []
    swaps = []
    before = _bank([ChangeoverFeeder(part=feeder.part, slot=feeder.slot) for feeder in problem.loaded])
    for index, step in enumerate(solution.steps):
        bank = _bank(step.feeders)
        old, new = _only_in(before, bank), _only_in(bank, before)
        charged = [cost_of[feeder.part] for feeder in new] if index or problem.count_first_load else []
        load_costs += charged
        stops += bool(charged)
        if new or not groups:
            groups.append([])
        groups[-1].append(step.job)
        cost = fsum(charged) + problem.stop_cost * bool(charged)
        swaps.append(ChangeoverSwap(job=step.job, group=len(groups), unload=old, load=new, cost=cost))
        before = bank
    return ChangeoverBreakdown(
        loads=len(load_costs),
        load_cost=fsum(load_costs),
        stops=stops,
        stop_cost=stops * problem.stop_cost,
        groups=groups,
        steps=swaps,
    )


def _bank(feeders: Sequence[ChangeoverFeeder]) -> Bank:
    return {(feeder.part, feeder.slot): feeder for feeder in feeders}


def _only_in(bank: Bank, other: Bank) -> list[ChangeoverFeeder]:
    return sorted((feeder for key, feeder in bank.items() if key not in other), key=lambda feeder: feeder.slot)
