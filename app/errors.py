"""Refusals, in the form that clients get them: RFC 9457 problem details."""

from http import HTTPStatus

from planning.core.errors import Fault, IllegalStart, InvalidInput, Violation
from planning.core.model import Model

RETRY_SECONDS = 2


class ProblemDetails(Model):
    """An error, as RFC 9457 defines it."""

    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[Fault] | None = None
    """The fields at fault."""
    violations: list[Violation] | None = None
    """The rules that `options.start` breaks."""


class Refusal(Exception):
    """An error whose message is meant for the client."""

    status = 400
    headers: dict[str, str] = {}


class Unauthorized(Refusal):
    status = 401
    headers = {"WWW-Authenticate": "Bearer"}


class Forbidden(Refusal):
    status = 403


class NotFound(Refusal):
    status = 404


class Conflict(Refusal):
    status = 409


class Stale(Refusal):
    status = 412


class TooLarge(Refusal):
    status = 413


class QueueFull(Refusal):
    status = 429
    headers = {"Retry-After": "10"}


class Unavailable(Refusal):
    status = 503
    headers = {"Retry-After": str(RETRY_SECONDS)}


class Rendered(Refusal):
    """Any refusal, in a form that can pass between processes."""

    def __init__(self, details: ProblemDetails, headers: dict[str, str]) -> None:
        super().__init__(details, headers)
        self.details, self.status, self.headers = details, details.status, headers


def invalid(path: str, message: str) -> InvalidInput:
    return InvalidInput([Fault(path=path, message=message)])


def details_of(status: int, detail: str) -> ProblemDetails:
    return ProblemDetails(title=HTTPStatus(status).phrase, status=status, detail=detail)


def render(error: Refusal | InvalidInput) -> Rendered:
    if isinstance(error, Rendered):
        return error
    if isinstance(error, Refusal):
        return Rendered(details_of(error.status, str(error)), error.headers)
    path = error.faults[0].path
    places = {"errors": error.faults, "violations": error.violations if isinstance(error, IllegalStart) else None}
    return Rendered(details_of(422, f"{path}: {error}" if path else str(error)).model_copy(update=places), {})
