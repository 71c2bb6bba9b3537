"""Bounds the size of each request's body, whether or not it declares one, and the sum of those in memory."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.errors import RETRY_SECONDS, TooLarge
from app.http.access import SIGN_IN
from app.http.problems import refuse_unread
from app.http.root_path import route_path
from app.settings import MEGABYTE, Settings

SIGN_IN_BYTES = 16_384
SMALL_BYTES = 256 * 1024
"""A body of up to this size never waits for others."""
LARGEST_AT_ONCE = 2
"""There is room for this many bodies of the largest size allowed."""
WAIT_SECONDS = 100
SILENCE_SECONDS = 30
"""A sender that is silent for this long gives its room up."""


class BodyLimit:
    """A body that finds no room is not read, so it waits on the sender's side."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._settings = app, settings
        self._room = LARGEST_AT_ONCE * max(settings.max_body_mb, settings.max_upload_mb) * MEGABYTE
        self._room_freed = asyncio.Event()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        limit, too_large = self._limit(scope)
        declared = int(Headers(scope=scope).get("content-length", 0))
        if declared > limit:
            return await refuse_unread(TooLarge(too_large), scope, receive, send)
        received, has_room, complete = 0, False, False

        # HTTPException is the one error that FastAPI lets through while it reads a form.
        async def counted() -> Message:
            nonlocal received, has_room, complete
            if received > SMALL_BYTES and not (has_room or complete):
                await held.enter_async_context(self._room_for(declared or limit))
                has_room = True
            try:
                async with asyncio.timeout(SILENCE_SECONDS if has_room and not complete else None):
                    chunk = await receive()
            except TimeoutError:
                raise HTTPException(408, f"the body stopped coming for {SILENCE_SECONDS} s") from None
            received, complete = received + len(chunk.get("body", b"")), not chunk.get("more_body")
            if received > limit:
                raise HTTPException(413, too_large)
            return chunk

        async with AsyncExitStack() as held:
            return await self._app(scope, counted, send)

    @asynccontextmanager
    async def _room_for(self, size: int) -> AsyncIterator[None]:
        try:
            async with asyncio.timeout(WAIT_SECONDS):
                while self._room < size:
                    self._room_freed.clear()
                    await self._room_freed.wait()
        except TimeoutError:
            busy = "the service is busy with large requests; try again shortly"
            raise HTTPException(503, busy, {"Retry-After": str(RETRY_SECONDS)}) from None
        self._room -= size
        try:
            yield
        finally:
            self._room += size
            self._room_freed.set()

    def _limit(self, scope: Scope) -> tuple[int, str]:
        path = route_path(scope)
        if path == SIGN_IN:
            return SIGN_IN_BYTES, f"the form is above the limit of {SIGN_IN_BYTES:,} bytes"
        if scope["method"] == "POST" and path.endswith("/import"):
            what, size, setting = "upload", self._settings.max_upload_mb, "REELPLAN_MAX_UPLOAD_MB"
        else:
            what, size, setting = "body", self._settings.max_body_mb, "REELPLAN_MAX_BODY_MB"
        return size * MEGABYTE, f"the {what} is above the limit of {size:,} MB ({setting})"
