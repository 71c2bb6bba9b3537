"""One set-up of a modular machine for several boards.

`encoding` turns the problem into an `instance`. From the `plain` set-up, `auto` or a `published` method looks for a
better one, and `balance` scores each. The `programs` are exact, and `bounds` has the relaxations.
"""

from planning.core.kind import Kind
from planning.kinds.module_configuration.check import faults, shortages
from planning.kinds.module_configuration.evaluate import evaluate
from planning.kinds.module_configuration.example import example
from planning.kinds.module_configuration.methods import METHODS
from planning.kinds.module_configuration.model import (
    ModuleConfigurationBreakdown,
    ModuleConfigurationProblem,
    ModuleConfigurationSolution,
)
from planning.kinds.module_configuration.tables import TABLES

KIND = Kind(
    name="module_configuration",
    problem=ModuleConfigurationProblem,
    solution=ModuleConfigurationSolution,
    breakdown=ModuleConfigurationBreakdown,
    unit=lambda _: "s",
    methods=METHODS,
    evaluate=evaluate,
    tables=TABLES,
    example=example,
    faults=faults,
    shortages=shortages,
)
