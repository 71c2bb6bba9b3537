"""Turns a client's JSON into checked models, or into faults that name the place."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from pydantic import ValidationError

from planning.core.errors import Fault, IllegalStart, InvalidInput
from planning.core.kind import AnyKind
from planning.core.model import Model
from planning.core.options import Options
from planning.core.registry import kind_named

M = TypeVar("M", bound=Model)
Given = Model | Mapping[str, Any]

MAX_FAULTS = 50
UNION_TAGS = ("gantry", "chip_shooter")
"""pydantic puts these in a path, though they are not fields."""


@dataclass(frozen=True)
class CheckedJob:
    kind: AnyKind
    problem: Model
    options: Options
    parameters: Model
    start: Model | None


def path_of(steps: Iterable[str | int]) -> str:
    fields = (step for step in steps if step not in UNION_TAGS)
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in fields).lstrip(".")


def parse(model: type[M], given: object, path: str) -> M:
    try:
        return model.model_validate(given)
    except ValidationError as error:
        raise InvalidInput(
            Fault(path=path_of([path, *found["loc"]]), message=found["msg"].removeprefix("Value error, "))
            for found in error.errors(include_url=False, include_input=False)[:MAX_FAULTS]
        ) from None


def check_problem(given: Given) -> tuple[AnyKind, Model]:
    """Checks enough to evaluate a solution against the problem."""
    kind = kind_named(given.get("kind") if isinstance(given, Mapping) else getattr(given, "kind", None))
    problem = parse(kind.problem, given, "problem")
    _refuse(kind.faults(problem))
    return kind, problem


def check_job(given: Given, given_options: Given) -> CheckedJob:
    """Checks everything that can be checked without solving."""
    kind, problem = check_problem(given)
    options = parse(Options, given_options, "options")
    _refuse(kind.shortages(problem))
    return CheckedJob(kind, problem, options, _parameters(kind, problem, options), _start(kind, problem, options))


def _refuse(faults: Iterable[Fault]) -> None:
    if found := list(islice(faults, MAX_FAULTS)):
        raise InvalidInput(Fault(path=f"problem.{f.path}".rstrip("."), message=f.message) for f in found)


def _parameters(kind: AnyKind, problem: Model, options: Options) -> Model:
    methods = {method.name: method for method in kind.methods}
    method = methods.get(options.method)
    if method is None:
        message = f"{kind.name} has no method {options.method!r}; it has {', '.join(methods)}"
        raise InvalidInput([Fault(path="options.method", message=message)])
    if reason := method.misfit(problem):
        raise InvalidInput([Fault(path="options.method", message=reason)])
    return parse(method.parameters, options.parameters or {}, "options.parameters")


def _start(kind: AnyKind, problem: Model, options: Options) -> Model | None:
    if options.start is None:
        return None
    start: Model = parse(kind.solution, options.start, "options.start")
    if violations := kind.evaluate(problem, start).violations:
        raise IllegalStart(violations)
    return start
