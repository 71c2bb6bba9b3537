"""Roulette-wheel selection, in the form of Ho and Ji's 5.2.3. That of their 3.6.4 favours the longer tours."""

from planning.search.kernel import Array, kernel
from planning.search.rng import below, uniform


@kernel
def spin(travels: Array, rng: Array) -> int:
    """Chooses a member of a population. Its share is the total less its own travel."""
    total = travels.sum()
    mark = uniform(rng) * total * (len(travels) - 1)
    for row, own in enumerate(travels):
        mark -= total - own
        if mark < 0:
            return row
    return below(rng, len(travels))
