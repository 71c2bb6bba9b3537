"""Cursors hold the last key of a page, so a page costs the same wherever it lies."""

import base64
from typing import Annotated

from fastapi import Query

from app.errors import invalid
from planning.core.errors import InvalidInput

DEFAULT_LIMIT = 100
Limit = Annotated[int, Query(ge=1, le=1000, description="The most items on the page.")]
Cursor = Annotated[str | None, Query(max_length=2000, description="The `next_cursor` of the page before.")]


def cursor_of(key: str | int) -> str:
    return base64.urlsafe_b64encode(str(key).encode()).decode().rstrip("=")


def key_of(cursor: str) -> str:
    try:
        key = base64.b64decode(cursor + "=" * (-len(cursor) % 4), altchars="-_", validate=True).decode()
    except ValueError:
        raise _foreign() from None
    if "\0" in key:
        raise _foreign()
    return key


def number_of(cursor: str) -> int:
    key = key_of(cursor)
    if not (key.isascii() and key.isdigit() and len(key) <= 18):
        raise _foreign()
    return int(key)


def _foreign() -> InvalidInput:
    return invalid("cursor", "this is not a `next_cursor` of this list")
