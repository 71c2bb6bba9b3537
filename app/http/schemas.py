"""The shapes that the OpenAPI document shows for bodies which the routes pass on as bytes.

Checking is done by the planning models themselves, once ids are resolved. These differ from them only in taking ids.
"""

from functools import reduce
from operator import or_
from typing import Annotated, Any, Literal

from pydantic import Field, create_model

from app.handlers.replans import Replan
from app.job import JobSettings
from planning.core.kind import AnyKind
from planning.core.model import Id, Model
from planning.core.registry import all_kinds, kind_named
from planning.core.result import Evaluation
from planning.factory.board import Board, Outline, Panel
from planning.factory.line import Line
from planning.factory.machine import Machine
from planning.factory.part import Part
from planning.kinds.placement.calibration.model import Measurements, Sample
from planning.kinds.production_plan.model import Order


def _taking_ids(model: type[Model], name: str, **types: Any) -> Any:
    fields: dict[str, Any] = {}
    for field, annotation in types.items():
        before = model.model_fields[field]
        description = f"{before.description or ''} A string is the id of a stored one.".strip()
        fields[field] = (
            Annotated[annotation, *before.metadata] if before.metadata else annotation,
            Field(before.default, description=description),
        )
    return create_model(name, __base__=model, __doc__=model.__doc__, **fields)


def _title(kind: AnyKind) -> str:
    return kind.problem.__name__.removesuffix("Problem")


def _result(kind: AnyKind) -> Any:
    doc = f"A legal plan for a `{kind.name}` problem, with the evaluator's figures for it."
    tag: Any = Literal[kind.name]
    return create_model(f"{_title(kind)}Result", __base__=kind.result, __doc__=doc, kind=(tag, ...))


def _one_of(models: list[Any]) -> Any:
    return reduce(or_, models)


def _by_kind(models: list[Any]) -> Any:
    return Annotated[_one_of(models), Field(discriminator="kind")]


def _page(name: str, item: Any) -> Any:
    last = Field(description="Pass it as `cursor` for the next page; null on the last.")
    return create_model(name, __base__=Model, items=(list[item], ...), next_cursor=(str | None, last))


_KINDS = all_kinds()

StoredLine = _taking_ids(Line, "StoredLine", machines=list[Machine | Id])
OrderRequest = _taking_ids(Order, "OrderRequest", board=Board | Id)
SampleRequest = _taking_ids(Sample, "SampleRequest", board=Board | Id)
CalibrationRequest = _taking_ids(
    Measurements,
    "CalibrationRequest",
    machine=Machine | Id,
    samples=list[SampleRequest],  # type: ignore[valid-type]
)
_REQUESTS = {
    "placement": _taking_ids(
        kind_named("placement").problem, "PlacementRequest", board=Board | Id, machine=Machine | Id
    ),
    "production_plan": _taking_ids(
        kind_named("production_plan").problem,
        "ProductionPlanRequest",
        orders=list[OrderRequest | Id],  # type: ignore[valid-type]
        lines=list[StoredLine | Id],  # type: ignore[valid-type]
    ),
}

AnyRequest = _by_kind([_REQUESTS.get(kind.name, kind.problem) for kind in _KINDS])
AnyProblem = _by_kind([kind.problem for kind in _KINDS])
AnyResult = _by_kind([_result(kind) for kind in _KINDS])
AnySolution = _one_of([kind.solution for kind in _KINDS])

AnyBreakdown = _one_of([kind.breakdown for kind in _KINDS])


class Verdict(Evaluation[AnyBreakdown]):  # type: ignore[valid-type]
    """Whether a solution is legal, and how good it is."""


class JobRequest(JobSettings):
    """A problem, and how to solve it."""

    problem: AnyRequest  # type: ignore[valid-type]


ReplanRequest = _taking_ids(
    Replan,
    "ReplanRequest",
    add=list[OrderRequest | Id],  # type: ignore[valid-type]
    lines=list[StoredLine | Id],  # type: ignore[valid-type]
    parts=list[Part | Id],
)


class EvaluationRequest(Model):
    """A problem, and a solution of the same kind."""

    problem: AnyRequest  # type: ignore[valid-type]
    solution: AnySolution  # type: ignore[valid-type]


class SideCounts(Model):
    """Placements on one copy of a board."""

    bottom: int
    top: int


class BoardSummary(Model):
    """A board without its placements."""

    id: Id
    outline: Outline | None
    panel: Panel | None
    placement_count: int
    """On one copy of the board, fitted or not."""
    fitted: SideCounts
    process: Id | None
    station_times: dict[str, float]


PartPage, BoardPage = _page("PartPage", Part), _page("BoardPage", BoardSummary)
MachinePage, LinePage = _page("MachinePage", Machine), _page("LinePage", StoredLine)
OrderPage = _page("OrderPage", OrderRequest)
