"""Completes the OpenAPI document: raw bodies, errors, the key, the webhook and the examples."""

from datetime import datetime
from typing import Any, Literal

from fastapi import FastAPI
from pydantic import TypeAdapter

from app.errors import ProblemDetails
from app.http.access import OPEN_PATHS
from app.http.examples import IDS, Example, examples
from app.http.problems import MEDIA_TYPE
from app.http.schemas import CalibrationRequest, EvaluationRequest, JobRequest, ReplanRequest
from app.job import Job
from planning.core.model import Model

Json = dict[str, Any]

REFERENCE = "#/components/schemas/{model}"
ERRORS = {
    400: "The request cannot be read.",
    401: "The API key is missing or wrong.",
    403: "The Host is foreign, or the request comes from a page on another site.",
    404: "There is no such thing.",
    409: "The request conflicts with what is stored.",
    412: "`If-Match` or `If-None-Match` does not hold.",
    413: "The request is above a size limit, which the answer names.",
    422: "The input is faulty, or plainly has no solution; `errors` names the places.",
    429: "The queue is full.",
    500: "The service failed.",
    503: "The database is unavailable.",
}
_RETRY_AFTER = {"Retry-After": {"description": "Seconds to wait before trying again.", "schema": {"type": "integer"}}}


class JobEnded(Model):
    """What the webhook sends."""

    type: Literal["job.succeeded", "job.failed", "job.cancelled"]
    timestamp: datetime
    data: Job


def errors(*statuses: int) -> dict[int | str, Json]:
    """For a route's `responses`: its errors beyond those that any route can give."""
    return {status: {"description": ERRORS[status]} for status in statuses}


def json_body(shape: Any) -> Json:
    """For the `openapi_extra` of a route that reads its body as bytes."""
    schema = (
        TypeAdapter(shape).json_schema(ref_template=REFERENCE) if not isinstance(shape, type) else _reference(shape)
    )
    schema.pop("$defs", None)
    return {"requestBody": {"required": True, "content": {"application/json": {"schema": schema}}}}


def patch_body() -> Json:
    schema = {"$ref": REFERENCE.format(model="MergePatch")}
    content = {media: {"schema": schema} for media in ("application/merge-patch+json", "application/json")}
    return {"requestBody": {"required": True, "content": content}}


def document(app: FastAPI) -> Json:
    """Built on the first request, which keeps the start quick."""
    if app.openapi_schema is None:
        built = FastAPI.openapi(app)
        _add_schemas(built["components"]["schemas"])
        built["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
        built["security"] = [{"key": []}, {}]
        built["webhooks"] = {"jobEnded": {"post": _webhook()}}
        requests = examples()
        for path, operations in built["paths"].items():
            for operation in operations.values():
                _add_errors(operation, is_open=path in OPEN_PATHS)
                _add_examples(operation, path, requests.get(operation["operationId"], []))
        app.openapi_schema = built
    return app.openapi_schema


def _reference(model: type) -> Json:
    return {"$ref": REFERENCE.format(model=model.__name__)}


def _add_schemas(schemas: Json) -> None:
    shapes = TypeAdapter(
        JobRequest | ReplanRequest | EvaluationRequest | CalibrationRequest | ProblemDetails | JobEnded
    )
    for name, schema in shapes.json_schema(ref_template=REFERENCE)["$defs"].items():
        schemas.setdefault(name, schema)
    schemas["MergePatch"] = {"type": "object", "title": "MergePatch", "description": "The fields to change."}
    for name in ("HTTPValidationError", "ValidationError"):
        schemas.pop(name, None)


def _add_errors(operation: Json, is_open: bool) -> None:
    responses = operation["responses"]
    common = [403, 500] if is_open else [401, 403, 500, 503]
    common += [400, 413, 422] if "requestBody" in operation else []
    for status in sorted({*common, *(int(status) for status in responses if int(status) >= 400)}):
        responses.pop(str(status), None)
        content = {MEDIA_TYPE: {"schema": _reference(ProblemDetails)}}
        headers = {"headers": _RETRY_AFTER} if status in (429, 503) else {}
        responses[str(status)] = {"description": ERRORS[status], "content": content, **headers}
    if is_open:
        operation["security"] = []


def _add_examples(operation: Json, path: str, requests: list[Example]) -> None:
    for parameter in operation.get("parameters", []):
        if parameter["name"] == "id" and (stored := IDS.get(path.split("/")[2])):
            parameter["example"] = stored
    for media, content in operation["requestBody"]["content"].items() if requests else ():
        content["examples"] = {
            each.name: {"summary": each.name, "description": each.description, "value": each.body} for each in requests
        }
        if media == "multipart/form-data":  # Swagger UI cannot fill in a file
            operation["description"] += f"\n\nTo try it, upload this as `file`:\n\n```\n{requests[0].body['file']}```"


def _webhook() -> Json:
    headers = ("webhook-id", "webhook-timestamp", "webhook-signature")
    return {
        "operationId": "job_ended",
        "summary": "Job ended",
        "description": "Sent to `REELPLAN_WEBHOOK_URL`, signed by the Standard Webhooks scheme.",
        "parameters": [
            {"name": name, "in": "header", "required": True, "schema": {"type": "string"}} for name in headers
        ],
        **json_body(JobEnded),
        "responses": {"200": {"description": "Any 2xx status counts as delivered; after any other we try again."}},
    }
