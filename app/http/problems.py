"""Turns every error into problem details."""

import asyncio
from contextlib import suppress
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match
from starlette.types import Receive, Scope, Send

from app.errors import Refusal, Rendered, details_of, render
from app.http.root_path import route_path
from planning.core.check import MAX_FAULTS, path_of
from planning.core.errors import Fault, InvalidInput

MEDIA_TYPE = "application/problem+json"
LINGER_SECONDS, SILENCE_SECONDS = 2.0, 0.2


def handle_errors(app: FastAPI) -> None:
    for error in (Refusal, InvalidInput, RequestValidationError, HTTPException, ClientDisconnect, Exception):
        app.add_exception_handler(error, _handle)


async def refuse_unread(error: Refusal, scope: Scope, receive: Receive, send: Send) -> None:
    """Answers a request whose body is not wanted. Many clients lose the answer if we hang up while they still send."""
    if "expect" not in Headers(scope=scope):
        with suppress(TimeoutError):
            async with asyncio.timeout(LINGER_SECONDS):
                while (await asyncio.wait_for(receive(), SILENCE_SECONDS)).get("more_body"):
                    pass
    await _response(render(error))(scope, receive, send)


async def _handle(request: Request, error: Exception) -> Response:
    response = _response(_rendered(error))
    if response.status_code == 405 and (allowed := _allowed_methods(request)):
        response.headers["Allow"] = ", ".join(allowed)
    return response


def _allowed_methods(request: Request) -> list[str]:
    """Starlette names only those of the first route on the path, and we have a route for each method."""
    scope = {"type": "http", "path": route_path(request.scope), "headers": []}
    return [
        method
        for method in ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE")
        if any(route.matches(scope | {"method": method})[0] is Match.FULL for route in request.app.routes)
    ]


def _rendered(error: Exception) -> Rendered:
    match error:
        case Refusal() | InvalidInput():
            return render(error)
        case RequestValidationError():
            return render(InvalidInput(_fault(found) for found in error.errors()[:MAX_FAULTS]))
        case HTTPException():
            return Rendered(details_of(error.status_code, _printable(error.detail)), dict(error.headers or {}))
        case ClientDisconnect():
            return render(Refusal("the request ended before its body did"))
    return Rendered(details_of(500, "the service failed; its log has the cause"), {})


def _fault(found: dict[str, Any]) -> Fault:
    """Never echoes the input, which may not be fit for JSON."""
    message = found["msg"].removeprefix("Value error, ")
    return Fault(path=_printable(path_of(found["loc"][1:])), message=_printable(message))


def _printable(text: str) -> str:
    return text.encode(errors="replace").decode()


def _response(error: Rendered) -> Response:
    return Response(error.details.model_dump_json(exclude_none=True), error.status, error.headers, MEDIA_TYPE)
