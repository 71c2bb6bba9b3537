"""The methods on offer, and their parameters."""

from typing import Self

from pydantic import Field, model_validator

from planning.core.kind import Method
from planning.core.model import Model
from planning.kinds.radial_sequencer.model import RadialSequencerProblem

MAX_EXACT_SIZE = 20_000
"""Slow locations times slots."""


class SequencerPatternParameters(Model):
    """The lengths of the patterns that are sought. The defaults are the thesis's."""

    shortest: int = Field(default=2, ge=2, le=30)
    """The fewest slow parts in a pattern."""
    longest: int = Field(default=10, ge=2, le=30)
    """The most slow parts in a pattern."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.shortest > self.longest:
            raise ValueError("`shortest` is above `longest`")
        return self


def _too_large(problem: RadialSequencerProblem) -> str | None:
    slow = {part.id for part in problem.parts if part.delay}
    size = problem.slots * sum(part in slow for tape in problem.tapes for part in tape.parts)
    if size > MAX_EXACT_SIZE:
        return f"`exact` is for small tapes: slow locations times slots is {size}, and the limit is {MAX_EXACT_SIZE}"
    return None


METHODS: list[Method[RadialSequencerProblem]] = [
    Method("auto", "Annealing over reels and stops, with grafts from the tapes, closed by an exact set cover."),
    Method("simple", "Raduly-Baka et al.: reels in proportion to use, in random slots."),
    Method(
        "patterns", "Raduly-Baka et al.: the tapes' most frequent patterns in the slots.", SequencerPatternParameters
    ),
    Method("exact", "The integer program, in HiGHS. For small tapes.", misfit=_too_large),
]
