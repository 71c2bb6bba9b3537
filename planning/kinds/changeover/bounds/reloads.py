"""Branch and bound over the orders of a few jobs, for the fewest times that a part must come back onto the bank."""

from typing import NamedTuple

from planning.kinds.changeover.loads.keep_needed_soonest import Classes, Prefixes, Sets, score
from planning.search.kernel import Array, kernel
from planning.search.numba_internals import popcount


class Tree(NamedTuple):
    """A depth-first search that can be taken up again."""

    waits_for: Array
    """For each job, a bit for each job that must run before it."""
    tried: Array
    """At each step, how many jobs have been tried."""
    done: Array
    """After each step, a bit for each job that has run."""
    seen: Array
    """After each step, the parts that have been on the bank."""
    first_loads: Array
    """After each step, how many of the loads were a part's first."""


@kernel
def explore(
    classes: Classes, sets: Sets, prefixes: Prefixes, tree: Tree, step: int, fewest: int, known: int, nodes: int
) -> tuple[int, int]:
    """Looks for orders with under `fewest` reloads, given that none has under `known`.

    Gives the step to go on from, which is 0 once the search is complete, and the new `fewest`.
    """
    jobs = len(tree.waits_for)
    while step > 0 and nodes > 0 and fewest > known:
        job = tree.tried[step]
        tree.tried[step] += 1
        if job == jobs:
            step -= 1
        elif not tree.done[step - 1] >> job & 1 and not tree.waits_for[job] & ~tree.done[step - 1]:
            nodes -= 1
            prefixes.setup[step], tree.done[step] = job, tree.done[step - 1] | 1 << job
            tree.first_loads[step] = tree.first_loads[step - 1]
            for word in range(tree.seen.shape[1]):
                tree.first_loads[step] += popcount(sets.bits[job, word] & ~tree.seen[step - 1, word])
                tree.seen[step, word] = tree.seen[step - 1, word] | sets.bits[job, word]
            reloads = int(score(classes, sets, prefixes, step, step)) - tree.first_loads[step]
            if reloads < fewest and step == jobs:
                fewest = reloads
            elif reloads < fewest:
                step += 1
                tree.tried[step] = 0
    return step if fewest > known else 0, fewest
