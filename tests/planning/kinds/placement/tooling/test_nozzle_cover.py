from itertools import product
from random import Random

from planning.kinds.placement.tooling.nozzle_cover import nozzle_cover
from tests.planning.kinds.placement.random_problems import problem_of, unit_gantry


def has_cover(machine, parts, changes):
    """Tries every nozzle on every head, or on none."""
    for heads in product(range(machine.heads + 1), repeat=len(machine.nozzles)):
        mounts = [(head, nozzle) for head, nozzle in zip(heads, machine.nozzles, strict=True) if head]
        changing = [head for head, _ in mounts if heads.count(head) > 1]
        if (
            all(machine.may_carry(*mount) for mount in mounts)
            and all(any(nozzle.fits(part) for _, nozzle in mounts) for part in parts)
            and not set(changing) & set(machine.fixed_heads)
            and (changes is None or len(changing) <= changes)
        ):
            return True
    return False


def test_a_cover_is_found_just_where_there_is_one():
    outcomes = set()
    for seed in range(150):
        rng = Random(seed)
        nozzles = [{"id": name, "heads": rng.choice([None, rng.sample([1, 2, 3], 1)])} for name in "vwxyz"]
        machine = unit_gantry(3, nozzles=nozzles, fixed_heads=rng.sample([1, 2, 3], rng.randint(0, 2)))
        parts = {part: {"nozzles": rng.sample("vwxyz", rng.choice([1, 1, 2]))} for part in "abcdef"}
        problem, changes = problem_of(machine, [(part, 0, 0) for part in parts], **parts), rng.choice([None, 0, 2, 3])
        found = nozzle_cover(problem.machine, problem.parts, changes) is not None
        assert found == has_cover(problem.machine, problem.parts, changes), seed
        outcomes.add(found)
    assert outcomes == {True, False}
