"""Reels on a radial inserter's sequencer.

`encoding` turns the problem into an `instance`. `auto` or a `published` method chooses reels and stops. The `programs`
are exact, and `bounds` counts the fewest stops.
"""

from planning.core.kind import Kind
from planning.kinds.radial_sequencer.check import faults, shortages
from planning.kinds.radial_sequencer.evaluate import evaluate
from planning.kinds.radial_sequencer.example import example
from planning.kinds.radial_sequencer.methods import METHODS
from planning.kinds.radial_sequencer.model import (
    RadialSequencerBreakdown,
    RadialSequencerProblem,
    RadialSequencerSolution,
)
from planning.kinds.radial_sequencer.tables import TABLES

KIND = Kind(
    name="radial_sequencer",
    problem=RadialSequencerProblem,
    solution=RadialSequencerSolution,
    breakdown=RadialSequencerBreakdown,
    unit=lambda _: "s",
    methods=METHODS,
    evaluate=evaluate,
    tables=TABLES,
    example=example,
    faults=faults,
    shortages=shortages,
)
