"""The methods on offer, and their parameters."""

from pydantic import Field

from planning.core.kind import Method
from planning.core.model import Model
from planning.kinds.module_configuration.model import ModuleConfigurationProblem

MAX_EXACT_SIZE = 100_000
"""About the variables of the integer program."""


class ModuleMeaParameters(Model):
    """The defaults are Toth et al.'s."""

    population: int = Field(default=20, ge=2, le=500)
    generations: int = Field(default=1000, ge=0, le=10**9)
    mutation: float = Field(default=0.2, ge=0, le=1)
    """The chance that a mutant's head, or else each of its nozzles, changes."""
    boost: float = Field(default=1.5, ge=1, le=100)
    """Multiplies the relevance of the nozzles for a part that an individual cannot place."""


def _too_large(problem: ModuleConfigurationProblem) -> str | None:
    choices = {part.id: len(part.nozzles) for part in problem.parts}
    loads = sum(choices[part] for board in problem.boards for part in board.placements)
    nozzles = len({nozzle for head in problem.heads for nozzle in head.nozzles})
    copies = len(problem.boards) * nozzles * max(head.capacity for head in problem.heads)
    size = problem.modules * (loads + copies)
    if size > MAX_EXACT_SIZE:
        return (
            f"`exact` is for small problems: this one needs about {size} variables, and the limit is {MAX_EXACT_SIZE}"
        )
    return None


METHODS: list[Method[ModuleConfigurationProblem]] = [
    Method("auto", "Annealing over heads, nozzles and reels with exact balancing; branch and bound; HiGHS for reels."),
    Method("mea", "Toth et al.'s multi-model evolutionary algorithm.", ModuleMeaParameters),
    Method("exact", "The integer program, in HiGHS. For small problems.", misfit=_too_large),
]
