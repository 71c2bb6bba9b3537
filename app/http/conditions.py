"""`If-Match` and `If-None-Match`. A route takes them as a parameter: `condition: Conditional`."""

from typing import Annotated

from fastapi import Depends, Header

from app.store.condition import Condition


async def _condition(
    if_match: Annotated[str | None, Header(description="Go ahead only if the ETag is still this.")] = None,
    if_none_match: Annotated[str | None, Header(description="Go ahead only if it is not; `*` means any.")] = None,
) -> Condition:
    return Condition(if_match, if_none_match)


Conditional = Annotated[Condition, Depends(_condition)]
