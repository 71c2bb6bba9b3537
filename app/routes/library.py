"""Parts, boards, machines, lines and orders, which all behave alike."""

import json
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Path, Query, Request, Response
from starlette.convertors import PathConvertor, register_url_convertor

from app.handlers import library as handlers
from app.http import schemas
from app.http.address import refuse_dry_run
from app.http.conditions import Conditional
from app.http.openapi import errors, json_body, patch_body
from app.http.paging import DEFAULT_LIMIT, Cursor, Limit, cursor_of, key_of
from app.services import Provided
from app.store.entries import Resource, singular
from app.store.library import Filter, Stored
from planning.factory.board import Board
from planning.factory.machine import Machine
from planning.factory.part import Part, Parts


class _AnyText(PathConvertor):
    """Starlette's `path` stops at a line break, and would take "R1\\n" for "R1"."""

    regex = r"[\s\S]+"


register_url_convertor("text", _AnyText())

router = APIRouter(prefix="/v1", dependencies=[Depends(refuse_dry_run)])

StoredId = Annotated[str, Path(description="Any text of up to 300 characters, percent-encoded.")]
_ETAG = {"headers": {"ETag": {"description": "For `If-Match`.", "schema": {"type": "string"}}}}
_UNCHANGED = {"description": "The ETag is still the one in `If-None-Match`."}


Words = Annotated[
    str, Query(max_length=300, description="Words that must all occur in the id, value, package or an order's board.")
]


async def _by_words(q: Words = "") -> Filter:
    return Filter(q)


async def _of_parts(
    q: Words = "",
    guessed: Annotated[bool | None, Query(description="Only parts with, or without, an import's guesses.")] = None,
    board: Annotated[str | None, Query(description="Only the parts that this stored board fits.")] = None,
) -> Filter:
    return Filter(q, is_guessed=guessed, board=board)


async def _of_orders(
    q: Words = "",
    open: Annotated[bool | None, Query(description="Only orders with, or without, work left.")] = None,
) -> Filter:
    return Filter(q, is_open=open)


@router.post("/parts", tags=["parts"], responses=errors(412), openapi_extra=json_body(Parts))
async def put_parts(request: Request, condition: Conditional, services: Provided) -> handlers.PartsSaved:
    """Creates or replaces a list of parts, all or none. `If-Match` and `If-None-Match` must hold for each."""
    return await services.subprocesses.run(handlers.put_parts, await request.body(), condition)


def _add_routes(resource: Resource, shape: Any, page: Any, filters: Any = _by_words) -> None:
    one, path = singular(resource), f"/{resource}/{{id:text}}"

    @router.get(f"/{resource}", name=f"list_{resource}", tags=[resource], response_model=page)
    def list_page(
        services: Provided,
        only: Annotated[Filter, Depends(filters)],
        limit: Limit = DEFAULT_LIMIT,
        cursor: Cursor = None,
    ) -> Response:
        """In order of id."""
        rows = services.store.library.page(resource, key_of(cursor or ""), limit + 1, only)
        following = json.dumps(cursor_of(rows[limit - 1][0]) if len(rows) > limit else None)
        items = ",".join(body for _, body in rows[:limit])
        return Response(f'{{"items":[{items}],"next_cursor":{following}}}', media_type="application/json")

    @router.get(
        path,
        name=f"get_{one}",
        tags=[resource],
        response_model=shape,
        responses={200: _ETAG, 304: _UNCHANGED, **errors(404)},
    )
    def get(id: StoredId, condition: Conditional, services: Provided) -> Response:
        stored = services.store.library.get(resource, id)
        if condition.excludes(stored.etag):
            return Response(status_code=304, headers={"ETag": stored.etag})
        return _answer(stored, 200)

    @router.put(
        path,
        name=f"put_{one}",
        tags=[resource],
        response_model=shape,
        response_description="Replaced.",
        responses={200: _ETAG, 201: {"model": shape, "description": "Created.", **_ETAG}, **errors(409, 412)},
        openapi_extra=json_body(shape),
    )
    async def put(id: StoredId, request: Request, condition: Conditional, services: Provided) -> Response:
        """Creates or replaces. The body may leave out `id`. Jobs that were submitted before keep their own copy."""
        stored, is_new = await services.subprocesses.run(handlers.put, resource, id, await request.body(), condition)
        return _answer(stored, 201 if is_new else 200)

    @router.patch(
        path,
        name=f"patch_{one}",
        tags=[resource],
        response_model=shape,
        responses={200: _ETAG, **errors(404, 412)},
        openapi_extra=patch_body(),
    )
    async def patch(id: StoredId, request: Request, condition: Conditional, services: Provided) -> Response:
        """Changes some fields, as a JSON merge patch (RFC 7396): null resets a field, and a list is replaced whole."""
        return _answer(
            await services.subprocesses.run(handlers.patch, resource, id, await request.body(), condition), 200
        )

    @router.delete(path, name=f"delete_{one}", tags=[resource], status_code=204, responses=errors(404, 409, 412))
    def delete(id: StoredId, condition: Conditional, services: Provided) -> None:
        """Refused while another stored object uses it."""
        services.store.library.remove(resource, id, condition)


def _answer(stored: Stored, status: int) -> Response:
    return Response(stored.body, status, {"ETag": stored.etag}, "application/json")


_add_routes("parts", Part, schemas.PartPage, _of_parts)
_add_routes("boards", Board, schemas.BoardPage)
_add_routes("machines", Machine, schemas.MachinePage)
_add_routes("lines", schemas.StoredLine, schemas.LinePage)
_add_routes("orders", schemas.OrderRequest, schemas.OrderPage, _of_orders)
