"""Benchmark cases: JSON files, or those that `generate()` makes in the module named after each kind."""

from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError


class UnreadableCase(Exception):
    """A file that does not hold a case."""


class Case(BaseModel):
    """Other fields of a case file, such as its source, are passed over."""

    problem: dict[str, Any]
    options: dict[str, Any] = {}
    reference: float | None = None
    """The best objective known."""
    peers: dict[str, float] = {}
    """What other planners reach, by their names."""


def generated_cases(kinds: Iterable[str]) -> Iterator[tuple[str, Case]]:
    for kind in kinds:
        for name, case in import_module(f"benchmarks.cases.{kind}").generate().items():
            yield name, Case.model_validate(case)


def stored_cases(paths: Iterable[Path]) -> Iterator[tuple[str, Case]]:
    """The cases in these files, and in every JSON file under these folders."""
    for path in paths:
        for file in sorted(path.rglob("*.json")) if path.is_dir() else [path]:
            try:
                yield file.stem, Case.model_validate_json(file.read_bytes())
            except ValidationError as error:
                first = error.errors()[0]
                raise UnreadableCase(": ".join(map(str, [file, *first["loc"], first["msg"]]))) from None
