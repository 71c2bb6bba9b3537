"""What a kind of problem declares about itself. None of it may load numba or HiGHS: the API's process reads it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple

from planning.core.errors import Fault
from planning.core.model import Model
from planning.core.result import B, Evaluation, ManualWork, P, Result, S

Cell = str | int | float | bool | None


class Table(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]


class NoParameters(Model):
    """The method has no parameters."""


def nothing(_: object) -> list[Any]:
    return []


@dataclass(frozen=True)
class Method(Generic[P]):
    name: str
    summary: str
    parameters: type[Model] = NoParameters
    misfit: Callable[[P], str | None] = lambda _: None
    """Why the method cannot take a problem (the wrong machine, too large), or None if it can."""


@dataclass(frozen=True)
class Kind(Generic[P, S, B]):
    """A kind's folder also has `solve.py`, with `solve(run)` and `warm_up(method)`, which is imported on first use."""

    name: str
    problem: type[P]
    solution: type[S]
    breakdown: type[B]
    unit: Callable[[P], str]
    methods: Sequence[Method[P]]
    evaluate: Callable[[P, S], Evaluation[B]]
    tables: Mapping[str, Callable[[P, S, B], Table]]
    example: Callable[[], P]
    faults: Callable[[P], Iterable[Fault]]
    """Contradictions, such as unknown ids, that keep a problem from being evaluated. Paths start inside the problem."""
    shortages: Callable[[P], Iterable[Fault]] = nothing
    """Plain reasons why a problem without faults has no solution."""
    manual: Callable[[P], list[ManualWork]] = nothing
    warnings: Callable[[P], list[str]] = nothing

    @property
    def result(self) -> type[Result[S, B]]:
        return Result[self.solution, self.breakdown]  # type: ignore[name-defined]


AnyKind = Kind[Any, Any, Any]
