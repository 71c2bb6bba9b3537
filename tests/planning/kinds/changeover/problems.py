"""Small problems, and their optima by brute force."""

import random
from functools import cache
from itertools import permutations

import numpy as np

from planning.kinds.changeover import KIND
from planning.kinds.changeover.instance import Instance, singly
from planning.kinds.changeover.model import ChangeoverProblem
from planning.kinds.changeover.setups.bin_packing import Packer
from planning.kinds.changeover.setups.plan import Setups
from planning.search.budget import Budget


def problem_of(slots, jobs, widths=None, costs=None, after=None, **rules):
    """Each job is a string of one-letter parts, and is named `j0`, `j1` and so on."""
    widths, costs, after = widths or {}, costs or {}, after or {}
    return {
        "kind": "changeover",
        "slots": slots,
        "parts": [
            {"id": part, "slots": widths.get(part, 1), "cost": costs.get(part, 1)}
            for part in sorted({*"".join(jobs), *widths})
        ],
        "jobs": [{"id": f"j{i}", "parts": list(job), "after": after.get(i, [])} for i, job in enumerate(jobs)],
        **rules,
    }


def instance_of(problem):
    return Instance(ChangeoverProblem.model_validate(problem))


def setups_of(instance, groups=None):
    return Setups.of(instance, Packer(instance, Budget(60)), groups or singly(range(instance.jobs)))


def equal_problem(seed, jobs=6, parts=8, slots=4, **rules):
    """Equal widths and costs, with some feeders loaded."""
    draw = random.Random(seed)
    names = [chr(ord("a") + part) for part in range(parts)]
    needs = ["".join(draw.sample(names, draw.randint(1, slots - slots // 4))) for _ in range(jobs)]
    loaded = [{"part": part, "slot": slot} for slot, part in enumerate(draw.sample(names, draw.randint(0, slots)), 1)]
    rules = {"loaded": loaded, "count_first_load": draw.random() < 0.5, **rules}
    return problem_of(slots, needs, dict.fromkeys(names, 1), **rules)


def any_problem(seed, jobs=4, parts=5, slots=5):
    """Every rule at random. It may have no solution, but not for a plain reason."""
    draw = random.Random(seed)
    names = [chr(ord("a") + part) for part in range(parts)]
    while True:
        sizes, prices = draw.choice([[1], [2], [1, 2], [1, 1, 2, 3]]), draw.choice([[1], [0], [0, 1, 4], [0.7, 2.5]])
        problem = problem_of(
            slots,
            ["".join(draw.sample(names, draw.randint(0, 1 + slots // 2))) for _ in range(jobs)],
            {part: draw.choice(sizes) for part in names},
            {part: draw.choice(prices) for part in names},
            {job: [f"j{draw.randrange(jobs)}"] for job in range(jobs) if draw.random() < 0.2},
            loaded=[
                {"part": part, "slot": draw.randint(1, slots), "locked": draw.random() < 0.3}
                for part in draw.sample(names, draw.randint(0, 3))
            ],
            stop_cost=draw.choice([0, 0, 1, 6]),
            circular=draw.random() < 0.4,
            fixed_order=draw.random() < 0.25,
            count_first_load=draw.random() < 0.6,
        )
        checked = ChangeoverProblem.model_validate(problem)
        if not any(KIND.faults(checked)) and not any(KIND.shortages(checked)):
            return problem


def every_bank(problem):
    size = problem["slots"]
    banks = [(frozenset(), frozenset())]
    for part in problem["parts"]:
        starts = range(size if problem.get("circular") else size + 1 - part["slots"])
        spans = [(start, {(start + i) % size for i in range(part["slots"])}) for start in starts]
        banks += [
            (bank | {(part["id"], start + 1)}, taken | span)
            for bank, taken in banks
            for start, span in spans
            if not taken & span
        ]
    locked = {(f["part"], f["slot"]) for f in problem.get("loaded", []) if f.get("locked")}
    return [bank for bank, _ in banks if locked <= bank]


def optimum(problem):
    """Tries every legal order and every state of the bank at each step."""
    costs, jobs = {part["id"]: part["cost"] for part in problem["parts"]}, problem["jobs"]
    banks = every_bank(problem)
    feeders = sorted(set().union(*banks))
    has = np.array([[feeder in bank for feeder in feeders] for bank in banks], float)
    price = (1 - has) * [costs[part] for part, _ in feeders] @ has.T + problem["stop_cost"] * ((1 - has) @ has.T > 0)
    serves = np.array([[set(job["parts"]) <= {part for part, _ in bank} for bank in banks] for job in jobs])
    loaded = {(feeder["part"], feeder["slot"]) for feeder in problem["loaded"]}

    @cache
    def reach(done):
        """The least cost of standing at each bank after some jobs."""
        best = np.array([0 if not done and bank == loaded else np.inf for bank in banks])
        for last in [max(done)] if done and problem["fixed_order"] else done:
            before = done - {last}
            if set(jobs[last]["after"]) <= {jobs[job]["id"] for job in before}:
                best = np.minimum(best, np.where(serves[last], moved_on(before), np.inf))
        return best

    @cache
    def moved_on(done):
        possible = np.isfinite(reach(done))
        charged = bool(done) or problem["count_first_load"]
        return (reach(done)[possible, None] + charged * price[possible]).min(axis=0, initial=np.inf)

    return reach(frozenset(range(len(jobs)))).min()


def best_of_all_orders(instance):
    """For equal widths and costs, where the storage manager is optimal."""
    jobs = setups_of(instance)
    return min(jobs.stored(np.array(order)).cost for order in permutations(range(instance.jobs)))
