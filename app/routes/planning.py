"""What needs no job: scoring a solution, and the list of methods."""

from typing import Any

from fastapi import APIRouter, Request, Response

from app.handlers import jobs as handlers
from app.http.openapi import json_body
from app.http.schemas import EvaluationRequest, Verdict
from app.services import Provided
from planning.core.model import Model
from planning.core.registry import all_kinds

router = APIRouter(prefix="/v1", tags=["planning"])


class MethodInfo(Model):
    """A way to solve one kind of problem."""

    name: str
    """For `options.method`."""
    summary: str
    parameters: dict[str, Any]
    """The JSON Schema of `options.parameters`."""


@router.post("/evaluations", response_model=Verdict, openapi_extra=json_body(EvaluationRequest))
async def evaluate_solution(request: Request, services: Provided) -> Response:
    """Checks a solution against every rule, and scores it. A broken rule is a violation, not an error."""
    return Response(
        await services.subprocesses.run(handlers.evaluation, await request.body()), media_type="application/json"
    )


@router.get("/methods")
def list_methods() -> dict[str, list[MethodInfo]]:
    """The methods of each kind."""
    return {
        kind.name: [
            MethodInfo(name=method.name, summary=method.summary, parameters=method.parameters.model_json_schema())
            for method in kind.methods
        ]
        for kind in all_kinds()
    }
